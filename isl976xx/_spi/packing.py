"""Packing the ISL97686's levels into the bytes of a frame."""

from array import array

from ..frame import FrameFormat


def reverse(frame: FrameFormat, levels: "array[int]", words: "array[int]") -> None:
    spare_bits = 16 - frame.word_bits
    for zone in range(len(levels)):
        word = levels[zone]
        word = word >> 1 & 0x5555 | (word & 0x5555) << 1
        word = word >> 2 & 0x3333 | (word & 0x3333) << 2
        word = word >> 4 & 0x0F0F | (word & 0x0F0F) << 4
        words[zone] = (word >> 8 | (word & 0xFF) << 8) >> spare_bits


def pack(frame: FrameFormat, words: "array[int]", out: bytearray) -> None:
    """The farthest chip first. Every value stays a small int, so nothing is allocated."""
    first, second, third, fourth = frame.channel_order
    wide = frame.word_bits == 16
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
            out[at + 1] = (a & 0x03) << 6 | b >> 4
            out[at + 2] = (b & 0x0F) << 4 | c >> 6
            out[at + 3] = (c & 0x3F) << 2 | d >> 8
            out[at + 4] = d & 0xFF
            at += 5
