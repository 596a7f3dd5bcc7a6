"""Spread, decay and the budget, in ints of 31 bits, as a board allocates for every float.

A *fine* level is a zone's level in 32nds.
"""

from array import array

from micropython import const

from .. import clock
from .._ticks import since

FINE_BITS = const(5)
_GLOW_BITS = const(15)  # a glow is a fine level with this many more bits, for slow decays
# The gaps between pictures, in milliseconds: that always count as a stream's, that a stream is
# taken to have until it has shown its own, and that never count.
_SHORT_GAP = const(100)
_FIRST_GAP = const(300)
_LONG_GAP = const(1000)


class Spread:
    def __init__(self, share: float, columns: int, rows: int) -> None:
        self.share = int(share * 0x8000 + 0.5)
        self.columns = columns
        # The brightest of each zone and the two beside it, with a dark row above and below.
        self.across = [0] * (columns * (rows + 2))

    def apply(self, levels: "list[int]") -> None:
        across, columns = self.across, self.columns
        share, start = self.share, 0
        while start < len(levels):
            left = here = levels[start]
            last = start + columns - 1
            for zone in range(start, last):
                right = levels[zone + 1]
                peak = left if left > here else here
                across[zone + columns] = right if right > peak else peak
                left, here = here, right
            across[last + columns] = left if left > here else here
            start += columns
        two_rows = 2 * columns
        for zone in range(len(levels)):
            halo = max(across[zone], across[zone + columns], across[zone + two_rows]) * share >> 15
            if halo > levels[zone]:
                levels[zone] = halo


class Decay:
    """In a stream, zones fall towards each picture for the time since the one before.

    After a pause, that time belongs to the picture that stood on the panel.
    """

    def __init__(self, half_life: float, zones: int) -> None:
        self.half_life = 1000 * half_life
        self.glow = [0] * zones
        self.last_picture = [0] * zones
        self.shown_at = clock.ticks_ms() - _LONG_GAP - 1
        self.last_gap = _FIRST_GAP

    def apply(self, levels: "list[int]") -> None:
        gap = since(self.shown_at)
        self.shown_at = self.shown_at + gap & 0x1FFFFFFF
        paused = gap > min(_LONG_GAP, max(_SHORT_GAP, 2 * self.last_gap))
        self.last_gap = _FIRST_GAP if gap > _LONG_GAP else gap
        # The share of the way that a zone falls, in 15 bits and a shift.
        fall, shift = min(int((1 - 0.5 ** (gap / self.half_life)) * 0x20000000), 0x1FFFFFFF), 14
        while fall >> 15:
            fall, shift = fall >> 1, shift - 1
        glows, last_picture = self.glow, self.last_picture
        goals = last_picture if paused else levels
        for zone in range(len(levels)):
            glow, level = glows[zone], levels[zone]
            way = (glow >> _GLOW_BITS) - goals[zone]
            if way > 0:
                glow -= way * fall >> shift
            last_picture[zone] = level
            if glow >> _GLOW_BITS < level:
                glow = level << _GLOW_BITS
            glows[zone] = glow
            levels[zone] = glow >> _GLOW_BITS


def keep_within(allowed: int, codes: "array[int]", channels: "list[int]") -> None:
    """Dims those channels alike, but keeps the lowest level for every one that is lit."""
    total = lit = 0
    for channel in channels:
        if codes[channel]:
            total += codes[channel]
            lit += 1
    if total > allowed:
        share = int(max(0, allowed - lit) / max(1, total - lit) * 0x100000)
        for channel in channels:
            if codes[channel]:
                codes[channel] = 1 + ((codes[channel] - 1) * share >> 20)
