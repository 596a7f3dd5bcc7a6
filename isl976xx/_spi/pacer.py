"""A steady frame rate for a chain, from a clock that counts whole milliseconds."""

from micropython import const

from .. import clock
from .._ticks import since

# Ticks that differ by 4 are the closest that prove a gap of over 1/480 s.
_FASTEST = const(250)


class Pacer:
    """Frame n is due n periods after the first, to the tick, so that no error adds up.

    :param carried: how many frames a second fit on the wire
    """

    def __init__(self, rate: float, carried: int) -> None:
        if rate > carried and carried < _FASTEST:
            raise ValueError(
                "frame_rate can be at most %d for this chain: raise baudrate, or shorten the chain"
                % carried
            )
        if rate > _FASTEST:
            raise ValueError(
                "frame_rate can be at most %d, as the host's clock counts milliseconds" % _FASTEST
            )
        self.millihertz = int(rate * 1000 + 0.5)
        self.last_due = clock.ticks_ms()
        self.gap = 0  # from then to the next frame, in ticks
        self.remainder = 0  # what the gaps have left over, in ticks times millihertz

    def wait(self) -> int:
        """Milliseconds until a frame is due; negative if it is late."""
        return self.gap - since(self.last_due)

    def count_frame(self) -> None:
        if -self.wait() >= self.gap:  # the first, or a stall: a burst would upset the chips' PLL
            self.last_due, self.remainder = clock.ticks_ms(), 0
        else:
            self.last_due = self.last_due + self.gap & 0x1FFFFFFF
        self.remainder += 1_000_000
        self.gap = self.remainder // self.millihertz
        self.remainder %= self.millihertz
