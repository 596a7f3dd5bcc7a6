"""Fades and steady frames for asyncio. While another task has the bus, they let it run."""

import asyncio

from ._checks import checked_number
from ._types import Any
from .dimmer import Dimmer

_BUSY_PAUSE = 0.001


async def fade(dimmer: Dimmer, lightness: float, seconds: float) -> None:
    """Returns when the fade ends, or another takes over. Cancelled, it stops where it is."""
    backlight = dimmer._backlight
    if _is_busy(backlight._bus):
        checked_number("lightness", lightness)
        checked_number("seconds", seconds, 0, 86_400)
        claim = backlight._claim = dimmer._awaited = object()  # now, so a later request wins
        while _is_busy(backlight._bus):
            await asyncio.sleep(_BUSY_PAUSE)
        if backlight._claim is not claim:
            return
    dimmer.fade_to(lightness, seconds)
    claim = backlight._claim
    while backlight._claim is claim:
        pause = _BUSY_PAUSE if _is_busy(backlight._bus) else dimmer._carry_on()
        if pause is None:
            return
        try:
            await asyncio.sleep(pause)
        except BaseException:  # cancelled
            if backlight._claim is claim:
                dimmer.stop()
            raise


async def refresh(chain: "Any") -> None:
    """Sends the frames of a chain that has a ``frame_rate``, until ``deinit()``."""
    while not chain._closed:
        if _is_busy(chain._bus):
            await asyncio.sleep(_BUSY_PAUSE)
        else:
            chain.update()
            await asyncio.sleep(max(0, chain._pacer.wait()) / 1000)


def _is_busy(bus: "Any") -> bool:
    if bus is None:
        return False
    if not bus.try_lock():
        return True
    bus.unlock()
    return False
