# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Keeps an ISL97671 lit through brown-outs, retries failed strings, and prints each event."""

import time

import board

from isl976xx.isl97671 import ISL97671
from isl976xx.supervisor import Supervisor

backlight = ISL97671(board.I2C())
backlight.phase_shift = True
backlight.brightness = 0.3
backlight.enabled = True
supervisor = Supervisor(backlight)

while True:
    for event in supervisor.poll():
        print(event.kind if event.channel is None else f"{event.kind} {event.channel}")
    time.sleep(0.1)
