"""MicroPython's ``machine``, on a bench."""

from __future__ import annotations

from types import ModuleType
from typing import Any

from ..buses.pins import AnalogOut, DigitalInOut, Pull, PWMOut
from ..core import checks
from .circuitpython_api import module
from .wiring import Wiring


class _Peripheral:
    _wiring: Wiring


class Pin(_Peripheral):
    IN, OUT, OPEN_DRAIN, PULL_UP, PULL_DOWN = 0, 1, 2, 1, 2

    def __init__(self, id: Any, mode: int = -1, pull: Any = -1, *, value: Any = None) -> None:
        self._id = getattr(id, "_id", id)
        self._pin: DigitalInOut | None = None  # taken only once it has a mode
        self._driving = self._level = False
        self.init(mode, pull, value=value)

    def init(self, mode: int = -1, pull: Any = -1, *, value: Any = None) -> None:
        if mode != -1:
            self._pin = self._pin or self._wiring.digital(self._id)
            self._driving = mode != self.IN
            if not self._driving:
                self._pin.switch_to_input(Pull.UP if pull == self.PULL_UP else None)
        self.value(self._level if value is None else value)

    def value(self, level: Any = None) -> int | None:
        if level is None:
            return int(self._pin is not None and self._pin.value)
        self._level = bool(level)
        if self._pin and self._driving:
            self._pin.switch_to_output(self._level)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def toggle(self) -> None:
        self.value(not self._level)


class Signal(_Peripheral):
    """A pin whose "on" may be its low level."""

    def __init__(self, pin: Any, *arguments: Any, invert: bool = False, **keywords: Any) -> None:
        self._invert = bool(invert)
        if not isinstance(pin, Pin):
            if keywords.get("value") is not None:
                keywords["value"] = bool(keywords["value"]) ^ self._invert
            pin = type("Pin", (Pin,), {"_wiring": self._wiring})(pin, *arguments, **keywords)
        self._pin = pin

    def value(self, level: Any = None) -> int | None:
        if level is None:
            return int(bool(self._pin.value()) ^ self._invert)
        self._pin.value(bool(level) ^ self._invert)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)


class I2C(_Peripheral):
    def __init__(
        self,
        id: Any = 0,
        scl: Any = None,
        sda: Any = None,
        *,
        freq: int = 400_000,
        timeout: int = 0,
    ) -> None:
        self._bus = self._wiring.bench.i2c
        self._bus.frequency = freq
        self._before_repeated_start = b""

    def scan(self) -> list[int]:
        return [address for address in range(0x08, 0x78) if self._bus.answering(address)]

    def writeto(self, address: int, buffer: bytes, stop: bool = True, /) -> int:
        """Returns the acknowledges. Only a NACK of the address raises."""
        self._before_repeated_start = b"" if stop else bytes(buffer)
        try:
            if stop:
                self._bus.transfer(address, bytes(buffer), 0)
        except OSError:
            if not buffer or not self._bus.heard:
                raise
            return len(buffer) - 1
        return len(buffer)

    def readfrom(self, address: int, count: int, stop: bool = True, /) -> bytes:
        written, self._before_repeated_start = self._before_repeated_start, b""
        return self._bus.transfer(address, written, count)

    def readfrom_into(self, address: int, buffer: bytearray, stop: bool = True, /) -> None:
        buffer[:] = self.readfrom(address, len(buffer))

    def writeto_mem(self, address: int, register: int, buffer: bytes) -> None:
        self.writeto(address, bytes([register]) + bytes(buffer))

    def readfrom_mem(self, address: int, register: int, count: int) -> bytes:
        return self._bus.transfer(address, bytes([register]), count)

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        buffer[:] = self.readfrom_mem(address, register, len(buffer))


class SPI(_Peripheral):
    MSB = 0

    def __init__(self, id: Any = 0, baudrate: int = 1_000_000, **settings: Any) -> None:
        self._bus = self._wiring.bench.spi
        self._baudrate = self._polarity = self._phase = 0
        self.init(baudrate, **settings)

    def init(self, baudrate: int = 0, **settings: Any) -> None:
        self._polarity = settings.get("polarity", self._polarity)
        self._phase = settings.get("phase", self._phase)
        self._baudrate = baudrate or self._baudrate

    def write(self, buffer: bytes) -> None:
        self._bus.transfer(bytes(buffer), self._baudrate, self._polarity, self._phase)

    def write_readinto(self, buffer: bytes, reply: bytearray) -> None:
        reply[:] = self._bus.transfer(bytes(buffer), self._baudrate, self._polarity, self._phase)

    def deinit(self) -> None:
        pass


class PWM(_Peripheral):
    def __init__(self, pin: Any, *, freq: int = 1000, duty_u16: int = 0) -> None:
        host = getattr(pin, "_id", pin)
        self._output = self._wiring.connect(host, PWMOut(self._wiring.world, freq))
        self.duty_u16(duty_u16)

    def freq(self, hertz: int | None = None) -> int | None:
        if hertz is None:
            return round(self._output.frequency)
        self._output.frequency = hertz
        return None

    def duty_u16(self, duty: int | None = None) -> int | None:
        if duty is None:
            return self._output.duty_cycle
        self._output.duty_cycle = duty
        return None

    def deinit(self) -> None:
        self._output.duty_cycle = 0


class DAC(_Peripheral):
    """Eight bits, as on the ESP32."""

    def __init__(self, pin: Any) -> None:
        host = getattr(pin, "_id", pin)
        self._output = self._wiring.connect(host, AnalogOut(self._wiring.world))

    def write(self, value: int) -> None:
        self._output.value = 257 * checks.whole("value", value, 0, 255)


class ADC(_Peripheral):
    def __init__(self, pin: Any) -> None:
        self._host = getattr(pin, "_id", pin)

    def read_u16(self) -> int:
        return self._wiring.reading(self._host)


def machine(wiring: Wiring) -> ModuleType:
    kinds = {kind.__name__: kind for kind in (Pin, Signal, I2C, SPI, PWM, DAC, ADC)}
    kinds.update(SoftI2C=I2C, SoftSPI=SPI)
    bound = {name: type(name, (kind,), {"_wiring": wiring}) for name, kind in kinds.items()}
    return module("machine", **bound)
