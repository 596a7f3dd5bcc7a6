"""Pixels in a buffer, in each of the layouts of MicroPython's ``framebuf``."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any

#: The formats in the order of their numbers, with the bits of a pixel.
FORMATS = {
    "MONO_VLSB": 1,
    "RGB565": 16,
    "GS4_HMSB": 4,
    "MONO_HLSB": 1,
    "MONO_HMSB": 1,
    "GS2_HMSB": 2,
    "GS8": 8,
}
_VERTICAL = 0
_LEFT_IS_HIGH = (2, 3)  # the formats whose first pixel is at the top of its byte


class Canvas:
    def __init__(
        self, buffer: Any, width: int, height: int, format: int, stride: int | None = None
    ) -> None:
        stride = width if stride is None else stride
        if format not in range(len(FORMATS)):
            raise ValueError("invalid format")
        if not (0 < width <= stride and height > 0):
            raise ValueError("invalid size")
        self.width, self.height, self._format = width, height, format
        self._bits = bits = list(FORMATS.values())[format]
        self._mask = (1 << bits) - 1
        self._stride = stride if format == _VERTICAL else stride + -stride % max(1, 8 // bits)
        self.data = data = memoryview(buffer).cast("B")
        self._cells: Any = data[: len(data) & ~1].cast("H") if bits == 16 else data
        if self._place(width - 1, height - 1)[0] >= len(self._cells):
            raise ValueError("buffer too small")

    def _place(self, x: int, y: int) -> tuple[int, int]:
        """A pixel's cell, and its shift in that."""
        if self._format == _VERTICAL:
            return y // 8 * self._stride + x, y % 8
        if self._bits >= 8:
            return y * self._stride + x, 0
        cell, shift = divmod((y * self._stride + x) * self._bits, 8)
        return cell, 8 - self._bits - shift if self._format in _LEFT_IS_HIGH else shift

    def holds(self, x: int, y: int) -> bool:
        return 0 <= x < self.width and 0 <= y < self.height

    def get(self, x: int, y: int) -> int:
        cell, shift = self._place(x, y)
        return int(self._cells[cell] >> shift & self._mask)

    def set(self, x: int, y: int, colour: int) -> None:
        if self.holds(x, y):
            cell, shift = self._place(x, y)
            kept = self._cells[cell] & ~(self._mask << shift)
            self._cells[cell] = kept | self._fitted(colour) << shift

    def _fitted(self, colour: int) -> int:
        return bool(colour) if self._bits == 1 else colour & self._mask

    def row(self, x: int, y: int, count: int) -> Sequence[int]:
        if self._bits < 8:
            return [self.get(x + step, y) for step in range(count)]
        start = y * self._stride + x
        return array(self._cells.format, self._cells[start : start + count].tobytes())

    def set_row(self, x: int, y: int, colours: Sequence[int]) -> None:
        """A row that is in this canvas's own kind of cell is copied at once."""
        if self._bits >= 8 and getattr(colours, "typecode", None) == self._cells.format:
            start = y * self._stride + x
            self._cells[start : start + len(colours)] = colours
        else:
            for step, colour in enumerate(colours):
                self.set(x + step, y, colour)

    def fill(self, x: int, y: int, width: int, height: int, colour: int) -> None:
        left, count = max(0, x), min(self.width, x + width) - max(0, x)
        rows = range(max(0, y), min(self.height, y + height))
        if count <= 0:
            return
        cell = self._fitted(colour) * (0xFF // self._mask or 1)
        whole = (count, len(rows)) == (self._stride, self.height)
        if whole and not (self._format == _VERTICAL and self.height % 8):
            cells = self._place(self.width - 1, self.height - 1)[0] + 1
            self._cells[:cells] = array(self._cells.format, [cell]) * cells
            return
        colours = array(self._cells.format, [self._fitted(colour)]) * count
        for row in rows:
            self.set_row(left, row, colours)

    def paste(self, source: Canvas, x: int, y: int, key: int, palette: Canvas | None) -> None:
        left, count = max(0, x), min(self.width, x + source.width) - max(0, x)
        rows = range(max(0, y), min(self.height, y + source.height) if count > 0 else 0)
        for row, colours in [(row, source.row(left - x, row - y, count)) for row in rows]:
            if palette:
                colours = [palette.get(colour, 0) for colour in colours]
            if key == -1:
                self.set_row(left, row, colours)
                continue
            for step, colour in enumerate(colours):
                if colour != key:
                    self.set(left + step, row, colour)
