"""Arithmetic on ``clock.ticks_ms()``, which every port wraps at a multiple of 2**29."""

from . import clock


def since(start: int) -> int:
    """Milliseconds since ``clock.ticks_ms()`` was ``start``."""
    elapsed: int = clock.ticks_ms() - start & 0x1FFFFFFF
    return elapsed
