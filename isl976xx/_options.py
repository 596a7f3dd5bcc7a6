"""The optional pins of the ISL97686, ISL97687 and ISL97692."""

from micropython import const

from ._arguments import require
from ._pins import adapted, drive
from .backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._types import DigitalInOut, DigitalPin


def digital(name: str, pin: "DigitalInOut | None") -> "DigitalPin | None":
    return None if pin is None else adapted(name, pin, "switch_to_output")


def is_open_drain(pin: "DigitalPin | None") -> bool:
    return "OPEN_DRAIN" in str(getattr(pin, "drive_mode", ""))


class Option:
    """A pin that the host may or may not have, and that switches something on the chip.

    :param argument: the constructor's name for the pin
    :param clocked: the name of the setting, if it needs the chip's own dimming clock
    """

    def __init__(self, argument: str, pin: "DigitalInOut | None", clocked: str = "") -> None:
        self.argument = argument
        self.pin = digital(argument, pin)
        self.clocked = clocked

    def hold(self) -> None:
        """Keeps an output as it is, and pulls an input low so that it does not float."""
        if self.pin is not None and not is_open_drain(self.pin):  # which reads the line, not itself
            try:
                self.pin.value = self.pin.value
            except AttributeError:
                drive(self.pin, False)

    def read(self, backlight: Backlight) -> bool:
        return bool(require(self.pin, self.argument).value)

    def write(self, backlight: Backlight, high: bool) -> None:
        if high and self.clocked and backlight.max_level == 0xFFFF:
            raise RuntimeError(
                "direct mode has no %s: it needs the chip's own dimming clock" % self.clocked
            )
        drive(require(self.pin, self.argument), high)
