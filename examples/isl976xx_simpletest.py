# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Steps an ISL97671 through three brightnesses. Tie its EN and PWM pins high."""

import time

import board

from isl976xx.isl97671 import ISL97671

backlight = ISL97671(board.I2C())
backlight.phase_shift = True

for brightness in (0.1, 1.0, 0.5):
    backlight.brightness = brightness
    backlight.enabled = True
    time.sleep(1)
    print("level", backlight.level, "of", backlight.max_level, backlight.status)
