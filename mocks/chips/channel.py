"""What a test can see of one current sink."""

from __future__ import annotations

from ..physics.stage import Stage


class Channel:
    """A live view of one current sink."""

    def __init__(self, stage: Stage, index: int) -> None:
        self._stage = stage
        self._index = index

    @property
    def duty(self) -> float:
        """The share of each period for which it conducts: 0 when dark."""
        return self._stage.sample.duties[self._index]

    @property
    def current(self) -> float:
        """The current in mA while it conducts: 0 when dark."""
        return self._stage.sample.currents[self._index]

    @property
    def average_current(self) -> float:
        """In mA."""
        return self.duty * self.current

    @property
    def frequency(self) -> float:
        """The dimming frequency in Hz: 0 while the chip is not running."""
        return self._stage.sample.frequency

    @property
    def phase(self) -> float:
        """The delay after the first running channel, as a fraction of a period."""
        return self._stage.sample.phases[self._index]

    @property
    def voltage(self) -> float:
        """Volts at the CH pin while it conducts."""
        return self._stage.point.voltages[self._index]

    @property
    def faulted(self) -> bool:
        """Whether the chip has disabled it."""
        return self._index in self._stage.sample.faulted

    def __repr__(self) -> str:
        fault = ", faulted" if self.faulted else ""
        return f"<channel {self._index}: {self.duty:.2%} of {self.current:.1f} mA{fault}>"
