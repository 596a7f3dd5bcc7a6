"""Whether a wire that the user never asked for has darkened the chip, or driven it at all."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from ...chips.chip import Chip
from ...core.signals import Signal
from ..cpu.program import TURN

#: The pins on which a wire can darken a chip, and the rail at which each rests without one.
SAFE_RAILS = {"EN": "3V3", "EN_ADIM": "GND", "EN_VSYNC": "GND", "V_DIM": "GND"}


def _driver_is_calling() -> bool:
    frame = sys._getframe(2)  # noqa: SLF001 - the only quick way
    while frame.f_back and TURN not in frame.f_globals:
        if frame.f_globals.get("__name__", "").startswith("isl976xx."):
            return True
        frame = frame.f_back
    return False


class DefaultWire:
    """Listens on the wire. One that a driver has written to is doing its proper job."""

    def __init__(self, chips: Sequence[Chip]) -> None:
        self._chips = chips
        self._drivers = self._safe = self._blinked = self._put_out = self._raised = False

    def receive(self, pin: str, signal: Signal) -> None:
        """It hears of a change before the chips do."""
        self._drivers = self._drivers or _driver_is_calling()
        self._raised = self._raised or signal.level > 0
        was_safe, self._safe = self._safe, bool(signal.level) == (pin == "EN")
        if pin != "EN" or self._safe or self._drivers or self._blinked:
            return
        if any(chip.state not in ("shutdown", "standby") for chip in self._chips):
            self._put_out, self._blinked = True, was_safe  # a new pin is low for an instant

    def judge(self) -> None:
        """A wire has no rules."""

    @property
    def raised_by_program(self) -> bool:
        return self._raised and not self._drivers

    @property
    def darkened(self) -> bool:
        is_dark = not any(chip.light for chip in self._chips)
        stays_dark = is_dark and (self._put_out or not self._safe)
        return not self._drivers and (self._blinked or stays_dark)
