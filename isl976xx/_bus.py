"""What I2C and SPI share: the number of a time-out, and letting go of the lock after an error."""

import sys

from ._types import Any

try:
    from errno import ETIMEDOUT
except ImportError:  # the smallest builds
    ETIMEDOUT = 116 if sys.implementation.name == "circuitpython" else 110  # type: ignore[misc]


def release(bus: "Any") -> None:
    """Unlocks a bus that may not be locked, without hiding the exception that is on its way up."""
    try:
        bus.unlock()
    except ValueError:  # Blinka's, if it is not locked
        pass
