"""What a chip sees on a pin, and the ways in which chips read it."""

from __future__ import annotations

from typing import NamedTuple

LOGIC_VOLTS = 3.3


class Signal(NamedTuple):
    """A duty at a frequency, or a steady share of 3.3 V."""

    level: float
    frequency: float = 0.0

    @property
    def high(self) -> bool:
        return self.level >= 0.5

    @property
    def volts(self) -> float:
        return self.level * LOGIC_VOLTS

    @property
    def pulsing(self) -> bool:
        return self.frequency > 0 and 0 < self.level < 1

    def decoded(self, full_scale: int) -> float:
        """The duty, measured to the nearest code."""
        return int(self.level * full_scale + 0.5) / full_scale

    def direct(self, least: float, step: float = 0.0) -> float:
        """The duty of sinks that follow the pin, need ``least`` seconds, and may move in steps."""
        if not self.pulsing:
            return float(self.high)
        width = self.level / self.frequency
        if width < least * (1 - 1e-9):
            return 0.0
        if not step:
            return self.level
        return min(1.0, max(least, round(width / step) * step) * self.frequency)

    @property
    def direct_frequency(self) -> float:
        # A steady level has no cycles to count, so time-outs run as at the slowest input.
        return self.frequency or 100.0

    def runs_at(self, low: float, high: float) -> bool:
        """A host's timer may miss a limit by 0.5%, or by 1 Hz if that is more."""
        return low - max(1, low / 200) <= self.frequency <= high + max(1, high / 200)
