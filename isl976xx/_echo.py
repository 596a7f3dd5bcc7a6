"""Reading what comes back through a chain, for ``ISL97686.measure_chain``."""

MARKER = b"\xd3\x91\x6c\x2b"  # ends in a 1


def _bit(data: "bytes | bytearray", place: int) -> int:
    return data[place >> 3] >> 7 - (place & 7) & 1


def delay_of_marker(echo: bytearray) -> int:
    """How many bits late the marker came, or 0. Only zeros follow it, so it holds the last 1."""
    end = 8 * len(echo)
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
