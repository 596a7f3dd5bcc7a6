"""The power stage of every chip: a boost that follows the highest string, and current sinks."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from ..core.world import EPSILON
from .spec import Spec


class Drive(NamedTuple):
    """What a chip's front end asks of its sinks."""

    duties: tuple[float, ...]
    current: float  # amperes
    frequency: float
    phase_step: float = 0.0  # from one running channel to the next, in periods


class OperatingPoint(NamedTuple):
    vout: float
    voltages: tuple[float, ...]  # at the CH pins
    currents: tuple[float, ...]  # mA
    starved: tuple[int, ...]  # channels below their target current


def idle(vout: float, channels: int) -> OperatingPoint:
    return OperatingPoint(vout, (0.0,) * channels, (0.0,) * channels, ())


@lru_cache(maxsize=1024)
def regulate(
    drops: tuple[float, ...],
    sinking: tuple[int, ...],
    current: float,
    headroom: float,
    floor: float,
    ceiling: float,
) -> OperatingPoint:
    """Dynamic headroom control: the lowest sinking pin gets its headroom, if V_OUT can go there."""
    vout = max(floor, min(ceiling, max(drops[channel] for channel in sinking) + headroom))
    voltages = [0.0] * len(drops)
    currents = [0.0] * len(drops)
    starved = []
    for channel in sinking:
        volts = voltages[channel] = max(0.0, vout - drops[channel])
        currents[channel] = 1000 * current
        if volts < headroom - 1e-9:  # without its headroom a sink is just a resistor
            currents[channel] *= volts / headroom
            starved.append(channel)
    return OperatingPoint(vout, tuple(voltages), tuple(currents), tuple(starved))


@lru_cache(maxsize=1024)
def stagger(channels: int, running: tuple[int, ...], step: float) -> tuple[float, ...]:
    """Each channel's phase, when each running one starts ``step`` after the one before."""
    phases = [0.0] * channels
    for place, channel in enumerate(running):
        phases[channel] = place * step % 1
    return tuple(phases)


class SoftStart:
    """The boost's current limit, which rises in steps, but only while the LEDs conduct."""

    def __init__(self, spec: Spec, began: float) -> None:
        self._spec = spec
        self.began = began  # also the start of the first dimming period
        self.done = False
        self._step = 1
        self._stepped_at = began

    @property
    def share(self) -> float:
        """How much of the full current limit applies."""
        return self._step / self._spec.soft_start_steps

    def next_step(self, pulses: list[tuple[float, float]], frequency: float, since: float) -> float:
        """When the limit next rises, given each (phase, duty) that has conducted ``since``."""
        start = max(self._stepped_at, since)
        periods = (start - self.began + EPSILON) * frequency
        wait = math.inf
        for phase, duty in pulses:
            position = (periods - phase) % 1
            wait = min(wait, 0 if position < duty else (1 - position) / frequency)
        return max(self._stepped_at + self._spec.soft_start_interval, start + wait)

    def step(self, time: float) -> None:
        self._step += 1
        self._stepped_at = time
        self.done = self._step == self._spec.soft_start_steps
