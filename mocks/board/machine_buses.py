"""The buses of MicroPython's ``machine``. Whatever their pins, they are the chip's."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .machine_pins import Peripheral


class I2C(Peripheral):
    def __init__(
        self,
        id: Any = 0,
        scl: Any = None,
        sda: Any = None,
        *,
        freq: int = 400_000,
        timeout: int = 0,
    ) -> None:
        self._bus = self.wiring.bench.i2c
        self._bus.frequency = freq
        self._before_repeated_start = b""

    def init(self, *, scl: Any = None, sda: Any = None, freq: int = 400_000) -> None:
        self._bus.frequency = freq

    def deinit(self) -> None:
        pass

    def _transfer(self, address: int, written: bytes, count: int) -> bytes:
        with self.wiring.cpu.busy():
            return self._bus.transfer(address, written, count)

    def scan(self) -> list[int]:
        return [address for address in range(0x08, 0x78) if self._bus.answering(address)]

    def writeto(self, address: int, buffer: bytes, stop: bool = True, /) -> int:
        """Returns the acknowledges. Only a NACK of the address raises."""
        self._before_repeated_start = b"" if stop else bytes(buffer)
        try:
            if stop:
                self._transfer(address, bytes(buffer), 0)
        except OSError:
            if not buffer or not self._bus.heard:
                raise
            return len(buffer) - 1
        return len(buffer)

    def readfrom(self, address: int, count: int, stop: bool = True, /) -> bytes:
        written, self._before_repeated_start = self._before_repeated_start, b""
        return self._transfer(address, written, count)

    def readfrom_into(self, address: int, buffer: bytearray, stop: bool = True, /) -> None:
        buffer[:] = self.readfrom(address, len(buffer))

    def writevto(self, address: int, vector: Iterable[bytes], stop: bool = True, /) -> int:
        return self.writeto(address, b"".join(vector), stop)

    def writeto_mem(self, address: int, register: int, buffer: bytes, *, addrsize: int = 8) -> None:
        self.writeto(address, register.to_bytes(addrsize // 8, "big") + bytes(buffer))

    def readfrom_mem(self, address: int, register: int, count: int, *, addrsize: int = 8) -> bytes:
        return self._transfer(address, register.to_bytes(addrsize // 8, "big"), count)

    def readfrom_mem_into(
        self, address: int, register: int, buffer: bytearray, *, addrsize: int = 8
    ) -> None:
        buffer[:] = self.readfrom_mem(address, register, len(buffer), addrsize=addrsize)

    def _by_hand(self, *arguments: object) -> None:
        self.wiring.cpu.refuse("I2C by start(), write(), readinto() and stop()")

    start = stop = write = readinto = _by_hand


class SPI(Peripheral):
    MSB, LSB = 0, 1

    def __init__(self, id: Any = 0, baudrate: int = 1_000_000, **settings: Any) -> None:
        self._bus = self.wiring.bench.spi
        self._baudrate = self._polarity = self._phase = 0
        self.init(baudrate, **settings)

    def init(self, baudrate: int = 0, **settings: Any) -> None:
        if settings.get("firstbit", self.MSB) != self.MSB or settings.get("bits", 8) != 8:
            self.wiring.cpu.refuse("SPI with other than 8 bits, top bit first,")
        self._polarity = settings.get("polarity", self._polarity)
        self._phase = settings.get("phase", self._phase)
        self._baudrate = baudrate or self._baudrate

    def _transfer(self, written: bytes) -> bytes:
        with self.wiring.cpu.busy():
            return self._bus.transfer(bytes(written), self._baudrate, self._polarity, self._phase)

    def write(self, buffer: bytes) -> None:
        self._transfer(buffer)

    def write_readinto(self, buffer: bytes, reply: bytearray) -> None:
        reply[:] = self._transfer(buffer)

    def read(self, count: int, write: int = 0) -> bytes:
        return self._transfer(bytes([write]) * count)

    def readinto(self, buffer: bytearray, write: int = 0) -> None:
        buffer[:] = self.read(len(buffer), write)

    def deinit(self) -> None:
        pass
