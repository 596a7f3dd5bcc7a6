"""A board's ``select``, which waits in virtual time."""

from __future__ import annotations

import errno
import math
import select
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from types import ModuleType
from typing import Any

from ..imports.board_time import BoardBench
from ..imports.modules import extended
from .console import Console

_EVENTS = {"POLLIN": 1, "POLLOUT": 4, "POLLERR": 8, "POLLHUP": 16}
_IN, _OUT = _EVENTS["POLLIN"], _EVENTS["POLLOUT"]


def select_module(bench: BoardBench, console: Console) -> ModuleType:
    cpu, keyboard = bench.cpu, console.keyboard

    def is_keyboard(stream: Any) -> bool:
        return stream in (console.input, keyboard, keyboard.stream, 0)

    def events(stream: Any) -> int:
        if is_keyboard(stream):
            return _IN if keyboard.waiting() else 0
        if stream not in (sys.stdout, sys.stderr):
            with suppress(TypeError, ValueError, OSError):  # unless it is this computer's own
                readable, writable, _ = select.select([stream], [stream], [], 0)
                return _IN * bool(readable) | _OUT * bool(writable)
        return _OUT

    def ready(asked: list[tuple[Any, int]], seconds: float) -> list[tuple[Any, int]]:
        end = bench.now + seconds
        cpu.poll()
        while True:
            found = [(stream, now) for stream, mask in asked if (now := events(stream) & mask)]
            if found or bench.now >= end - 1e-9:
                return found
            if min(end, cpu.until_next_event) == math.inf and any(is_keyboard(s) for s, _ in asked):
                with suppress(OSError):
                    if keyboard.fetch():  # only the user can end this wait
                        continue
            cpu.wait(end - bench.now)

    class Poll:
        def __init__(self) -> None:
            self._asked: dict[int, tuple[Any, int]] = {}

        def register(self, stream: Any, eventmask: int = _IN | _OUT) -> None:
            self._asked[id(stream)] = stream, eventmask

        def unregister(self, stream: Any) -> None:
            self._asked.pop(id(stream), None)

        def modify(self, stream: Any, eventmask: int) -> None:
            if id(stream) not in self._asked:
                raise OSError(errno.ENOENT, "that stream is not registered")
            self.register(stream, eventmask)

        def poll(self, timeout: float | None = -1) -> list[tuple[Any, int]]:
            seconds = math.inf if timeout is None or timeout < 0 else timeout / 1e3
            return ready(list(self._asked.values()), seconds)

        def ipoll(self, timeout: float | None = -1, flags: int = 0) -> Iterator[tuple[Any, int]]:
            found = self.poll(timeout)
            for stream, _ in found if flags & 1 else ():  # one shot
                self.modify(stream, 0)
            return iter(found)

    def choose(
        rlist: Iterable[Any], wlist: Iterable[Any], xlist: object, timeout: float | None = None
    ) -> tuple[list[Any], ...]:
        asked = [(stream, _IN) for stream in rlist] + [(stream, _OUT) for stream in wlist]
        found = ready(asked, math.inf if timeout is None else timeout)
        return tuple([stream for stream, now in found if now == kind] for kind in (_IN, _OUT, 0))

    return extended(select, poll=Poll, select=choose, **_EVENTS)
