"""Puts schemdraw's symbols at given points."""

from __future__ import annotations

import textwrap
from typing import Any

import schemdraw
from schemdraw import elements

from .parts import Part

Point = tuple[float, float]
INK, UNSURE = "black", "#c05000"  # the second for what the datasheet's text does not give
ALARM = "#c00020"  # for a warning
FONT, SIZE = "Arial, sans-serif", 14  # schemdraw turns a lone sans-serif into an unknown "sans"
COLUMNS = 150  # of a paragraph, which is then no wider than the narrowest circuit
NUDGE = 0.1  # how far up and right schemdraw puts a label
_SYMBOLS: dict[str, Any] = {
    "R": elements.Resistor,
    "C": elements.Capacitor,
    "L": elements.Inductor2,
    "D": elements.Schottky,
    "DS": elements.LED,
    "Z": elements.RBox,
}


def caption(part: Part) -> list[str]:
    """Its reference, its value, and the rating that is easiest to get wrong."""
    value = part.value.replace("ohm", "Ω").replace(" u", " µ")
    tolerance, volts, amperes, watts = part.ratings
    rating = {"R": tolerance, "L": amperes}.get(part.reference[0], volts)
    if part.role == "Sense resistor":
        rating = watts
    count = f"{part.quantity} × " if part.quantity > 1 else ""
    return list(filter(None, (part.reference, count + value, rating)))


def _label(at: Point, words: str, align: str, size: int) -> Any:
    label: Any = elements.Label().at((at[0] - NUDGE, at[1] - NUDGE)).theta(0)
    return label.label(words, halign=align, valign="center", fontsize=size, ofst=0)


class Pen:
    def __init__(self) -> None:
        schemdraw.svgconfig.text = "text"  # not outlines, so that it can be searched
        self._drawing = schemdraw.Drawing(canvas="svg", show=False)
        self._drawing.config(bgcolor="white", font=FONT, lw=1.5, margin=1.2)

    def add(self, element: Any, sure: bool = True, color: str = INK) -> Any:
        return self._drawing.add(element.color(color if sure else UNSURE))

    def wire(self, *points: Point, sure: bool = True, style: str = "-") -> None:
        for start, end in zip(points, points[1:]):
            line: Any = elements.Line().endpoints(start, end)
            self.add(line.linestyle(style if sure else "--"), sure)

    def dot(self, at: Point, hollow: bool = False) -> None:
        self.add(elements.Dot(open=hollow).at(at))

    def ground(self, at: Point, power: bool = False, sure: bool = True) -> None:
        symbol = elements.Ground if power else elements.GroundSignal
        self.add(symbol().at(at).theta(0), sure)

    def no_connection(self, at: Point) -> None:
        symbol: Any = elements.NoConnect
        self.add(symbol().at(at).theta(0))

    def symbol(self, kind: str, start: Point, end: Point, sure: bool = True) -> None:
        self.add(_SYMBOLS[kind.rstrip("0123456789")]().endpoints(start, end), sure)

    def text(
        self, at: Point, words: str, align: str = "left", sure: bool = True, size: int = SIZE
    ) -> None:
        self.add(_label(at, words, align, size), sure)

    def lines(self, at: Point, lines: list[str], align: str = "left", sure: bool = True) -> None:
        """Centred on that height."""
        for index, words in enumerate(lines):
            self.text((at[0], at[1] + 0.48 * ((len(lines) - 1) / 2 - index)), words, align, sure)

    def paragraph(self, at: Point, words: str, color: str) -> float:
        """Returns the height of the line after it. An option is never split from its dashes."""
        x, y = at
        for line in textwrap.wrap(words, COLUMNS, break_on_hyphens=False):
            self.add(_label((x, y), line, "left", SIZE), color=color)
            x, y = at[0] + 0.8, y - 0.6
        return y

    def level(self, part: Part, start: Point, end: Point, sure: bool = True) -> None:
        """A part that lies level, under its caption."""
        self.symbol(part.reference, start, end, sure)
        reference, *rest = caption(part)
        middle = ((start[0] + end[0]) / 2, start[1] + 0.65)
        self.text(middle, f"{reference}: {', '.join(rest)}", "center", sure)

    def above(self, part: Part, at: Point, sure: bool = True) -> None:
        """A caption of two lines, where there is no room for one."""
        reference, *rest = caption(part)
        self.lines((at[0], at[1] + 1), [reference, ", ".join(rest)], "center", sure)

    def upright(self, part: Part, x: float, top: float, bottom: float) -> None:
        self.symbol(part.reference, (x, top), (x, bottom))
        self.lines((x + 0.45, (top + bottom) / 2), caption(part))

    def svg(self) -> bytes:
        return self._drawing.get_imagedata("svg")
