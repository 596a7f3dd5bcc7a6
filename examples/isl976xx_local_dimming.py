# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Turns a small grey image into the levels of 4 x 2 zones, on two ISL97686 with CS on D10.

The default frame format is an assumption: run isl976xx_chain_bringup.py first.
"""

import board
import digitalio

from isl976xx.isl97686 import ISL97686

COLUMNS, ROWS = 4, 2
IMAGE = (  # a moon over dark water
    (0, 0, 0, 0, 90, 255, 40, 0),
    (0, 0, 0, 30, 128, 240, 64, 0),
    (0, 10, 10, 20, 60, 128, 20, 10),
    (0, 0, 10, 10, 40, 64, 10, 0),
)


def zone_level(column, row):
    """Enough light for the zone's brightest pixel. Pixels are gamma-coded; LEDs are linear."""
    width, height = len(IMAGE[0]) // COLUMNS, len(IMAGE) // ROWS
    lines = IMAGE[row * height : (row + 1) * height]
    grey = max(max(line[column * width : (column + 1) * width]) for line in lines)
    return max(1, round(1023 * (grey / 255) ** 2.2)) if grey else 0


chain = ISL97686(board.SPI(), digitalio.DigitalInOut(board.D10), chips=COLUMNS * ROWS // 4)
chain.show([zone_level(column, row) for row in range(ROWS) for column in range(COLUMNS)])
chain.enabled = True
print("zones", chain[:])
