"""A port of Adafruit's TCA9548A or PCA9546A, as an I2C bus.

That library's own ports switch inside ``try_lock()`` and ``unlock()``. They wait for the lock for
ever, and keep it if a switch is interrupted.
"""

from micropython import const

from .buffers import part

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .._types import I2CBus


class Port:
    """Its methods spell out ``busio.I2C``'s keywords, as ``**keywords`` would allocate."""

    def __init__(self, channel: "Any") -> None:
        bus = channel.tca.i2c
        self.bus: I2CBus = Port(bus) if hasattr(bus, "tca") else bus
        self.root: I2CBus = getattr(self.bus, "root", bus)  # the wires that all the ports share
        self.try_lock, self.unlock = self.root.try_lock, self.root.unlock
        self.multiplexer: int = channel.tca.address
        self.selection: bytearray = channel.channel_switch

    def writeto(
        self, address: int, data: "bytes | bytearray", start: int = 0, end: "int | None" = None
    ) -> None:
        try:
            self.bus.writeto(self.multiplexer, self.selection)
            self.bus.writeto(address, part(data, start, end))
        finally:
            self.bus.writeto(self.multiplexer, b"\0")

    def readfrom_into(
        self, address: int, reply: bytearray, start: int = 0, end: "int | None" = None
    ) -> None:
        try:
            self.bus.writeto(self.multiplexer, self.selection)
            self.bus.readfrom_into(address, part(reply, start, end))
        finally:
            self.bus.writeto(self.multiplexer, b"\0")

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
        try:
            self.bus.writeto(self.multiplexer, self.selection)
            self.bus.writeto_then_readfrom(address, index, reply)
        finally:
            self.bus.writeto(self.multiplexer, b"\0")
