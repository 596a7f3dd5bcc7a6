"""What a power stage asks of the rest of its chip."""

from __future__ import annotations

from .power import Drive


class Controller:
    """The rules in which chips differ. Each default is what most of them do."""

    def drive(self) -> Drive:
        raise NotImplementedError

    def switched_on(self) -> bool:
        return True

    def enabled(self, channels: tuple[int, ...]) -> tuple[int, ...]:
        """Those of ``channels`` that the host has not disabled."""
        return channels

    def reset(self, power_lost: bool) -> None:
        """UVLO, or being disabled for long enough. The stage has forgotten its own faults."""

    def short_threshold(self) -> float:
        raise NotImplementedError

    def max_duty(self) -> float:
        raise NotImplementedError

    def sleep_after(self, drive: Drive) -> float | None:
        """How long the chip stays up as it is now, or None if it would stay up for ever."""
        return None

    def fall_asleep(self) -> None:
        """``sleep_after`` has run out."""

    def on_overheating(self) -> None:
        """The stage has just stopped for heat."""

    def on_output_short(self) -> bool:
        """The output is shorted. True if the chip notices."""
        return self.switched_on()

    def on_overload(self, since: float, frequency: float) -> None:
        """Even the average load has needed more than the switch's full limit ``since`` then."""

    def on_change(self) -> None:
        """The stage has worked its state out afresh."""
