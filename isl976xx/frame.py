"""The layout of the ISL97686's SPI frame."""

from micropython import const

from ._checks import checked_flag, checked_int

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable


class FrameFormat:
    """How a chip's four levels go on the wire.

    **The defaults are an assumption.** FN7953 gives the layout only in its Figure 18, which this
    project has not seen. examples/isl976xx_chain_bringup.py finds your board's.

    :param word_bits: 10, or 16 with the level in the low ten bits
    :param msb_first: the order of the bits in a word
    :param channel_order: each chip's channels, in the order of sending. The farthest chip is first.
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
        if word_bits not in (10, 16):
            raise ValueError("word_bits must be 10 or 16, not %r" % (word_bits,))
        self.word_bits = int(word_bits)
        self.msb_first = checked_flag("msb_first", msb_first)
        self.channel_order = tuple(checked_int("a channel", n, 0, 3) for n in channel_order)
        if sorted(self.channel_order) != [0, 1, 2, 3]:
            raise ValueError("channel_order must hold 0 to 3 once each, not %r" % (channel_order,))
        self.polarity = checked_int("polarity", polarity, 0, 1)
        self.phase = checked_int("phase", phase, 0, 1)

    def __repr__(self) -> str:
        fields = (self.word_bits, self.msb_first, self.channel_order, self.polarity, self.phase)
        return (
            "FrameFormat(word_bits=%d, msb_first=%s, channel_order=%s, polarity=%d, phase=%d)"
            % fields
        )

    def __eq__(self, other: object) -> bool:
        return repr(self) == repr(other)
