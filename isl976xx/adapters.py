"""MicroPython's ``machine`` objects, with as much of CircuitPython's API as the drivers use.

The drivers load this module and wrap what they are given. Only ``DAC`` is for users.
"""

import sys

from micropython import const

from . import _checks

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_EIO = const(5)


class _Bus:
    """``machine``'s buses have no lock."""

    def __init__(self, bus: "Any") -> None:
        self._bus = bus

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass


class _I2C(_Bus):
    """Both the bus and, once it has an address, the ``I2CDevice``."""

    def device(self, address: int) -> "_I2C":
        self._address = address
        # The ESP32's hardware bus may ignore stop=False, but raises on any NACK. Elsewhere it is
        # readfrom_mem_into() that falls short: it hides a NACK of the register.
        self._needs_mem_read = sys.platform == "esp32" and type(self._bus).__name__ == "I2C"
        return self

    def write(self, buffer: bytes) -> None:
        if self._bus.writeto(self._address, buffer) != len(buffer):
            raise OSError(_EIO, "a byte was not acknowledged")

    def write_then_readinto(self, register: bytes, reply: bytearray) -> None:
        if self._needs_mem_read:
            self._bus.readfrom_mem_into(self._address, register[0], reply)
        elif self._bus.writeto(self._address, register, False) == len(register):
            self._bus.readfrom_into(self._address, reply)
        else:
            self._bus.writeto(self._address, b"")  # for the STOP that frees the bus
            raise OSError(_EIO, "the register was not acknowledged")


class _SPI(_Bus):
    def configure(self, baudrate: int, polarity: int, phase: int, bits: int = 8) -> None:
        self._bus.init(baudrate=baudrate, polarity=polarity, phase=phase)  # SoftSPI has no bits=

    def write(self, buffer: bytes) -> None:
        self._bus.write(buffer)

    def write_readinto(self, buffer: bytes, reply: bytearray) -> None:
        self._bus.write_readinto(buffer, reply)


class _Pin:
    def __init__(self, pin: "Any") -> None:
        self._pin = pin
        self._driven: bool | None = None  # reading an output is undefined on some ports

    def switch_to_output(self, value: bool) -> None:
        self._pin.init(self._pin.OUT, value=value)
        self._driven = value

    @property
    def value(self) -> bool:
        return bool(self._pin.value()) if self._driven is None else self._driven

    @value.setter
    def value(self, value: bool) -> None:
        if self._driven is None:
            self.switch_to_output(value)
        else:
            self._pin.value(value)
            self._driven = value


class _PWM:
    def __init__(self, pwm: "Any") -> None:
        self._pwm = pwm

    @property
    def duty_cycle(self) -> "Any":
        return self._pwm.duty_u16()

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self._pwm.duty_u16(duty)

    @property
    def frequency(self) -> "Any":
        return self._pwm.freq()

    @frequency.setter
    def frequency(self, hertz: int) -> None:
        self._pwm.freq(hertz)


class DAC:
    """A ``machine.DAC``. Wrap one yourself only to give its width.

    :param bits: known for the ESP32, SAMD and RA ports, and otherwise taken to be 8
    """

    def __init__(self, dac: "Any", bits: "int | None" = None) -> None:
        if bits is None:
            samd21 = "SAMD21" in getattr(sys.implementation, "_machine", "")
            bits = 10 if samd21 else 12 if sys.platform in ("samd", "renesas-ra") else 8
        self._dac = dac
        self._top = (1 << _checks.whole("bits", bits, 8, 14)) - 1
        self._value = 0

    @property
    def value(self) -> int:
        """0 to 65535, as last written."""
        return self._value

    @value.setter
    def value(self, value: int) -> None:
        self._dac.write((value * self._top + 0x7FFF) // 0xFFFF)
        self._value = value
