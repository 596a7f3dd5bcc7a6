"""A port of Adafruit's TCA9548A or PCA9546A, as an I2C bus.

That library's own ports switch inside ``try_lock()`` and ``unlock()``. They wait for the lock for
ever, and keep it if a switch is interrupted.
"""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


class Port:
    def __init__(self, channel: "Any") -> None:
        bus = channel.tca.i2c
        self.bus: Any = Port(bus) if hasattr(bus, "tca") else bus
        self.root: Any = getattr(self.bus, "root", bus)  # the wires that all the ports share
        self.try_lock, self.unlock = self.root.try_lock, self.root.unlock
        self.multiplexer = channel.tca.address
        self.selection = channel.channel_switch

    def writeto(self, address: int, command: bytearray) -> None:
        try:
            self.bus.writeto(self.multiplexer, self.selection)
            self.bus.writeto(address, command)
        finally:
            self.bus.writeto(self.multiplexer, b"\0")

    def writeto_then_readfrom(self, address: int, index: bytearray, reply: bytearray) -> None:
        try:
            self.bus.writeto(self.multiplexer, self.selection)
            self.bus.writeto_then_readfrom(address, index, reply)
        finally:
            self.bus.writeto(self.multiplexer, b"\0")
