# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Dims an ISL97671 whose SCL and SDA are grounded, with PWM on D9 and EN on D5."""

import time

import board
import digitalio
import pwmio

from isl976xx.strapped import ISL97671PWM

pwm = pwmio.PWMOut(board.D9, frequency=1000)
with ISL97671PWM(pwm, enable=digitalio.DigitalInOut(board.D5)) as backlight:
    backlight.brightness = 0.4
    backlight.enabled = True
    time.sleep(2)
