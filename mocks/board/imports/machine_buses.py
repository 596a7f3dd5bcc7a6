"""The buses of MicroPython's ``machine``."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...buses.ports import I2CPort, SPIPort
from .machine_pins import Peripheral

_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class _Bus(Peripheral):
    """As on a board, a hardware bus is one object, however often it is made."""

    _SOFT = False

    def __new__(cls, id: Any = 0, *arguments: Any, **keywords: Any) -> Any:
        if cls._SOFT or id == -1 or "wiring" not in vars(cls):  # the last is a program's subclass
            return super().__new__(cls)
        return cls.wiring.machine_buses.setdefault((cls, id), super().__new__(cls))


class I2C(_Bus):
    _freq = 400_000

    def __init__(
        self,
        id: Any = 0,
        scl: Any = None,
        sda: Any = None,
        *,
        freq: int | None = None,
        timeout: int = 0,
    ) -> None:
        if "_port" not in vars(self):
            self._port = I2CPort(self.wiring.bench.i2c)
        self._before_repeated_start = b""
        if freq is None:  # I2C(0) alone fetches the bus as it is
            freq = self._freq if scl is None and sda is None else I2C._freq
        I2C.init(self, freq=freq)

    def init(self, *, scl: Any = None, sda: Any = None, freq: int = 400_000) -> None:
        self._port.set_clock(freq)
        self._freq = freq
        self.wiring.cpu.expect_int("An I2C frequency", freq)

    def deinit(self) -> None:
        pass

    def _transfer(self, address: int, written: bytes, count: int) -> bytes:
        with self.wiring.cpu.busy():
            return self._port.transfer(address, written, count)

    def scan(self) -> list[int]:
        return list(filter(self._port.shows, filter(self._port.answering, range(0x08, 0x78))))

    def writeto(self, address: int, buffer: bytes, stop: bool = True, /) -> int:
        """Returns the acknowledges. Only a NACK of the address raises."""
        self._before_repeated_start = b"" if stop else bytes(buffer)
        try:
            if stop:
                self._transfer(address, bytes(buffer), 0)
        except OSError:
            if not buffer or not self._port.heard:
                raise
            return len(buffer) - 1
        return len(buffer)

    def readfrom(self, address: int, count: int, stop: bool = True, /) -> bytes:
        written, self._before_repeated_start = self._before_repeated_start, b""
        return self._transfer(address, written, count)

    def readfrom_into(self, address: int, buffer: bytearray, stop: bool = True, /) -> None:
        buffer[:] = self.readfrom(address, len(buffer))

    def writevto(self, address: int, vector: Iterable[bytes], stop: bool = True, /) -> int:
        return self.writeto(address, b"".join(map(bytes, vector)), stop)

    def writeto_mem(self, address: int, register: int, buffer: bytes, *, addrsize: int = 8) -> None:
        self.writeto(address, register.to_bytes(addrsize // 8, "big") + bytes(buffer))

    def readfrom_mem(self, address: int, register: int, count: int, *, addrsize: int = 8) -> bytes:
        buffer = bytearray(count)
        I2C.readfrom_mem_into(self, address, register, buffer, addrsize=addrsize)
        return bytes(buffer)

    def readfrom_mem_into(
        self, address: int, register: int, buffer: bytearray, *, addrsize: int = 8
    ) -> None:
        """Only a NACK of the address raises. One of the register leaves the buffer as it was."""
        index = register.to_bytes(addrsize // 8, "big")
        try:
            buffer[:] = self._transfer(address, index, len(buffer))
        except OSError:
            if not self._port.heard:
                raise

    def _by_hand(self, *arguments: object) -> None:
        self.wiring.cpu.refuse("I2C by start(), write(), readinto() and stop()")

    start = stop = write = readinto = _by_hand


class SoftI2C(I2C):
    _SOFT = True


class SPI(_Bus):
    """As on a board, ``init()`` keeps each setting that it is not given."""

    MSB, LSB = 0, 1
    _DEFAULTS = {"polarity": 0, "phase": 0, "bits": 8, "firstbit": MSB}
    _baudrate: float = 0

    def __init__(self, id: Any = 0, baudrate: int = 0, **settings: Any) -> None:
        if "_port" not in vars(self):
            self._port = SPIPort(self.wiring.bench.spi, software=self._SOFT)
        if baudrate or settings or not self._baudrate:  # SPI(0) alone fetches the bus as it is
            self._settings = dict(self._DEFAULTS)
            self._apply(baudrate or 1_000_000, settings)

    def __repr__(self) -> str:
        settings = "".join(f", {name}={value}" for name, value in self._settings.items())
        return f"{'SoftSPI' if self._SOFT else 'SPI'}(baudrate={self._baudrate:.0f}{settings})"

    def init(self, baudrate: int = 0, **settings: Any) -> None:
        if self._SOFT and "bits" in settings:
            self.wiring.cpu.note(
                "SoftSPI.init() was given bits=, for which a board raises TypeError."
            )
        self._apply(baudrate, settings)

    def _apply(self, baudrate: int, settings: dict[str, Any]) -> None:
        self._settings = {name: settings.get(name, old) for name, old in self._settings.items()}
        if baudrate:
            self.wiring.cpu.expect_int("An SPI baudrate", baudrate)
            self._baudrate = self._port.clock_for(baudrate)

    def _transfer(self, written: bytes) -> bytes:
        polarity, phase, bits, firstbit = self._settings.values()
        # Each port packs such words in its own way.
        if bits != 8 and self._port.reaches_chain(len(written), self._baudrate):
            self.wiring.cpu.refuse("SPI to the chain with other than 8 bits")
        order = None if firstbit == self.MSB else _REVERSED
        with self.wiring.cpu.busy():
            sent = bytes(written).translate(order)
            return self._port.transfer(sent, self._baudrate, polarity, phase).translate(order)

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


class SoftSPI(SPI):
    _SOFT = True

    def __init__(self, baudrate: int = 500_000, **settings: Any) -> None:
        super().__init__(-1, baudrate, **settings)
