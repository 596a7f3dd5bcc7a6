"""Keeps a busy program's run short, by counting its work. No clock of this computer is read."""

from __future__ import annotations

import math
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Sized

from ...core.world import EPSILON

# Work is in nominal seconds: about what a typical computer needs to simulate it.
#: The work that is followed exactly, beyond what the program's sleeps earn.
PATIENCE = 2.0
_SPRINT = 1.5  # the work in which the whole run goes by, once patience is out
_EARNED = 0.2  # for each virtual second of sleep
_STEP = 1e-6  # a turn or a call
WAIT = 4e-6  # a reading or a sleep, beyond its step
CHANGE = 40e-6  # a transfer or an edge
CHANGE_A_CHIP = 10e-6  # more, for each chip that takes it
_ITEM = 20e-9  # an item that a built-in function goes through
_COLLECTIONS = (range, list, tuple, bytes, bytearray, memoryview, array, str, dict, set)

_SHORTEST_REST = 0.0005  # a loop with shorter sleeps is as busy as one with none
_SLICE = 100e-6  # the work between two looks at the account
_STEPS_TO_NOTICE = 100  # a millisecond's work on a board


class Pace:
    """An account of the program's work. What is over its limit is paid for in virtual time.

    :param bench_work: gives all the work that the bench has done so far
    """

    def __init__(self, bench_work: Callable[[], float]) -> None:
        self._bench_work = bench_work
        #: The program's own work so far.
        self.work = 0.0
        #: Told the whole run's work, every so often.
        self.on_look: Callable[[float], None] = lambda work: None
        self.plan(0.0, ())

    def plan(self, now: float, stops: Iterable[float]) -> None:
        """Opens a new account. No skip passes one of the stops, and the last is the end.

        After each stop the program takes some steps with no skip, to notice what happened there.
        """
        self._stops = deque(sorted(stops))
        self._exact_steps = 0
        self._speed = (max(self._stops, default=now) - now) / _SPRINT
        self._debt, self._counted = 0.0, self.work + self._bench_work()
        self._next_look = -math.inf

    def rest(self, seconds: float) -> None:
        """Call it before the sleep, as handlers work during it."""
        if seconds + EPSILON >= _SHORTEST_REST:
            self._debt = max(0.0, self._debt) - _EARNED * seconds

    def weigh(self, items: Sized) -> None:
        """Counts a built-in function's way through a collection, in which there are no steps."""
        if type(items) in _COLLECTIONS:  # not a program's own class, whose len() may do anything
            self.work += _ITEM * len(items[: 1 << 30] if isinstance(items, range) else items)

    def owed(self, now: float) -> float:
        """The virtual seconds to skip. Call it at each step of the program."""
        self.work += _STEP
        while self._stops and self._stops[0] <= now + EPSILON:
            self._stops.popleft()
            self._exact_steps = _STEPS_TO_NOTICE
        if self._exact_steps:
            self._exact_steps -= 1
            return 0.0
        if self.work < self._next_look:
            return 0.0
        before, self._counted = self._counted, self.work + self._bench_work()
        self._debt += self._counted - before
        self._next_look = self.work + _SLICE
        self.on_look(self._counted)
        if self._debt <= PATIENCE or not self._stops:
            return 0.0
        seconds = min((self._debt - PATIENCE) * self._speed, self._stops[0] - now)
        self._debt = PATIENCE
        return seconds
