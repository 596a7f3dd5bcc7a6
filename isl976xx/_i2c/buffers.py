"""For the adapters, which get ``start=`` and ``end=`` from ``I2CDevice``."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


def part(buffer: "Any", start: int, end: "int | None") -> "Any":
    """The drivers pass whole buffers, which need no slice and so allocate nothing."""
    whole = not start and (end is None or end == len(buffer))
    return buffer if whole else memoryview(buffer)[start:end]
