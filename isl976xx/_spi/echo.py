"""Reading what comes back through a chain, for ``ISL97686.measure_chain``."""

from micropython import const

from .. import clock
from .wire import Wire

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._types import SPIBus

MARKER = b"\xd3\x91\x6c\x2b"  # ends in a 1
_LONGEST_CHAIN = const(4096)  # bytes, which is also the longest transfer of Linux's spidev
_USUAL_CHAIN = const(320)  # 64 chips of 10 bits, in 7 ms


def measure(wire: Wire, picture: bytearray, max_chips: int) -> int:
    """Sends a marker and then zeros, and counts the bits until the marker comes back."""
    slack = len(MARKER) + 1
    heard = max(min(8 * max_chips + slack, _LONGEST_CHAIN), len(picture) + slack)
    # The kernel latches every transfer, so there the marker had better leave a longer chain too.
    size = max(heard, _USUAL_CHAIN) if wire.cs is None else heard
    probe, echo = bytearray(size), bytearray(size)
    probe[: len(MARKER)] = MARKER

    def flush(spi: "SPIBus", picture: bytearray) -> None:
        """For when the marker may still be in the chain."""
        zeros = bytes(_LONGEST_CHAIN if wire.cs is None else 64)
        clock.sleep(0.004)
        for _ in range(_LONGEST_CHAIN // len(zeros)):
            spi.write(zeros)
        clock.sleep(0.004)
        spi.write(picture)

    def exchange(spi: "SPIBus", picture: bytearray) -> int:
        try:
            spi.write_readinto(probe, echo)
            bits = delay_of_marker(echo, heard)
            if bits:
                clock.sleep(0.004)
                spi.write(first_bits(echo, bits))
            else:
                flush(spi, picture)
        except BaseException:  # Ctrl-C too, even in the first flush
            flush(spi, picture)
            raise
        return bits

    clock.sleep(0.004)  # the wire's pacing allows only for frames of the chain's own length
    bits = wire.select(exchange, picture)
    if not bits:
        raise RuntimeError(
            "nothing came back: the chain may be longer than max_chips=%d; "
            "if not, wire the last chip's SDO to MISO, and EN high" % max_chips
        )
    return bits


def _bit(data: "bytes | bytearray", place: int) -> int:
    return data[place >> 3] >> 7 - (place & 7) & 1


def delay_of_marker(echo: bytearray, size: int) -> int:
    """How many bits late the marker came, or 0. Only zeros follow it, so it holds the last 1."""
    end = 8 * size
    while end and not _bit(echo, end - 1):
        end -= 1 if echo[end - 1 >> 3] else 8
    start = end - 8 * len(MARKER)
    found = start > 0 and all(_bit(echo, start + n) == _bit(MARKER, n) for n in range(end - start))
    return start if found else 0


def first_bits(echo: bytearray, bits: int) -> bytearray:
    """What the chain held, padded in front to whole bytes."""
    held, previous = bytearray((bits + 7) // 8), 0
    for place in range(len(held)):
        held[place] = (previous << 8 | echo[place]) >> (-bits % 8) & 0xFF
        previous = echo[place]
    return held
