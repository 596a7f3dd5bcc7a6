"""A port of Adafruit's TCA9548A or PCA9546A, as an I2C bus.

That library's own ports switch inside ``try_lock()`` and ``unlock()``. They wait for the lock for
ever, and keep it if a switch is interrupted.
"""

from .._types import Any


class Port:
    """Its methods spell out ``busio.I2C``'s keywords, as ``**keywords`` would allocate."""

    def __init__(self, channel: "Any") -> None:
        bus = channel.tca.i2c
        self.bus: Any = Port(bus) if hasattr(bus, "tca") else bus
        self.root: Any = getattr(self.bus, "root", bus)  # the wires that all the ports share
        self.try_lock, self.unlock = self.root.try_lock, self.root.unlock
        self.multiplexer = channel.tca.address
        self.selection = channel.channel_switch

    def writeto(self, address: int, data: bytes, start: int = 0, end: "int | None" = None) -> None:
        try:
            self.bus.writeto(self.multiplexer, self.selection)
            self.bus.writeto(address, data, start=start, end=_end(data, end))
        finally:
            self.bus.writeto(self.multiplexer, b"\0")

    def readfrom_into(
        self, address: int, reply: bytearray, start: int = 0, end: "int | None" = None
    ) -> None:
        try:
            self.bus.writeto(self.multiplexer, self.selection)
            self.bus.readfrom_into(address, reply, start=start, end=_end(reply, end))
        finally:
            self.bus.writeto(self.multiplexer, b"\0")

    def writeto_then_readfrom(
        self,
        address: int,
        index: bytes,
        reply: bytearray,
        out_start: int = 0,
        out_end: "int | None" = None,
        in_start: int = 0,
        in_end: "int | None" = None,
    ) -> None:
        try:
            self.bus.writeto(self.multiplexer, self.selection)
            self.bus.writeto_then_readfrom(
                address,
                index,
                reply,
                out_start=out_start,
                out_end=_end(index, out_end),
                in_start=in_start,
                in_end=_end(reply, in_end),
            )
        finally:
            self.bus.writeto(self.multiplexer, b"\0")


def _end(buffer: "bytes | bytearray", end: "int | None") -> int:
    return len(buffer) if end is None else end  # CircuitPython's bus takes no None
