"""Wrappers that tell the drivers how many bits an output has, or that it is inverted."""

import sys

from micropython import const

from ._arguments import fixed
from ._checks import checked_flag, checked_int
from ._pwm import pwm_output

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


@fixed("dac bits")
class DAC:
    """A ``machine.DAC``. Wrap one yourself only to give its width.

    :param bits: known for the ESP32, SAMD and RA ports, and otherwise taken to be 8
    """

    def __init__(self, dac: "Any", bits: "int | None" = None) -> None:
        if bits is None:
            samd21 = "SAMD21" in getattr(sys.implementation, "_machine", "")
            bits = 10 if samd21 else 12 if sys.platform in ("samd", "renesas-ra") else 8
        self._dac = dac
        self._top = (1 << checked_int("bits", bits, 8, 14)) - 1
        self._value = 0

    @property
    def value(self) -> int:
        """0 to 65535, as last written."""
        return self._value

    @value.setter
    def value(self, value: int) -> None:
        self._dac.write((value * self._top + 0x7FFF) // 0xFFFF)
        self._value = value


@fixed("pwm bits invert")
class PWM:
    """A ``PWMOut`` or ``machine.PWM`` that is inverted, or that truncates its duty unseen.

    :param bits: how many of a duty's 16 bits it keeps at its frequency, from 4 to 16, if it reads
        back what was asked
    :param invert: whether the chip's pin is high while the output is low, as behind a transistor
        or an optocoupler. The output is then set to dark at once.
    """

    def __init__(self, pwm: "Any", bits: int = 16, *, invert: bool = False) -> None:
        self._dropped_bits = 0xFFFF >> checked_int("bits", bits, 4, 16)
        self._invert = checked_flag("invert", invert)
        self._pwm = pwm_output("pwm", pwm)
        self._is_dark = False
        if self._invert:
            self.duty_cycle = 0

    @property
    def duty_cycle(self) -> int:
        """0 to 65535, at the chip's pin."""
        duty = int(self._pwm.duty_cycle)
        if not self._invert:
            return duty
        return 0 if self._is_dark else 0xFFFF - duty  # a coarse output reads less than 65535 back

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self._pwm.duty_cycle = 0xFFFF - duty if self._invert else duty
        self._is_dark = not duty

    @property
    def frequency(self) -> int:
        """In Hz."""
        return self._pwm.frequency

    @frequency.setter
    def frequency(self, hertz: int) -> None:
        self._pwm.frequency = hertz
