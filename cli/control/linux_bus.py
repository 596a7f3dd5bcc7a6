"""``/dev/i2c-N``. Import this only on Linux.

The chips need only SMBus's Read Byte and Write Byte, which every adapter has. Blinka's bus sends
plain I2C, which a PC's adapter refuses, and it needs a board that it knows.
"""

from __future__ import annotations

import ctypes
import fcntl
import os
import struct

# <linux/i2c-dev.h> and <linux/i2c.h>
_I2C_SLAVE, _I2C_SMBUS = 0x0703, 0x0720
_WRITE, _READ, _BYTE_DATA = 0, 1, 2
_CALL, _DATA_SIZE = struct.Struct("BBIP"), 34


class LinuxI2C:
    """What a driver uses of ``busio.I2C``. The kernel sets the clock, and locks each transfer."""

    def __init__(self, number: int) -> None:
        self._file = os.open(f"/dev/i2c-{number}", os.O_RDWR)

    def close(self) -> None:
        os.close(self._file)

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    def writeto(self, address: int, buffer: bytes, **whole: int | None) -> None:
        register, value = buffer
        self._transfer(address, _WRITE, register, value)

    def writeto_then_readfrom(
        self, address: int, out: bytes, into: bytearray, **whole: int | None
    ) -> None:
        into[0] = self._transfer(address, _READ, out[0])

    def _transfer(self, address: int, direction: int, register: int, value: int = 0) -> int:
        data = (ctypes.c_uint8 * _DATA_SIZE)(value)
        fcntl.ioctl(self._file, _I2C_SLAVE, address)  # EBUSY, if a kernel driver has the chip
        call = _CALL.pack(direction, register, _BYTE_DATA, ctypes.addressof(data))
        fcntl.ioctl(self._file, _I2C_SMBUS, call)
        return int(data[0])
