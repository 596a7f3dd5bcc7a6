"""MicroPython's ``machine.SPI``, with as much of ``busio.SPI``'s API as the driver uses."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


# The keywords of init() that not every port has. It keeps any setting that is left out.
_BITS = const(1)
_FIRSTBIT = const(2)


class MachineSPI:
    def __init__(self, bus: "Any") -> None:
        if not hasattr(bus, "write_readinto"):
            raise TypeError("spi must be a busio.SPI or a machine.SPI, not %r" % (bus,))
        self.bus = bus
        self.msb = getattr(bus, "MSB", 0)  # 1 on the rp2
        self.keywords = _FIRSTBIT if "SoftSPI" in repr(bus) else _FIRSTBIT | _BITS

    @property
    def frequency(self) -> int:
        """The clock, which only the repr shows; or 0."""
        parts = repr(self.bus).split("baudrate=")
        digits = parts[1].split(",")[0].rstrip(")>") if parts[1:] else ""
        return int(digits) if digits.isdigit() else 0

    def try_clock(self, baudrate: int) -> None:
        """Unlike ``configure()``, this leaves the settings of the bus's other users alone."""
        if self.frequency:
            try:
                self.bus.init(baudrate=baudrate)
            except TypeError:  # a home-made bus may need the mode too
                self.configure(baudrate, 0, 0)

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    def configure(self, baudrate: int, polarity: int, phase: int, bits: int = 8) -> None:
        # The calls are written out, because ** allocates.
        bus, msb = self.bus, self.msb
        keywords = self.keywords
        while True:
            try:
                if keywords == _FIRSTBIT | _BITS:
                    bus.init(
                        baudrate=baudrate, polarity=polarity, phase=phase, bits=8, firstbit=msb
                    )
                elif keywords == _FIRSTBIT:
                    bus.init(baudrate=baudrate, polarity=polarity, phase=phase, firstbit=msb)
                elif keywords == _BITS:
                    bus.init(baudrate=baudrate, polarity=polarity, phase=phase, bits=8)
                else:
                    bus.init(baudrate=baudrate, polarity=polarity, phase=phase)
                break
            except (TypeError, ValueError, NotImplementedError):
                if not keywords:
                    raise
                keywords -= 1
        self.keywords = keywords

    def write(self, buffer: "bytes | bytearray") -> None:
        self.bus.write(buffer)

    def write_readinto(self, buffer: "bytes | bytearray", reply: bytearray) -> None:
        self.bus.write_readinto(buffer, reply)
