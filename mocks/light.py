"""What a test can see of the light: each channel now, and the whole chip over time."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .chip import Chip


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


class Channel:
    """A live view of one current sink."""

    def __init__(self, chip: Chip, index: int) -> None:
        self._chip = chip
        self._index = index

    @property
    def duty(self) -> float:
        """The share of each period for which it conducts: 0 when dark."""
        return self._chip._sample.duties[self._index]

    @property
    def current(self) -> float:
        """The peak current in mA: 0 when dark."""
        return self._chip._sample.currents[self._index]

    @property
    def average_current(self) -> float:
        """In mA."""
        return self.duty * self.current

    @property
    def frequency(self) -> float:
        """The dimming frequency in Hz: 0 while the chip is not running."""
        return self._chip._sample.frequency

    @property
    def phase(self) -> float:
        """The delay after the first running channel, as a fraction of a period."""
        return self._chip._sample.phases[self._index]

    @property
    def voltage(self) -> float:
        """Volts at the CH pin while it conducts."""
        return self._chip._point.voltages[self._index]

    @property
    def faulted(self) -> bool:
        """Whether the chip has disabled it."""
        return self._index in self._chip._sample.faulted

    def __repr__(self) -> str:
        fault = ", faulted" if self.faulted else ""
        return f"<channel {self._index}: {self.duty:.2%} of {self.current:.1f} mA{fault}>"
