"""MicroPython's ``machine.SPI``, with as much of ``busio.SPI``'s API as the driver uses."""

from .._types import Any


class MachineSPI:
    def __init__(self, bus: "Any") -> None:
        if not hasattr(bus, "write_readinto"):
            raise TypeError("spi must be a busio.SPI or a machine.SPI, not %r" % (bus,))
        self.bus = bus

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    def configure(self, baudrate: int, polarity: int, phase: int, bits: int = 8) -> None:
        self.bus.init(baudrate=baudrate, polarity=polarity, phase=phase)  # SoftSPI has no bits=

    def write(self, buffer: bytes) -> None:
        self.bus.write(buffer)

    def write_readinto(self, buffer: bytes, reply: bytearray) -> None:
        self.bus.write_readinto(buffer, reply)
