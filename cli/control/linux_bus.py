"""Blinka's I2C on a bus that is chosen by its number. Import this only on Linux.

adafruit-extended-bus does the same, but it has no wheel, and pip before 25.3 cannot build it where
setuptools 80 and wheel are installed, as they are in a conda environment.
"""

import threading

import busio
from adafruit_blinka.microcontroller.generic_linux.i2c import I2C


class LinuxI2C(busio.I2C):
    """``/dev/i2c-N``, at the clock that the kernel has set."""

    def __init__(self, number: int) -> None:
        # busio's own constructor wants pins, and a board that Blinka knows.
        self._i2c = I2C(number)
        self._lock = threading.RLock()
