# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Checks an ISL97671 and its strings at a low level, as the isl976xx selftest command does.

It takes an ISL97677 or ISL97694A too. On a Pico, the bus is busio.I2C(board.GP1, board.GP0).
"""

import board

from isl976xx import selftest
from isl976xx.isl97671 import ISL97671

print(selftest.run(ISL97671(board.I2C())))
