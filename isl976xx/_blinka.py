"""On CPython, loads Adafruit's bus devices without making Blinka look for a board.

They import ``busio`` and ``digitalio`` only for their annotations. Blinka then wants the board's
GPIO library, and raises without it, although no GPIO may ever be used.
"""

import sys


class _Types:
    """Stands in for those modules, and for the slow one that has the buffers' types."""

    I2C = SPI = DigitalInOut = ReadableBuffer = WriteableBuffer = object


_absent = {"busio", "digitalio", "circuitpython_typing"} - set(sys.modules)
try:
    for _name in _absent:
        sys.modules[_name] = _Types  # type: ignore[assignment]
    import adafruit_bus_device.i2c_device
    import adafruit_bus_device.spi_device  # noqa: F401
except (ImportError, NameError):
    pass  # another version of them: a driver will import it in the usual way
finally:
    for _name in _absent:
        sys.modules.pop(_name, None)
