"""Fades, faults and steady frames for asyncio. While another task has the bus, they let it run."""

import asyncio

from micropython import const

from . import clock
from ._ticks import since
from .dimmer import Dimmer

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from .isl97686 import ISL97686
    from .supervisor import Event, Supervisor

_POLL_MS = const(100)
_AFTER_A_FAILURE = 0.1  # seconds


async def fade(dimmer: Dimmer, lightness: float, seconds: float) -> None:
    """Returns when the fade ends, or another takes over. Cancelled, it stops where it is."""
    rounds = dimmer._fade_in_rounds(lightness, seconds)
    try:
        for pause in rounds:
            await asyncio.sleep(pause)
    finally:
        rounds.close()


async def run(
    dimmer: Dimmer,
    supervisor: "Supervisor | None" = None,
    on_event: "Callable[[Event], Awaitable[object] | None] | None" = None,
) -> None:
    """One task for the life of a program. It outlives a failed bus, and ends at ``deinit()``.

    It carries on any fade of the Dimmer's backlight, whoever has started it.

    :param supervisor: is polled ten times a second
    :param on_event: is called with each of its events, and awaited if it is ``async``. Fades go on
        meanwhile, but the next poll waits for it.
    """
    if not isinstance(dimmer, Dimmer):
        raise TypeError("dimmer must be a Dimmer, not %r" % (dimmer,))
    if supervisor is not None and not hasattr(supervisor, "poll"):
        raise TypeError("supervisor must be a Supervisor, not %r" % (supervisor,))
    if on_event is not None and (supervisor is None or not callable(on_event)):
        raise TypeError("on_event must be a function, and needs a supervisor")
    polled_at = clock.ticks_ms() - _POLL_MS
    while True:
        try:
            pause = dimmer._carry_on_any_fade()
        except OSError:  # the fade goes on, and a Supervisor reports the bus
            pause = _AFTER_A_FAILURE
        if pause is None:
            return
        if supervisor is not None and since(polled_at) >= _POLL_MS:
            polled_at = clock.ticks_ms()
            for event in supervisor.poll():
                result = on_event(event) if on_event else None
                if hasattr(result, "send"):  # a coroutine, on any runtime
                    fades = asyncio.create_task(run(dimmer))
                    try:
                        await result  # type: ignore[misc]
                    finally:
                        fades.cancel()
        await asyncio.sleep(pause)


async def refresh(chain: "ISL97686") -> None:
    """Sends the frames of a chain that has a ``frame_rate``, until ``deinit()``."""
    pause = chain._refresh()
    while pause is not None:
        await asyncio.sleep(pause)
        pause = chain._refresh()
