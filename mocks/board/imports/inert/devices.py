"""Other devices on the I2C bus."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Union

from ....bench import Bench
from ....core import checks

#: Each register's byte, or its bytes if it is wider. A sequence starts at register 0.
Registers = Union[Mapping[int, Union[int, bytes]], Sequence[int]]
ADDRESSES = range(0x08, 0x78)


class Device:
    """A write changes only the registers that it was given, so a reset bit reads as done."""

    def __init__(self, address: int, registers: dict[int, bytes]) -> None:
        self.address, self._registers = address, registers
        self._index_bytes = 2 if max(registers, default=0) > 0xFF else 1
        self._index = 0

    def answers(self, address: int) -> bool:
        return address == self.address

    def exchange(self, written: bytes, count: int, frequency: float) -> bytes:
        registers = self._registers
        if not registers:
            return bytes(count)
        if written:
            self._index = int.from_bytes(written[: self._index_bytes], "big")
        index, data = self._index, written[self._index_bytes :]
        while data:
            old = registers.get(index, b"\0")
            if index in registers:
                registers[index] = (data + old[len(data) :])[: len(old)]
            index, data = index + 1, data[len(old) :]
        read = b"".join(registers.get(self._index + step, b"\0") for step in range(count))
        return read[:count]


def add_device(bench: Bench, address: int, registers: Registers | None = None) -> None:
    if type(address) is not int:
        raise TypeError(f"a device's address must be an int, such as 0x3c, not {address!r}")
    if address not in ADDRESSES:
        raise ValueError(f"a device's address must be 0x08 to 0x77, not {address:#04x}")
    if bench.i2c.occupants(address):
        owner = "the chip" if bench.i2c.has_chip_at(address) else "another device"
        raise ValueError(f"{owner} already has the address {address:#04x}")
    bench.i2c.attach(Device(address, _checked({} if registers is None else registers)))


def _checked(registers: Registers) -> dict[int, bytes]:
    if isinstance(registers, str) or not isinstance(registers, (Mapping, Sequence)):
        raise TypeError(f"registers must be a dict such as {{0x0f: 0x33}}, not {registers!r}")
    checked = {}
    for index, value in (
        registers.items() if isinstance(registers, Mapping) else enumerate(registers)
    ):
        checks.whole("a register's number", index, 0, 0xFFFF)
        if isinstance(value, (bytes, bytearray)) and value:
            checked[index] = bytes(value)
        else:
            checked[index] = bytes([checks.whole(f"register {index:#04x}", value, 0, 0xFF)])  # type: ignore[arg-type]
    return checked


def fitted(bench: Bench) -> list[int]:
    return [
        address
        for address in ADDRESSES
        if any(isinstance(target, Device) for target in bench.i2c.occupants(address))
    ]
