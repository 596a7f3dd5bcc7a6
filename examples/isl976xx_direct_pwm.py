# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Halves an ISL97693's light again and again, down to a 350 ns pulse. PWMI is on D9."""

import time

import board
import pwmio

from isl976xx.isl97693 import ISL97693

backlight = ISL97693(pwmio.PWMOut(board.D9, frequency=200))
backlight.enabled = True

while backlight.level > 1:
    backlight.level //= 2
    time.sleep(0.25)
