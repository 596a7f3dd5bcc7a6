"""An asyncio event loop on virtual time."""

from __future__ import annotations

import asyncio
import selectors
from collections.abc import Callable
from typing import Any


class _Selector(selectors.DefaultSelector):
    """Lets virtual time pass where a real selector would wait."""

    def __init__(self, sleep: Callable[[float], None]) -> None:
        super().__init__()
        self._sleep = sleep

    def select(self, timeout: float | None = None) -> Any:
        ready = super().select(None if timeout is None else 0)
        if not ready and timeout is not None:
            self._sleep(timeout)
        return ready


class VirtualLoop(asyncio.SelectorEventLoop):
    def __init__(self, now: Callable[[], float], sleep: Callable[[float], None]) -> None:
        super().__init__(_Selector(sleep))
        self._now = now

    def time(self) -> float:
        return self._now()
