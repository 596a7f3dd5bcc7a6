"""The list of parts, as a table to read or as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator

from .parts import Part
from .working import Remark

HEADINGS = (
    *("Reference", "Quantity", "Part", "Value"),
    *("Tolerance", "Voltage", "Current", "Power", "Notes"),
)


def as_csv(parts: Iterable[Part], remarks: Iterable[Remark] = ()) -> bytes:
    """In ASCII, as spreadsheets guess differently at any other encoding.

    A remark is a whole row, of which none is to be bought, so that the file stays one table.
    """
    text = io.StringIO()
    listed = (*parts, *(Part(r.reference, r.kind, "", quantity=0, note=r.text) for r in remarks))
    rows = ((p.reference, p.quantity, p.role, p.value, *p.ratings, p.note) for p in listed)
    csv.writer(text).writerows([HEADINGS, *rows])
    return text.getvalue().encode("ascii")


def as_lines(parts: Iterable[Part]) -> Iterator[str]:
    for part in parts:
        count = f"{part.quantity} x " if part.quantity > 1 else ""
        details = ", ".join(filter(None, (count + part.value, *part.ratings, part.note)))
        yield f"{part.reference:<5}{part.role:<22}{details}"
