# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""An ISL97671 follows the room's light, from a sensor whose voltage on A2 rises with it."""

import time

import analogio
import board

from isl976xx.dimmer import Dimmer
from isl976xx.isl97671 import ISL97671

DEAD_BAND = 0.05  # so that a noisy reading does not make the light hunt

sensor = analogio.AnalogIn(board.A2)
backlight = ISL97671(board.I2C(), resolution=16)
backlight.level = 0
backlight.enabled = True
dimmer = Dimmer(backlight, floor=0.01)
target = None

while True:
    wanted = max(0.01, (sensor.value / 65535) ** 0.5)
    if target is None or abs(wanted - target) > DEAD_BAND:
        target = wanted
        dimmer.fade_to(target, seconds=1)
    dimmer.update()
    time.sleep(0.02)
