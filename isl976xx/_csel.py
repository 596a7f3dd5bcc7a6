"""The CSEL pin of the ISL97686 and ISL97687."""

from micropython import const

from . import _checks, _pins

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from digitalio import DigitalInOut


class TwoCurrents:
    _csel: "DigitalInOut | None"
    _guard: "Any"

    @property
    def current_level(self) -> int:
        """Which resistor sets the current: 0 for ISET1, 1 for ISET2."""
        with self._guard:
            return int(_pins.require(self._csel, "current_select").value)

    @current_level.setter
    def current_level(self, level: int) -> None:
        with self._guard:
            level = _checks.whole("current_level", level, 0, 1)
            _pins.drive(_pins.require(self._csel, "current_select"), level == 1)
