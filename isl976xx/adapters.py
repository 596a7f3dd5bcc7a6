"""MicroPython's ``machine.DAC``, as CircuitPython's ``AnalogOut``."""

import sys

from ._checks import checked_int
from ._types import Any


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
