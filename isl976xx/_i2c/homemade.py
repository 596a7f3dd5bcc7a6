"""Buses that have less than ``busio.I2C`` or ``machine.I2C``, such as a test's fake."""

from micropython import const

from .buffers import part

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .._types import I2CBus


class WholeBuffers:
    """Passes slices to a bus whose methods take no ``start=`` or ``end=``, as I2CDevice's do."""

    def __init__(self, bus: "I2CBus") -> None:
        self.bus = bus
        self.try_lock, self.unlock = bus.try_lock, bus.unlock

    def writeto(
        self, address: int, data: "bytes | bytearray", start: int = 0, end: "int | None" = None
    ) -> None:
        self.bus.writeto(address, part(data, start, end))

    def readfrom_into(
        self, address: int, reply: bytearray, start: int = 0, end: "int | None" = None
    ) -> None:
        self.bus.readfrom_into(address, part(reply, start, end))

    def writeto_then_readfrom(
        self,
        address: int,
        index: bytearray,
        reply: bytearray,
        out_start: int = 0,
        out_end: "int | None" = None,
        in_start: int = 0,
        in_end: "int | None" = None,
    ) -> None:
        index, reply = part(index, out_start, out_end), part(reply, in_start, in_end)
        self.bus.writeto_then_readfrom(address, index, reply)


class WithMemoryReads:
    """Adds ``readfrom_mem_into`` to a ``machine``-like bus that has only plain transfers."""

    def __init__(self, bus: "Any") -> None:
        self.bus = bus
        self.writeto, self.readfrom_into = bus.writeto, bus.readfrom_into
        self.index = bytearray(1)

    def readfrom_mem_into(self, address: int, register: int, reply: bytearray) -> None:
        """Like the real one, it leaves the reply as it was after a NACK of the register."""
        self.index[0] = register
        if self.bus.writeto(address, self.index, False) == 1:
            self.bus.readfrom_into(address, reply)
        else:
            self.bus.writeto(address, b"")  # for the STOP that frees the bus
