"""Open and short detection, from the voltages at the CH pins."""

from __future__ import annotations

from collections.abc import Callable

from .power import OperatingPoint
from .specs import Spec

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

    def dark(self, point: OperatingPoint, sinking: tuple[int, ...]) -> tuple[int, ...]:
        """Channels with no current while another regulates. If none does, blame the supply."""
        if len(point.starved) in (0, len(sinking)):
            return ()
        return tuple(channel for channel in point.starved if not point.currents[channel])

    def shorted(self, point: OperatingPoint, sinking: tuple[int, ...], limit: float) -> list[int]:
        # A starved channel drives V_OUT up, which would make every good one look shorted.
        if point.starved or max(point.voltages) <= limit:
            return []
        if self._spec.short_is_relative:
            alone = len(sinking) == 1
            limit += self._spec.headroom if alone else min(point.voltages[n] for n in sinking)
        return [channel for channel in sinking if point.voltages[channel] > limit]

    def watch(
        self,
        now: float,
        timeout: float,
        opened: tuple[int, ...],
        shorted: list[int],
        running: tuple[int, ...],
    ) -> bool:
        """Runs the suspects' time-outs. True if one has just run out."""
        since = self._suspect_since
        self._suspect_since = since = {n: since.get(n, now) for n in (*opened, *shorted)}
        expired = {channel for channel, start in since.items() if self._due(start + timeout)}
        if not expired:
            return False
        fourth = len(self.faulted | expired) > 3 and not expired.isdisjoint(shorted)
        if len(self.faulted) < 3 and len(expired) == len(running) - 1:
            fourth = False  # FN6996 Table 1, case 7: the string that raised V_OUT stays on
        self.faulted |= set(running) if fourth and self._spec.fourth_short_stops_all else expired
        return True
