"""Waveforms, as changes of (seconds, wire, level), from what the bench recorded."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from isl976xx_mocks.core.signals import LOGIC_VOLTS
from isl976xx_mocks.core.world import Transfer

Change = tuple[float, str, float]


class Span(NamedTuple):
    """A stretch of steady PWM. A frequency of 0 is a steady level."""

    start: float
    end: float
    duty: float
    frequency: float
    phase: float = 0.0

    @property
    def edges(self) -> float:
        return 1 + (2 * (self.end - self.start) * self.frequency if 0 < self.duty < 1 else 0)


def spans(
    settings: list[tuple[float, float, float, float]], start: float, end: float
) -> list[Span]:
    """Each (time, duty, frequency, phase) holds until the next, within the window."""
    ends = [time for time, *_ in settings[1:]] + [end]
    clipped = (
        Span(max(time, start), min(until, end), *rest)
        for (time, *rest), until in zip(settings, ends)
    )
    return [span for span in clipped if span.start < span.end]


def pwm(name: str, stretches: Iterable[Span]) -> Iterator[Change]:
    for start, end, duty, frequency, phase in stretches:
        if not frequency or not 0 < duty < 1:
            yield start, name, duty >= 0.5
            continue
        first = math.floor(start * frequency - phase)
        yield start, name, start * frequency - phase - first < duty
        for period in range(first, math.ceil(end * frequency)):
            for offset, level in ((0.0, 1), (duty, 0)):
                time = (period + phase + offset) / frequency
                if start < time < end:
                    yield time, name, level


def volts(name: str, stretches: Iterable[Span]) -> Iterator[Change]:
    return ((span.start, name, round(span.duty * LOGIC_VOLTS, 4)) for span in stretches)


def i2c(transfer: Transfer) -> Iterator[Change]:
    """One clock period for each bit, and for START, a repeated START and STOP."""
    assert transfer.address is not None
    periods: list[tuple[int, int]] = []  # SDA as SCL rises, and while it is high

    def byte(value: int, acknowledged: bool) -> None:
        bits = [value >> bit & 1 for bit in range(7, -1, -1)] + [int(not acknowledged)]
        periods.extend((bit, bit) for bit in bits)

    only_reads = bool(transfer.read) and not transfer.written
    byte(transfer.address << 1 | only_reads, transfer.ok)
    if transfer.ok:
        for value in transfer.written:
            byte(value, True)
        if transfer.read and transfer.written:
            periods.append((1, 0))
            byte(transfer.address << 1 | 1, True)
        for place, value in enumerate(transfer.read, 1):
            byte(value, place < len(transfer.read))
    periods.append((0, 1))

    clock = 1 / transfer.frequency
    yield transfer.time + clock / 2, "SDA", 0
    for place, (before, after) in enumerate(periods, 1):
        for quarter, line, level in (
            (0, "SCL", 0),
            (1, "SDA", before),
            (2, "SCL", 1),
            (3, "SDA", after),
        ):
            yield transfer.time + (place + quarter / 4) * clock, line, level


def spi(transfer: Transfer) -> Iterator[Change]:
    idle, clock = transfer.mode >> 1, 1 / transfer.frequency
    yield transfer.time, "CLK", idle
    for place in range(8 * len(transfer.written)):
        start = transfer.time + place * clock
        shift = start + clock / 4 * (transfer.mode & 1)
        for line, data in (("MOSI", transfer.written), ("MISO", transfer.read)):
            yield shift, line, data[place >> 3] >> 7 - place % 8 & 1
        yield start + clock / 4, "CLK", 1 - idle
        yield start + 3 * clock / 4, "CLK", idle
