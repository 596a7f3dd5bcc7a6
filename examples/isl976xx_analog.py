# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Multiplies PWM by a voltage on an ISL97687: PWMI on D9, ACTL on A0, EN_ADIM on D6."""

import time

import analogio
import board
import digitalio
import pwmio

from isl976xx.isl97687 import ISL97687

backlight = ISL97687(
    pwmio.PWMOut(board.D9, frequency=1000),
    analog=analogio.AnalogOut(board.A0),
    analog_enable=digitalio.DigitalInOut(board.D6),
)
backlight.analog_level = 189  # 2.3 V, which is 74%
backlight.brightness = 0.5  # 37% in all
backlight.enabled = True
time.sleep(2)
