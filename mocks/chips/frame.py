"""How a simulated ISL97686 reads its shift register."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True)
class FrameFormat:
    """The defaults are an assumption: only FN7953's Figure 18 has the real layout.

    A 16-bit word has the level in its low ten bits. ``channel_order`` is the order of sending.
    """

    word_bits: int = 10
    msb_first: bool = True
    channel_order: tuple[int, ...] = (3, 2, 1, 0)
    polarity: int = 0
    phase: int = 0

    def __post_init__(self) -> None:
        if self.word_bits not in (10, 16):
            raise ValueError(f"word_bits must be 10 or 16, not {self.word_bits!r}")
        if sorted(self.channel_order) != [0, 1, 2, 3]:
            raise ValueError(f"channel_order must hold 0 to 3 once each, not {self.channel_order}")
        for name in ("msb_first", "polarity", "phase"):
            if getattr(self, name) not in (0, 1):
                raise ValueError(f"{name} must be 0 or 1, not {getattr(self, name)!r}")

    @classmethod
    def like(cls, other: Any) -> FrameFormat:
        """A copy of anything with these five attributes, such as the driver's FrameFormat."""
        try:
            return cls(*(getattr(other, field.name) for field in fields(cls)))
        except AttributeError:
            raise TypeError(f"frame must be a FrameFormat, not {other!r}") from None

    def decode(self, register: int) -> tuple[int, ...]:
        """Each channel's code. The register's top bit is the one that was sent first."""
        width = self.word_bits
        stream = f"{register:0{4 * width}b}"
        codes = [0] * 4
        for place, channel in enumerate(self.channel_order):
            word = stream[place * width : (place + 1) * width]
            codes[channel] = int(word if self.msb_first else word[::-1], 2) & 0x3FF
        return tuple(codes)
