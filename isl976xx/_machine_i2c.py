"""MicroPython's ``machine.I2C``, with as much of ``busio.I2C``'s API as the drivers use."""

import sys

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_EIO = const(5)
_EINVAL = const(22)


class I2C:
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

    def writeto(self, address: int, command: bytearray) -> None:
        if self.bus.writeto(address, command) != len(command):
            raise OSError(_EIO, "a byte was not acknowledged")

    def writeto_then_readfrom(self, address: int, index: bytearray, reply: bytearray) -> None:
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
