"""A chip's light over time."""

from __future__ import annotations

from typing import NamedTuple


class Sample(NamedTuple):
    """A chip from ``time`` until its next sample. Currents are in mA."""

    time: float
    state: str
    light: float  # the channels' average currents, summed
    vout: float
    frequency: float
    duties: tuple[float, ...]
    currents: tuple[float, ...]
    phases: tuple[float, ...]
    faulted: frozenset[int]
