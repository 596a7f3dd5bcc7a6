"""The lock that ``busio.I2C`` and ``busio.SPI`` share."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeVar

from ..core import checks
from ..core.world import World

Self = TypeVar("Self", bound="Bus")

#: The log keeps this much of a transfer that is not the chip's, such as a display's picture.
LOGGED_BYTES = 64


class Bus:
    def __init__(self, world: World) -> None:
        self._world = world
        self._locked = False
        self._held_until = -math.inf
        #: Whether ``unlock()`` raises if the bus is not locked, as Blinka's does.
        self.strict_unlock = False
        #: Which of a board's buses this one is, once the chip's driver has shown that.
        self.port: Bus | None = None
        #: Whether a board's program has made this bus. Until then, it is only the test's.
        self.made = False
        self.on_deinit: Callable[[], None] = lambda: None

    @property
    def locked(self) -> bool:
        """Whether anyone has the lock."""
        by_port = self.port is not None and self.port._locked  # noqa: SLF001 - its own class
        return self._locked or by_port or self._world.now < self._held_until

    def _is_taken(self) -> bool:
        return self.locked

    def try_lock(self) -> bool:
        with self._world.mutex:
            if self._is_taken():
                return False
            self._locked = True
            return True

    def unlock(self) -> None:
        if self.strict_unlock and not self._locked:
            raise ValueError("Not locked")
        self._locked = False

    def hold_lock(self, seconds: float | None = None) -> None:
        """Another driver takes the lock: for that long, or until ``release_lock``."""
        duration = math.inf if seconds is None else checks.number("seconds", seconds)
        self._held_until = self._world.now + duration

    def release_lock(self) -> None:
        self._held_until = -math.inf

    def deinit(self) -> None:
        self._locked = False
        self.on_deinit()

    def forget_ports(self) -> None:
        """The board has let go of its buses."""
        self._locked = self.made = False
        self.port, self.on_deinit = None, lambda: None

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _require_lock(self) -> None:
        if not self._locked:
            raise RuntimeError("Function requires lock")


def fill(buffer: bytearray, start: int, end: int | None, data: bytes) -> None:
    memoryview(buffer)[start:end] = data
