# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Turns a small grey image into the levels of 4 x 2 zones, on two ISL97686 with CS on D10.

The default frame format is an assumption: run isl976xx_chain_bringup.py first.
"""

import time

import board
import digitalio

from isl976xx.isl97686 import ISL97686
from isl976xx.panel import Panel

IMAGE = (  # a moon over dark water
    (0, 0, 0, 0, 90, 255, 40, 0),
    (0, 0, 0, 30, 128, 240, 64, 0),
    (0, 10, 10, 20, 60, 128, 20, 10),
    (0, 0, 10, 10, 40, 64, 10, 0),
)

chain = ISL97686(board.SPI(), digitalio.DigitalInOut(board.D10), chips=2, frame_rate=60)
panel = Panel(chain, columns=4, rows=2)
panel.show_image(IMAGE)
chain.enabled = True
print("zones", chain[:])

end = time.monotonic() + 5
while time.monotonic() < end:
    chain.update()
    time.sleep(0.001)
