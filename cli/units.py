"""Numbers as engineers type them. What is ambiguous is refused."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from isl976xx_mocks.core import quantities

from .errors import BadInput

PREFIXES, SPELLINGS, EXAMPLES = quantities.PREFIXES, quantities.SPELLINGS, quantities.EXAMPLES
#: What parts two ends: a sign that follows the first, or else a space before the second.
_BETWEEN = re.compile(
    r"(?<=[^\s.eE])\s*(?:--?|to|TO|\.\.\.?|…|[~:;/]|,\s)\s*(?=[-+\d.])|(?<=\S)\s+(?=[+\d])"
)


@contextmanager
def _as_bad_input() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise BadInput(str(error)) from None


def quantity(text: str, unit: str) -> float:
    """In SI units, such as 20mA or 4k7."""
    with _as_bad_input():
        return quantities.quantity(text, unit)


def span(text: str, unit: str) -> tuple[float, float]:
    """The two ends of 9-16, 9V to 16V, 9..16, 9~16, 9:16 or 12V +/-10%. One value is both."""
    text = text.strip().replace("\u2212", "-").replace("\u2013", "-").replace("\u2014", "-")
    middle, *margins = re.split(r"±|\+/?-", text)
    if len(margins) == 1:
        value, margin = quantity(middle, unit), margins[0]
        by = abs(value) * quantity(margin, "%") / 100 if "%" in margin else quantity(margin, unit)
        return value - abs(by), value + abs(by)
    pair = re.fullmatch(r"(\d+),([1-9]\d)\D*", text)
    if pair and 4 < int(pair[1]) < int(pair[2]):  # 3,25 is a V_F, but 12,24 may be two supplies
        raise BadInput(f"{text!r} is ambiguous: write {pair[1]}.{pair[2]} or {pair[1]}-{pair[2]}")
    ends = _BETWEEN.split(text, maxsplit=1)
    if len(ends) == 1:
        return quantity(text, unit), quantity(text, unit)
    first, last = ends
    if re.fullmatch(rf"[+-]?{quantities.NUMBER}", first):  # 2900-3400mV gives its unit once
        first += re.sub(r"^[\d\s.,+-]+(.*\d)?", "", last)
    try:
        low, high = sorted((quantity(first, unit), quantity(last, unit)))
    except BadInput:
        raise BadInput(f"cannot read {text!r} as a range of {unit}: write it like 9-16") from None
    return low, high


def count(text: str) -> int:
    """A whole number, in decimal or with 0x."""
    if not re.fullmatch(r"[0-9]+|0[xX][0-9a-fA-F]+", text.strip()):
        raise BadInput(f"cannot read {text!r} as a whole number")
    with _as_bad_input():
        return int(quantities.sane(int(text.strip()[:40], 16 if "x" in text.lower() else 10), text))


def bus(text: str) -> int:
    """3, i2c-3, /dev/i2c-3, or a link to that."""
    name = os.path.realpath(text.strip()) if "/" in text else text.strip()
    found = re.fullmatch(r"(?:/dev/)?i2c[-/]?([0-9]+)", name.lower())
    try:
        return count(found[1] if found else text)
    except BadInput:
        raise BadInput(
            f"cannot read {text!r} as a bus: write a whole number, or /dev/i2c-3"
        ) from None


def channels(text: str) -> list[int]:
    """0,1,2, 0-3, or 0-2,5."""
    found: list[int] = []
    for part in re.split(r"\s*,\s*|(?<=\d)\s+(?=\d)", text.strip()):
        ends = [count(end) for end in re.split(r"(?<=.)(?:[-\u2013]|\.\.)", part, maxsplit=1)]
        if ends[0] > ends[-1]:
            raise BadInput(f"the range {part!r} runs backwards: write {ends[-1]}-{ends[0]}")
        found += range(ends[0], min(ends[-1], ends[0] + 8) + 1)  # no chip has more
    return found


def address(text: str) -> int:
    """0x2c, 2C, 2Ch, or 44."""
    found = re.fullmatch(r"(0x)?([0-9a-f]{1,2})(h)?", text.strip().lower())
    if not found:
        raise BadInput(f"cannot read {text!r} as an address: write it like 0x2c")
    if found[0] in ("44", "45"):
        return int(found[0])
    value = int(found[2], 16)
    if 0x58 <= value <= 0x5B:
        raise BadInput(f"{value:#x} is the datasheet's 8-bit address: use {value >> 1:#x}")
    if found[0].isdigit():
        raise BadInput(f"the address {text!r} is ambiguous: write it in hex, like 0x2c")
    return value


class Level(NamedTuple):
    amount: float  # a share of full, if percent
    percent: bool
    direction: int  # 0 for "to", else the sign of "by"


def level(text: str) -> Level:
    """As brightnessctl: 128, 50%, +10%, 10%+, 10%-, +8 or 8-."""
    found = re.fullmatch(rf"(\+?)\s*(0[xX]\w+|{quantities.NUMBER})\s*(%?)\s*([+-]?)", text.strip())
    if not found or (found[1] and found[5]):
        raise BadInput(f"cannot read {text!r} as a level: write 128, 50%, +10% or 10%-")
    direction = -1 if found[5] == "-" else 1 if found[1] or found[5] else 0
    if not found[4]:
        if found[3] and not found[3].isdigit():
            raise BadInput(f"{text!r} is ambiguous: write a whole level, or a percentage like 50%")
        return Level(count(found[2]), False, direction)
    share = quantity(f"{found[2]}%", "%") / 100
    if share > 1:
        raise BadInput(f"{text!r} is over 100%")
    return Level(share, True, direction)


def engineering(value: float, unit: str, figures: int = 3) -> str:
    """With a prefix: 20.5 kohm."""
    value = float(f"{value:.{figures}g}")
    for prefix, power in (("M", 6), ("k", 3), ("", 0), ("m", -3), ("u", -6), ("n", -9), ("p", -12)):
        if abs(value) >= float(f"1e{power}"):
            return f"{value / 10.0**power:.{figures}g} {prefix}{unit}"
    return f"0 {unit}"
