"""MicroPython's ``framebuf``. It has no font, so text leaves the pixels as they are."""

from __future__ import annotations

import math
from collections.abc import Sequence
from types import ModuleType
from typing import Any

from ..modules import module
from .canvas import FORMATS, Canvas
from .part import InertBoard, Part


class FrameBuffer(Part):
    """No method calls another, as a display's driver overrides them."""

    _inert_name = "a display"

    def __init__(
        self, buffer: Any, width: int, height: int, format: int, stride: int | None = None
    ) -> None:
        self.__canvas = Canvas(buffer, width, height, format, stride)
        self._inert_use()

    def __bytes__(self) -> bytes:
        return bytes(self.__canvas.data)

    def __buffer__(self, flags: int) -> memoryview:
        return self.__canvas.data[:]

    def pixel(self, x: int, y: int, c: int | None = None) -> int | None:
        if c is None:
            return self.__canvas.get(x, y) if self.__canvas.holds(x, y) else None
        self.__canvas.set(x, y, c)
        return None

    def fill(self, c: int) -> None:
        self.__canvas.fill(0, 0, self.__canvas.width, self.__canvas.height, c)

    def fill_rect(self, x: int, y: int, w: int, h: int, c: int) -> None:
        self.__canvas.fill(x, y, w, h, c)

    def hline(self, x: int, y: int, w: int, c: int) -> None:
        self.__canvas.fill(x, y, w, 1, c)

    def vline(self, x: int, y: int, h: int, c: int) -> None:
        self.__canvas.fill(x, y, 1, h, c)

    def rect(self, x: int, y: int, w: int, h: int, c: int, f: bool = False) -> None:
        sides = [(x, y, w, 1), (x, y + h - 1, w, 1), (x, y, 1, h), (x + w - 1, y, 1, h)]
        for area in [(x, y, w, h)] if f else sides:
            self.__canvas.fill(*area, c)

    def line(self, x1: int, y1: int, x2: int, y2: int, c: int) -> None:
        _line(self.__canvas, x1, y1, x2, y2, c)

    def ellipse(
        self, x: int, y: int, xr: int, yr: int, c: int, f: bool = False, m: int = 0b1111
    ) -> None:
        reaches = [round(xr * math.sqrt(1 - (dy / (yr + 0.5)) ** 2)) for dy in range(yr + 1)]
        for dy, (outer, next_outer) in enumerate(zip(reaches, [*reaches[1:], -1])):
            inner = 0 if f else min(outer, next_outer + 1)
            corners = ((inner, -dy), (-outer, -dy), (-outer, dy), (inner, dy))
            for quadrant, (across, down) in enumerate(corners):
                if m >> quadrant & 1:
                    self.__canvas.fill(x + across, y + down, outer - inner + 1, 1, c)

    def poly(self, x: int, y: int, coords: Sequence[int], c: int, f: bool = False) -> None:
        points = [(x + across, y + down) for across, down in zip(coords[::2], coords[1::2])]
        edges = list(zip(points, points[1:] + points[:1]))
        for start, end in edges:
            _line(self.__canvas, *start, *end, c)
        for row in range(self.__canvas.height if f else 0):
            crossings = sorted(
                round(x1 + (row - y1) * (x2 - x1) / (y2 - y1))
                for (x1, y1), (x2, y2) in edges
                if (y1 <= row) != (y2 <= row)
            )
            for left, right in zip(crossings[::2], crossings[1::2]):
                self.__canvas.fill(left, row, right - left + 1, 1, c)

    def text(self, s: str, x: int, y: int, c: int = 1) -> None:
        if not isinstance(s, (str, bytes)):
            raise TypeError(f"can't convert '{type(s).__name__}' object to str implicitly")

    def scroll(self, xstep: int, ystep: int) -> None:
        self.__canvas.paste(self.__canvas, xstep, ystep, -1, None)

    def blit(self, fbuf: Any, x: int, y: int, key: int = -1, palette: Any = None) -> None:
        colours = None if palette is None else self.__canvas_of(palette)
        self.__canvas.paste(self.__canvas_of(fbuf), x, y, key, colours)

    @staticmethod
    def __canvas_of(source: Any) -> Canvas:
        return source.__canvas if isinstance(source, FrameBuffer) else Canvas(*source)  # noqa: SLF001


def _line(canvas: Canvas, x1: int, y1: int, x2: int, y2: int, colour: int) -> None:
    steps = max(abs(x2 - x1), abs(y2 - y1), 1)

    def along(start: int, end: int, step: int) -> int:
        distance = (2 * step * abs(end - start) + steps) // (2 * steps)
        return start + distance if end > start else start - distance

    for step in range(steps + 1):
        canvas.set(along(x1, x2, step), along(y1, y2, step), colour)


def modules(board: InertBoard) -> list[ModuleType]:
    kind = board.fit(FrameBuffer)

    def monochrome(buffer: Any, width: int, height: int, stride: int | None = None) -> FrameBuffer:
        return kind(buffer, width, height, 0, stride)

    formats = {name: number for number, name in enumerate(FORMATS)}
    return [module("framebuf", FrameBuffer=kind, FrameBuffer1=monochrome, MVLSB=0, **formats)]
