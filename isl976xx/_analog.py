"""The host's DACs, and the ISL97687's ACTL pin (FN7714)."""

from micropython import const

from . import _checks, _pins

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from analogio import AnalogOut
    from digitalio import DigitalInOut

_FULL = const(0xFFFF)


def accept(name: str, dac: "Any") -> "AnalogOut":
    if hasattr(type(dac), "value") or hasattr(dac, "value"):  # a board's cannot be read
        return dac
    if not hasattr(dac, "write"):
        raise TypeError("%s must be an AnalogOut or a machine.DAC, not %r" % (name, dac))
    from .adapters import DAC

    return DAC(dac)


class ACTL:
    """Puts levels on ACTL, and keeps EN_ADIM high so that the chip heeds them."""

    max_level = 255

    def __init__(self, dac: "AnalogOut", reference: float, en_adim: "DigitalInOut | None") -> None:
        if _checks.number("analog_reference", reference, 0, 45) < 3:
            raise ValueError("full brightness needs 3.0 V on ACTL: %s V is too low" % reference)
        self.dac = accept("analog", dac)
        self.en_adim = en_adim
        per_volt = _FULL / float(reference)
        self.start = int(0.3 * per_volt + 0.5)
        self.span = int(3 * per_volt + 0.5) - self.start
        self.full = min(_FULL, int(3.1 * per_volt) + 1)

    def write(self, level: int) -> None:
        # The codes run from 0.3 to 3.0 V, but only 0.28 V is sure to be dark, and 3.1 V full.
        if level == 255:
            self.dac.value = self.full
        else:
            self.dac.value = self.start + self.span * level // 255 if level else 0
        if self.en_adim is not None and not self.en_adim.value:
            _pins.drive(self.en_adim, True)

    def release(self) -> None:
        self.dac.value = 0

    def find_floor(self) -> None:
        """A DAC of 8 bits already lights level 1."""
