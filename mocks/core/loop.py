"""An asyncio event loop on virtual time."""

from __future__ import annotations

import asyncio
import selectors
from collections.abc import Callable
from typing import Any


class _Selector(selectors.DefaultSelector):
    """Lets virtual time pass where a real selector would wait."""

    def __init__(self, sleep: Callable[[float], None], patience: float | None) -> None:
        super().__init__()
        self._sleep, self._patience = sleep, patience

    def select(self, timeout: float | None = None) -> Any:
        timeout = self._patience if timeout is None else timeout
        ready = super().select(None if timeout is None else 0)
        if not ready and timeout is not None:
            self._sleep(timeout)
        return ready


class VirtualLoop(asyncio.SelectorEventLoop):
    """:param patience: how long to sleep when no task has a deadline; None waits in real time"""

    def __init__(
        self,
        now: Callable[[], float],
        sleep: Callable[[float], None],
        patience: float | None = None,
    ) -> None:
        super().__init__(_Selector(sleep, patience))
        self._now = now

    def time(self) -> float:
        return self._now()
