"""Fades and steady frames for asyncio."""

import asyncio

from ._types import Any
from .dimmer import Dimmer


async def fade(dimmer: Dimmer, lightness: float, seconds: float) -> None:
    """Returns when the fade ends, or another takes over. Cancelled, it stops where it is."""
    # Really a method of the Dimmer, kept apart only so that the Dimmer needs no asyncio.
    pauses = dimmer._pauses(lightness, seconds)
    try:
        for pause in pauses:
            await asyncio.sleep(pause)
    finally:
        pauses.close()


async def refresh(chain: "Any") -> None:
    """Sends the frames of a chain that has a ``frame_rate``, until ``deinit()``."""
    while not chain._closed:
        chain.update()
        await asyncio.sleep(max(0, chain._pacer.wait()) / 1000)
