"""What I2C and SPI share: the number of a time-out, and letting go of the lock after an error."""

import sys

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._types import Bus


try:
    from errno import ETIMEDOUT
except ImportError:  # the smallest builds
    ETIMEDOUT = 116 if sys.implementation.name == "circuitpython" else 110  # type: ignore[misc]


def release(bus: "Bus") -> None:
    """Unlocks a bus that may not be locked, without hiding the exception that is on its way up."""
    try:
        bus.unlock()
    except ValueError:  # Blinka's, if it is not locked
        pass
