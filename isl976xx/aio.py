"""Fades and steady frames for asyncio. While another task has the bus, they let it run."""

import asyncio

from micropython import const

from .dimmer import Dimmer

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .isl97686 import ISL97686


async def fade(dimmer: Dimmer, lightness: float, seconds: float) -> None:
    """Returns when the fade ends, or another takes over. Cancelled, it stops where it is."""
    rounds = dimmer._fade_in_rounds(lightness, seconds)
    try:
        for pause in rounds:
            await asyncio.sleep(pause)
    finally:
        rounds.close()


async def refresh(chain: "ISL97686") -> None:
    """Sends the frames of a chain that has a ``frame_rate``, until ``deinit()``."""
    pause = chain._refresh()
    while pause is not None:
        await asyncio.sleep(pause)
        pause = chain._refresh()
