"""Fades and steady frames for asyncio."""

import asyncio

from micropython import const

from ._access import light_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .dimmer import Dimmer
    from .isl97686 import ISL97686


async def fade(dimmer: "Dimmer", lightness: float, seconds: float) -> None:
    """Returns when the fade ends, or another takes over. Cancelled, it stops where it is."""
    # Really a method of the Dimmer, kept apart only so that the Dimmer needs no asyncio.
    pauses = dimmer._pauses(lightness, seconds)  # noqa: SLF001
    try:
        for pause in pauses:
            await asyncio.sleep(pause)
    finally:
        pauses.close()


async def refresh(chain: "ISL97686") -> None:
    """Sends the frames of a chain that has a ``frame_rate``, until ``deinit()``."""
    light = light_of(chain)
    while not light.closed:
        chain.update()
        await asyncio.sleep(max(0, light.pacer.wait()) / 1000)
