"""The list of parts, as a table to read or as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator

from .parts import Part

HEADINGS = (
    *("Reference", "Quantity", "Part", "Value"),
    *("Tolerance", "Voltage", "Current", "Power", "Notes"),
)


def as_csv(parts: Iterable[Part]) -> bytes:
    """In ASCII, as spreadsheets guess differently at any other encoding."""
    text = io.StringIO()
    rows = ((p.reference, p.quantity, p.role, p.value, *p.ratings, p.note) for p in parts)
    csv.writer(text).writerows([HEADINGS, *rows])
    return text.getvalue().encode("ascii")


def as_lines(parts: Iterable[Part]) -> Iterator[str]:
    for part in parts:
        count = f"{part.quantity} x " if part.quantity > 1 else ""
        details = ", ".join(filter(None, (count + part.value, *part.ratings, part.note)))
        yield f"{part.reference:<5}{part.role:<22}{details}"
