"""The ISL97671A, from the first page of FN7709. The rest is assumed from FN7631."""

from __future__ import annotations

from dataclasses import replace

from .isl97671 import ISL97671


class ISL97671A(ISL97671):
    spec = replace(ISL97671.spec, name="ISL97671A", datasheet="FN7709", current_limit=0.050)
    table = dict(ISL97671.table)  # its own, as its ID may well differ
