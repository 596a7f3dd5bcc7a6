# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Dims an ISL97692 with PWMI on D9, EN on D5 and ENPS on D11."""

import board
import digitalio
import pwmio

from isl976xx.isl97692 import ISL97692

backlight = ISL97692(
    pwmio.PWMOut(board.D9, frequency=1000),
    enable=digitalio.DigitalInOut(board.D5),
    phase_shift_pin=digitalio.DigitalInOut(board.D11),
)
backlight.phase_shift = True
backlight.brightness = 0.2
backlight.enabled = True

while True:  # the PWM stops when the program does
    pass
