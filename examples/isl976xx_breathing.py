# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""An ISL97694A breathes while another asyncio task goes on with its work."""

import asyncio

import board

from isl976xx import aio
from isl976xx.dimmer import Dimmer
from isl976xx.isl97694a import ISL97694A


async def breathe(dimmer):
    while True:
        await aio.fade(dimmer, 1.0, seconds=1.5)
        await aio.fade(dimmer, 0.1, seconds=2.5)


async def count():
    seconds = 0
    while True:
        await asyncio.sleep(1)
        seconds += 1
        print(seconds, "s")


async def main():
    backlight = ISL97694A(board.I2C(), resolution=10)
    backlight.level = 0
    backlight.enabled = True
    await asyncio.gather(breathe(Dimmer(backlight)), count())


asyncio.run(main())
