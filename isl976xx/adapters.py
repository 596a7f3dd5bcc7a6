"""Wrappers that tell the drivers how many bits an output has."""

import sys

from micropython import const

from ._checks import checked_int
from ._pwm import pwm_output

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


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


class PWM:
    """A ``PWMOut`` or ``machine.PWM`` that truncates its duty, but reads back what was asked.

    :param bits: how many of a duty's 16 bits it keeps at its frequency, from 4 to 16
    """

    def __init__(self, pwm: "Any", bits: int) -> None:
        self._dropped_bits = 0xFFFF >> checked_int("bits", bits, 4, 16)
        self._pwm = pwm_output("pwm", pwm)

    @property
    def duty_cycle(self) -> int:
        """0 to 65535."""
        return int(self._pwm.duty_cycle)

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self._pwm.duty_cycle = duty

    @property
    def frequency(self) -> int:
        """In Hz."""
        return self._pwm.frequency

    @frequency.setter
    def frequency(self, hertz: int) -> None:
        self._pwm.frequency = hertz
