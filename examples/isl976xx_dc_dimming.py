# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Lowers an ISL97687's peak current through V_DIM on A1, with PWMI on D9 and EN on D5."""

import time

import analogio
import board
import digitalio
import pwmio

from isl976xx.dc import DCDimmer
from isl976xx.isl97687 import ISL97687

backlight = ISL97687(
    pwmio.PWMOut(board.D9, frequency=1000), enable=digitalio.DigitalInOut(board.D5)
)
dc = DCDimmer(backlight, analogio.AnalogOut(board.A1), r_set=57_600, r_dim=57_600)
backlight.enabled = True

for scale in (1.0, 0.6, 0.25):
    dc.scale = scale
    print(f"{dc.current:.1f} mA")
    time.sleep(1)
