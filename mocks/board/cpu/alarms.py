"""Actions at a virtual time, which may be put off or cancelled."""

from __future__ import annotations

import math
from collections.abc import Callable

from ...core.world import EPSILON, World
from .processor import Processor


class Alarm:
    """Calls an action once, unless it is cancelled or set again first."""

    def __init__(self, world: World, action: Callable[[], object]) -> None:
        self._world, self._action = world, action
        self._queued = self.time = math.inf

    def set(self, time: float) -> None:
        self.time = time
        if time < self._queued:  # a later time waits for the queued one, so feeding costs nothing
            self._queued = time
            self._world.call_at(time, lambda: self._ring(time))

    def cancel(self) -> None:
        self.time = math.inf

    def _ring(self, time: float) -> None:
        if time != self._queued:
            return
        self._queued = math.inf
        if self.time > time:
            self.set(self.time)
        else:
            self.time = math.inf
            self._action()


class Timeout:
    """Calls an action if the program stays quiet. Skipped time is not held against it."""

    def __init__(self, world: World, cpu: Processor, action: Callable[[], object]) -> None:
        self._world, self._cpu, self._action = world, cpu, action
        self._alarm = Alarm(world, self._ring)
        self.seconds = math.inf

    @property
    def time(self) -> float:
        return self._alarm.time

    def start(self) -> None:
        self._alarm.set(self._world.now + self.seconds)

    def cancel(self) -> None:
        self._alarm.cancel()

    def _ring(self) -> None:
        fair = self._cpu.skipped_until + self.seconds
        if fair > self._world.now + EPSILON:
            self._alarm.set(fair)
        else:
            self._action()
