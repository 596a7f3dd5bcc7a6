"""What all parts of a bench share: virtual time, the records, and the rules' verdicts."""

from __future__ import annotations

import heapq
import itertools
import math
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")

#: Instants this close are the same instant: sums of floats miss a deadline by less.
EPSILON = 1e-10


class Violation(AssertionError):
    """The host broke a rule of the datasheet."""


class Transfer(NamedTuple):
    """One transfer on a bus. ``address`` is None on SPI."""

    time: float
    bus: str
    address: int | None
    written: bytes
    read: bytes
    ok: bool
    frequency: float
    mode: int = 0


class Edge(NamedTuple):
    """A new level on a host's output: a duty at ``frequency``, or steady if that is 0."""

    time: float
    pin: str
    level: float
    frequency: float


class Record(list[T]):
    """A list that holds at least its newest ``keep`` entries, and at most twice as many."""

    def __init__(self, keep: int) -> None:
        super().__init__()
        self._keep = keep
        #: How many old entries have been forgotten.
        self.dropped = 0

    def add(self, entry: T) -> None:
        if len(self) >= 2 * self._keep:
            del self[: self._keep]
            self.dropped += self._keep
        self.append(entry)


class World:
    def __init__(self, strict: bool, readings: dict[str, str], keep: int) -> None:
        self.now = 0.0
        self.strict = strict
        self.readings = readings
        self.keep = keep
        self.log: Record[Transfer] = Record(keep)
        self.edges: Record[Edge] = Record(keep)
        self.violations: Record[str] = Record(keep)
        self.mutex: AbstractContextManager[Any] = threading.RLock()
        #: Called before a host's transfer or edge. It may raise, to keep that from the chips.
        self.before_output: Callable[[], None] = lambda: None
        self._events: list[tuple[float, int, Callable[[], object]]] = []
        self._order = itertools.count()

    @property
    def next_event(self) -> float:
        return self._events[0][0] if self._events else math.inf

    def call_at(self, time: float, action: Callable[[], object]) -> None:
        heapq.heappush(self._events, (time, next(self._order), action))

    def advance(self, seconds: float) -> None:
        with self.mutex:
            end = self.now + seconds
            events = self._events
            while events and events[0][0] <= end + EPSILON:
                time, _, action = heapq.heappop(events)
                self.now = max(self.now, min(time, end))
                action()
            self.now = max(self.now, end)

    def violate(self, message: str) -> None:
        self.violations.add(message)
        if self.strict:
            raise Violation(message)
