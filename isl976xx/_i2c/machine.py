"""MicroPython's ``machine.I2C``, with as much of ``busio.I2C``'s API as ``I2CDevice`` uses."""

from micropython import const

from .buffers import part

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_EIO = const(5)
#: What a reply is filled with before a read. No status, control or channel register holds these.
_MARKS = const((0xA5, 0xDA))


class MachineI2C:
    def __init__(self, bus: "Any") -> None:
        if not hasattr(bus, "writeto"):
            raise TypeError("i2c must be a busio.I2C or a machine.I2C, not %r" % (bus,))
        if not hasattr(bus, "readfrom_mem_into") and hasattr(bus, "readfrom_into"):
            from .homemade import WithMemoryReads

            bus = WithMemoryReads(bus)
        self.bus = bus

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    def writeto(
        self, address: int, data: "bytes | bytearray", start: int = 0, end: "int | None" = None
    ) -> None:
        data = part(data, start, end)
        if self.bus.writeto(address, data) != len(data):
            raise OSError(_EIO, "a byte was not acknowledged")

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
        """One call on the port, which no callback can split.

        After a NACK of the register, that call raises nothing, and leaves the reply as it was.
        """
        index, reply = part(index, out_start, out_end), part(reply, in_start, in_end)
        if len(index) != 1:
            raise ValueError("a register's address is one byte, not %d" % len(index))
        register = index[0]
        for mark in _MARKS:
            reply[0] = mark
            self.bus.readfrom_mem_into(address, register, reply)
            if reply[0] != mark:
                return
        raise OSError(_EIO, "the register was not acknowledged")
