"""The optional pins of the ISL97686, ISL97687 and ISL97692."""

from micropython import const

from . import _checks, _pins

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from analogio import AnalogOut
    from digitalio import DigitalInOut

    from .backlight import Backlight


def analog(name: str, output: "AnalogOut") -> "AnalogOut":
    return _pins.accept(name, output, "AnalogOut", "value", "DAC", "write")


def hold(pin: "DigitalInOut | None") -> None:
    """Keeps an output as it is, and pulls an input low so that it does not float."""
    if pin is not None:
        try:
            pin.value = pin.value
        except AttributeError:
            _pins.drive(pin, False)


def read(backlight: "Backlight | TwoCurrents", pin: "DigitalInOut | None", argument: str) -> bool:
    with backlight._guard:
        return bool(_pins.require(pin, argument).value)


def set_unless_direct(
    backlight: "Backlight", name: str, value: bool, pin: "DigitalInOut | None", argument: str
) -> None:
    if _checks.flag(name, value) and backlight.max_level == 0xFFFF:
        raise RuntimeError(f"direct mode has no {name}: it needs the chip's own dimming clock")
    _pins.drive(_pins.require(pin, argument), bool(value))


class TwoCurrents:
    """The CSEL pin."""

    _csel: "DigitalInOut | None"
    _guard: "Any"

    @property
    def current_level(self) -> int:
        """Which resistor sets the current: 0 for ISET1, 1 for ISET2."""
        return int(read(self, self._csel, "current_select"))

    @current_level.setter
    def current_level(self, level: int) -> None:
        with self._guard:
            level = _checks.whole("current_level", level, 0, 1)
            _pins.drive(_pins.require(self._csel, "current_select"), level == 1)
