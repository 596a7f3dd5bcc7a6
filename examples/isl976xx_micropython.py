# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Fades an ISL97677 up on MicroPython, with SDA on pin 0, SCL on 1 and EN on 5."""

from machine import I2C, Pin

from isl976xx.dimmer import Dimmer
from isl976xx.isl97677 import ISL97677

# machine.I2C defaults to 400 kHz, and this chip's clock times allow little over 100.
i2c = I2C(0, sda=Pin(0), scl=Pin(1), freq=100_000)
backlight = ISL97677(i2c, enable=Pin(5))
backlight.level = 0
backlight.enabled = True

dimmer = Dimmer(backlight)
dimmer.fade_to(0.5, seconds=2)
dimmer.wait()
print(backlight.level, backlight.status)
