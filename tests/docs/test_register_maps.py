"""The register maps on the chips' pages say what the drivers' fields declare."""

import re
from operator import attrgetter

import pytest

from isl976xx_cli.control import fields

from helpers.rigs import RIGS, ROOT

PAGES = {"71": "isl97671-isl97677", "77": "isl97671-isl97677", "94a-12": "isl9769x"}


def documented(page, chip):
    """Each row as (register, default, mask, label), with the members that it names."""
    section = (ROOT / f"docs/{page}.md").read_text().split("## Registers")[1].split("\n## ")[0]
    for row in re.findall(r"^\|(.*)\|$", section, re.M)[2:]:
        *start, bits, label, chips, members = (cell.strip() for cell in row.split("|"))
        if any(start):
            register, default = (int(cell, 16) for cell in start)
        high, _, low = bits.partition(":")
        mask = sum(1 << bit for bit in range(int(low or high), int(high) + 1))
        if chips in ("Both", chip):
            yield (register, default, mask, label), re.findall(r"`([\w.]+)", members)


@pytest.mark.parametrize("name", PAGES)
def test_a_register_map_matches_the_fields(bench, name):
    backlight = RIGS[name](bench).backlight
    table = backlight._registers.layout.table
    rows = dict(documented(PAGES[name], type(backlight).__name__))

    def row(field):
        return field.address, table[field.address][0], field.bit_mask, field.label

    assert list(rows) == [row(f) for found in fields.by_register(backlight).values() for f in found]
    for setting, field in fields.settings(backlight).items():
        assert setting in rows[row(field)]
    for member in (member for members in rows.values() for member in members):
        assert attrgetter(member)(backlight) is not None
