"""The optional pins of the ISL97686, ISL97687 and ISL97692."""

from micropython import const

from . import _checks, _pins
from .backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from digitalio import DigitalInOut

    from ._light import Light


class Option:
    """A pin that the host may or may not have, and that switches something on the chip.

    :param argument: the constructor's name for the pin
    :param clocked: the name of the setting, if it needs the chip's own dimming clock
    """

    def __init__(self, argument: str, pin: "DigitalInOut | None", clocked: str = "") -> None:
        self.argument = argument
        self.pin = _pins.digital(argument, pin)
        self.clocked = clocked

    def hold(self) -> None:
        """Keeps an output as it is, and pulls an input low so that it does not float."""
        if self.pin is not None:
            try:
                self.pin.value = self.pin.value
            except AttributeError:
                _pins.drive(self.pin, False)

    def read(self, light: "Light") -> bool:
        return bool(_pins.require(self.pin, self.argument).value)

    def write(self, light: "Light", high: bool) -> None:
        if high and self.clocked and light.max_level == 0xFFFF:
            raise RuntimeError(
                "direct mode has no %s: it needs the chip's own dimming clock" % self.clocked
            )
        _pins.drive(_pins.require(self.pin, self.argument), high)


class TwoCurrents(Backlight):
    """The ISL97686 and ISL97687, whose CSEL pin picks one of two currents."""

    _csel: Option

    @property
    def current_level(self) -> int:
        """Which resistor sets the current: 0 for ISET1, 1 for ISET2."""
        return int(self._light.call(self._csel.read))

    @current_level.setter
    def current_level(self, level: int) -> None:
        self._light.call(self._csel.write, _checks.whole("current_level", level, 0, 1) == 1)
