"""MicroPython's ``machine.I2C``, with as much of ``busio.I2C``'s API as ``I2CDevice`` uses."""

import sys

from micropython import const

from .._types import Any

_EIO = const(5)
_EINVAL = const(22)


class MachineI2C:
    def __init__(self, bus: "Any") -> None:
        if not hasattr(bus, "writeto"):
            raise TypeError("i2c must be a busio.I2C or a machine.I2C, not %r" % (bus,))
        self.bus = bus
        # readfrom_mem_into() hides a NACK of the register, so it is kept for the buses that cannot
        # leave out a STOP. Most refuse to; the ESP32's hardware bus may ignore the request.
        self.always_stops = sys.platform == "esp32" and "SoftI2C" not in str(type(bus))

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    def writeto(self, address: int, data: bytes, start: int = 0, end: "int | None" = None) -> None:
        data = _part(data, start, end)
        if self.bus.writeto(address, data) != len(data):
            raise OSError(_EIO, "a byte was not acknowledged")

    def readfrom_into(
        self, address: int, reply: bytearray, start: int = 0, end: "int | None" = None
    ) -> None:
        self.bus.readfrom_into(address, _part(reply, start, end))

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
        index, reply = _part(index, out_start, out_end), _part(reply, in_start, in_end)
        if not self.always_stops:
            try:
                acknowledged = self.bus.writeto(address, index, False)
            except (ValueError, OSError) as error:  # alif's refusal, and zephyr's
                if isinstance(error, OSError) and error.args[:1] != (_EINVAL,):
                    raise
                self.always_stops = True
        if self.always_stops:
            self.bus.readfrom_mem_into(address, index[0], reply)
        elif acknowledged == len(index):
            self.bus.readfrom_into(address, reply)
        else:
            self.bus.writeto(address, b"")  # for the STOP that frees the bus
            raise OSError(_EIO, "the register was not acknowledged")


def _part(buffer: "Any", start: int, end: "int | None") -> "Any":
    """The drivers pass whole buffers, which need no slice and so allocate nothing."""
    whole = not start and (end is None or end == len(buffer))
    return buffer if whole else memoryview(buffer)[start:end]
