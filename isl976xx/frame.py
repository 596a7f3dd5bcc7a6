"""The layout of the ISL97686's SPI frame, and packing levels into it."""

from micropython import const

from . import _checks

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Iterable


class FrameFormat:
    """How a chip's four levels go on the wire.

    **The defaults are an assumption.** FN7953 gives the layout only in its Figure 18, which this
    project has not seen. examples/isl976xx_chain_bringup.py finds your board's.

    :param word_bits: 10, or 16 with the level in the low ten bits
    :param msb_first: the order of the bits in a word
    :param channel_order: the channels, from 0, in the order of sending
    :param polarity: the clock's idle level
    :param phase: 0 to sample on the clock's first edge, 1 on its second
    """

    def __init__(
        self,
        word_bits: int = 10,
        msb_first: bool = True,
        channel_order: "Iterable[int]" = (3, 2, 1, 0),
        polarity: int = 0,
        phase: int = 0,
    ) -> None:
        self.word_bits = (10, 16)[_checks.choice("word_bits", word_bits, (10, 16))]
        self.msb_first = _checks.flag("msb_first", msb_first)
        self.channel_order = tuple(_checks.whole("a channel", n, 0, 3) for n in channel_order)
        if sorted(self.channel_order) != [0, 1, 2, 3]:
            raise ValueError(f"channel_order must hold 0 to 3 once each, not {channel_order}")
        self.polarity = _checks.whole("polarity", polarity, 0, 1)
        self.phase = _checks.whole("phase", phase, 0, 1)

    def __repr__(self) -> str:
        fields = (self.word_bits, self.msb_first, self.channel_order, self.polarity, self.phase)
        return (
            "FrameFormat(word_bits=%d, msb_first=%s, channel_order=%s, polarity=%d, phase=%d)"
            % fields
        )

    def __eq__(self, other: object) -> bool:
        return repr(self) == repr(other)

    def _reverse(self, levels: "array[int]", words: "array[int]") -> None:
        spare_bits = 16 - self.word_bits
        for zone in range(len(levels)):
            word = levels[zone]
            word = word >> 1 & 0x5555 | (word & 0x5555) << 1
            word = word >> 2 & 0x3333 | (word & 0x3333) << 2
            word = word >> 4 & 0x0F0F | (word & 0x0F0F) << 4
            words[zone] = (word >> 8 | (word & 0xFF) << 8) >> spare_bits

    def _pack(self, words: "array[int]", out: bytearray) -> None:
        """The farthest chip first. Every value stays a small int, so nothing is allocated."""
        first, second, third, fourth = self.channel_order
        wide = self.word_bits == 16
        at = 0
        for chip in range(len(words) - 4, -1, -4):
            a, b = words[chip + first], words[chip + second]
            c, d = words[chip + third], words[chip + fourth]
            if wide:
                out[at], out[at + 1] = a >> 8, a & 0xFF
                out[at + 2], out[at + 3] = b >> 8, b & 0xFF
                out[at + 4], out[at + 5] = c >> 8, c & 0xFF
                out[at + 6], out[at + 7] = d >> 8, d & 0xFF
                at += 8
            else:
                out[at] = a >> 2
                out[at + 1] = (a << 6 | b >> 4) & 0xFF
                out[at + 2] = (b << 4 | c >> 6) & 0xFF
                out[at + 3] = (c << 2 | d >> 8) & 0xFF
                out[at + 4] = d & 0xFF
                at += 5
