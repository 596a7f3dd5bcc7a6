"""A number and its unit, as engineers type them. What is ambiguous raises ``ValueError``."""

from __future__ import annotations

import re

PREFIXES = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "": 0, "k": 3, "K": 3, "M": 6}
SPELLINGS = {"ohm": ("ohms", "ohm", "ω", "r"), "C": ("°c", "c"), "s": ("sec", "s")}
EXAMPLES = {
    "A": "20mA",
    "V": "3.2V",
    "Hz": "200Hz or 1.2MHz",
    "ohm": "4k7, 1M or 5mohm",
    "H": "10uH",
    "F": "4.7uF",
    "s": "1.5 or 500ms",
    "C": "25",
    "%": "1%",
}
NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"


def quantity(text: str, unit: str) -> float:
    """In SI units: 20mA, 20 mA, 0.02A, 4k7, 3V3, 1kHz, 3,2 or 1e6."""
    unclear = ValueError(f"cannot read {text!r} as {unit}: write it like {EXAMPLES[unit]}")
    found = re.fullmatch(rf"([+-]?){NUMBER}([eE][+-]?\d\d?)?\s*(\D*?)(\d*)\s*(\D*)", text.strip())
    if not found:
        raise unclear
    sign, digits, exponent, infix, decimals, suffix = found.groups()
    if decimals:  # 4k7: a letter in place of the point
        if not infix.isalpha() or not digits.isdigit() or exponent:
            raise unclear
        digits += f".{decimals}"
    prefix = letters = (infix + suffix).replace(" ", "")
    for spelling in SPELLINGS.get(unit, (unit.lower(),)):
        if letters.lower().endswith(spelling):
            prefix = letters[: -len(spelling)]
            break
    if prefix not in PREFIXES or (prefix and unit in ("%", "C")):
        raise unclear
    mistaken = {"Hz": prefix == "m", "ohm": letters == "m"}.get(unit, prefix == "M")
    if mistaken:
        raise ValueError(
            f"{text!r} is ambiguous, as m is milli and M mega: write it like {EXAMPLES[unit]}"
        )
    if unit == "s" and (letters == "m" or (decimals and prefix == "m")):
        raise ValueError(
            f"{text!r} is ambiguous, as m is milli or minutes: write it like {EXAMPLES[unit]}"
        )
    if not letters and unit in ("A", "H", "F", "%"):
        raise ValueError(f"{text!r} is ambiguous without a unit: write it like {EXAMPLES[unit]}")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        either = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        raise ValueError(f"{text!r} is ambiguous: write {either}")
    power = PREFIXES[prefix] + int(exponent[1:] if exponent else 0)
    return sane(float(f"{sign}{digits.replace(',', '.')}e{power}"), text)


def sane(value: float, text: str) -> float:
    if value and not 1e-15 <= abs(value) <= 1e12:
        raise ValueError(f"{text[:20]!r} is out of all range")
    return value
