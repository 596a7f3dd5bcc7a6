"""Keeps a busy program's run short, by weighing the real time that it takes."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable
from time import perf_counter, process_time

from ...core.world import EPSILON

#: Real seconds of work that are followed exactly, beyond what the program's sleeps earn.
PATIENCE = 2.0
_SPRINT = 1.5  # real seconds in which the whole run goes by, once patience is out
_EARNED = 0.2  # real seconds of work for each virtual second of sleep
_SHORTEST_REST = 0.0005  # a loop with shorter sleeps is as busy as one with none
_SLICE = 0.001  # real seconds between two looks at the account
_STEPS_TO_NOTICE = 100  # a millisecond's work on a board


class Pace:
    """An account of the program's work. What is over its limit is paid for in virtual time."""

    def __init__(self) -> None:
        self.plan(0.0, ())

    def plan(self, now: float, stops: Iterable[float]) -> None:
        """Opens a new account. No skip passes one of the stops, and the last is the end.

        After each stop the program takes some steps with no skip, to notice what happened there.
        """
        self._stops = deque(sorted(stops))
        self._exact_steps = 0
        self._speed = (max(self._stops, default=now) - now) / _SPRINT
        self._debt, self._worked = 0.0, process_time()
        self._next_look = 0.0 if self._speed > 0 else math.inf

    def rest(self, seconds: float) -> None:
        """Call it before the sleep, as handlers work during it."""
        if seconds + EPSILON >= _SHORTEST_REST:
            self._debt = max(0.0, self._debt) - _EARNED * seconds

    def owed(self, now: float) -> float:
        """The virtual seconds to skip. Call it at each step of the program."""
        while self._stops and self._stops[0] <= now + EPSILON:
            self._stops.popleft()
            self._exact_steps = _STEPS_TO_NOTICE
        if self._exact_steps:
            self._exact_steps -= 1
            return 0.0
        if perf_counter() < self._next_look:
            return 0.0
        # The processor's time, so that a wait for a key or a debugger does not count.
        before, self._worked = self._worked, process_time()
        self._debt += self._worked - before
        self._next_look = perf_counter() + _SLICE
        if self._debt <= PATIENCE or not self._stops:
            return 0.0
        seconds = min((self._debt - PATIENCE) * self._speed, self._stops[0] - now)
        self._debt = PATIENCE
        return seconds
