"""Other devices on the I2C bus."""

from __future__ import annotations

from collections import UserDict
from collections.abc import Mapping, Sequence
from typing import Union

from ....bench import Bench
from ....core import checks

#: Each register's byte, or its bytes if it is wider. A sequence starts at register 0.
Registers = Union[Mapping[int, Union[int, bytes]], Sequence[int]]
ADDRESSES = range(0x08, 0x78)


class RegisterFile(UserDict[int, Union[int, bytes]]):
    """Each value is a byte, or ``bytes`` for a wider register."""

    def __setitem__(self, index: int, value: int | bytes) -> None:
        checks.whole("a register's number", index, 0, 0xFFFF)
        if isinstance(value, (bytes, bytearray)) and value:
            self.data[index] = bytes(value)
        else:
            self.data[index] = checks.whole(f"register {index:#04x}", value, 0, 0xFF)  # type: ignore[arg-type]

    def as_bytes(self, index: int) -> bytes:
        value = self.get(index, 0)
        return value if isinstance(value, bytes) else bytes([value])


class Device:
    """A write changes only the registers that it was given, so a reset bit reads as done."""

    def __init__(self, address: int, registers: Registers) -> None:
        self.address, self.registers = address, registers
        self._index = 0

    @property
    def registers(self) -> RegisterFile:
        """A test may change them at any time."""
        return self._registers

    @registers.setter
    def registers(self, registers: Registers) -> None:
        if isinstance(registers, str) or not isinstance(registers, (Mapping, Sequence)):
            raise TypeError(f"registers must be a dict such as {{0x0f: 0x33}}, not {registers!r}")
        pairs = registers.items() if isinstance(registers, Mapping) else enumerate(registers)
        self._registers = RegisterFile(pairs)

    def answers(self, address: int) -> bool:
        return address == self.address

    def exchange(self, written: bytes, count: int, frequency: float) -> bytes:
        registers = self._registers
        index_bytes = 2 if max(registers, default=0) > 0xFF else 1
        if written:
            self._index = int.from_bytes(written[:index_bytes], "big")
        if not registers:
            return bytes(count)
        index, data = self._index, written[index_bytes:]
        while data:
            old = registers.as_bytes(index)
            new = (data + old[len(data) :])[: len(old)]
            if index in registers:
                registers[index] = new if isinstance(registers[index], bytes) else new[0]
            index, data = index + 1, data[len(old) :]
        return b"".join(registers.as_bytes(self._index + step) for step in range(count))[:count]


def add_device(bench: Bench, address: int, registers: Registers | None = None) -> Device:
    if type(address) is not int:
        raise TypeError(f"a device's address must be an int, such as 0x3c, not {address!r}")
    if address not in ADDRESSES:
        raise ValueError(f"a device's address must be 0x08 to 0x77, not {address:#04x}")
    if bench.i2c.occupants(address):
        owner = "the chip" if bench.i2c.has_chip_at(address) else "another device"
        raise ValueError(f"{owner} already has the address {address:#04x}")
    device = Device(address, {} if registers is None else registers)
    bench.i2c.attach(device)
    return device


def fitted(bench: Bench) -> list[int]:
    return [
        address
        for address in ADDRESSES
        if any(isinstance(target, Device) for target in bench.i2c.occupants(address))
    ]
