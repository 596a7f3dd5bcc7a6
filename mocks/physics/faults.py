"""Open and short detection, from the voltages at the CH pins."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from .power import OperatingPoint
from .spec import Spec

TIMEOUT_CYCLES = 6


class ChannelMonitor:
    """Disables a channel that has looked open or shorted for a whole time-out."""

    def __init__(self, spec: Spec, due: Callable[[float], bool]) -> None:
        self._spec = spec
        self._due = due
        self._suspect_since: dict[int, float] = {}
        self.faulted: frozenset[int] = frozenset()

    def clear(self, channels: set[int] | None = None) -> None:
        self.faulted = frozenset() if channels is None else self.faulted - channels

    def pause(self) -> None:
        """The stage is dark or unsettled, so nothing counts towards a time-out."""
        self._suspect_since = {}

    def opened(
        self, point: OperatingPoint, sinking: tuple[int, ...], drops: tuple[float, ...]
    ) -> tuple[int, ...]:
        """Broken strings, and any with no current while another regulates.

        If none regulates, the whole strings are dark for want of supply.
        """
        one_regulates = len(point.starved) < len(sinking)
        return tuple(
            channel
            for channel in point.starved
            if drops[channel] == math.inf or (one_regulates and not point.currents[channel])
        )

    def shorted(self, point: OperatingPoint, sinking: tuple[int, ...], limit: float) -> list[int]:
        if max(point.voltages) <= limit:
            return []
        if self._spec.short_is_relative:
            alone = len(sinking) == 1
            limit += self._spec.headroom if alone else min(point.voltages[n] for n in sinking)
        return [channel for channel in sinking if point.voltages[channel] > limit]

    def watch(self, now: float, timeout: float, suspects: Sequence[int]) -> set[int]:
        """Runs the suspects' time-outs. Returns those that have run out, and disables them."""
        since = self._suspect_since
        self._suspect_since = since = {n: since.get(n, now) for n in suspects}
        expired = {channel for channel, start in since.items() if self._due(start + timeout)}
        self.faulted |= expired
        return expired
