"""The boost's load through one dimming period, and how much of it the switch's limit lets out."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple


class Stretch(NamedTuple):
    """A part of a period in which the same channels conduct."""

    length: float  # as a share of the period
    channels: tuple[int, ...]


class Delivery(NamedTuple):
    """In mA."""

    currents: tuple[float, ...]  # each channel's, averaged over its pulse
    peak: float  # the greatest sum of the channels
    supplied: tuple[tuple[float, float], ...]  # the boost's output: (share of the period, current)


def stretches(duties: tuple[float, ...], phases: tuple[float, ...]) -> list[Stretch]:
    pulses = [(n, phases[n], duty) for n, duty in enumerate(duties) if duty]
    # Rounded, so that a pulse that ends as the next begins does not overlap it.
    times = {round(time % 1, 12) for _, phase, duty in pulses for time in (phase, phase + duty)}
    edges = sorted(times | {0.0, 1.0})
    return [
        Stretch(
            end - start,
            tuple(n for n, phase, duty in pulses if ((start + end) / 2 - phase) % 1 < duty),
        )
        for start, end in zip(edges, edges[1:])
    ]


@lru_cache(maxsize=1024)
def deliver(
    duties: tuple[float, ...],
    phases: tuple[float, ...],
    currents: tuple[float, ...],
    most: float,
    reserve: float,
) -> Delivery:
    """The steady state of a boost that can put out ``most`` mA.

    Beyond that, the output capacitor carries the load until it has given its ``reserve``, in mA
    times periods. After that the channels share ``most``. It refills whenever the load is less.
    """
    period = stretches(duties, phases)
    loads = [sum(currents[n] for n in stretch.channels) for stretch in period]
    average = sum(stretch.length * load for stretch, load in zip(period, loads))
    stored = reserve if average <= most else 0.0
    for _ in range(2):  # the first period finds what the capacitor starts each one with
        shortfalls, peak, supplied = [0.0] * len(currents), 0.0, []
        for (length, channels), load in zip(period, loads):
            spare = most - load
            if spare >= 0:
                refilling = min(length, (reserve - stored) / spare) if spare else 0.0
                stored += refilling * spare
                supplied += [(refilling, most), (length - refilling, load)]
                share, peak = 1.0, max(peak, load)
            else:
                carried = min(length, stored / -spare)
                stored = max(0.0, stored + carried * spare)
                supplied.append((length, most))
                share = (carried + (length - carried) * most / load) / length
                peak = max(peak, load if carried else most)
            for n in channels:
                shortfalls[n] += (1 - share) * length
    mean = tuple(
        current * (1 - lost / duty) if duty else 0.0
        for current, lost, duty in zip(currents, shortfalls, duties)
    )
    return Delivery(mean, peak, tuple(part for part in supplied if part[0] > 0))
