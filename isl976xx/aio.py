"""Fades for asyncio."""

import asyncio

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .dimmer import Dimmer


async def fade(dimmer: "Dimmer", lightness: float, seconds: float) -> None:
    """Returns when the fade ends, or another takes over. Cancelled, it stops where it is."""
    dimmer.fade_to(lightness, seconds)
    this_fade = dimmer._fades
    try:
        while dimmer._fades == this_fade and dimmer.update():
            await asyncio.sleep(dimmer._pause())
    except asyncio.CancelledError:
        if dimmer._fades == this_fade:
            dimmer.stop()
        raise
