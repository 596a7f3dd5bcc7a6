"""Finding the fields that a driver declares, so that the command keeps no copy of them."""

from __future__ import annotations

import sys
from typing import Any

from isl976xx import _status
from isl976xx._fields import Field
from isl976xx._settings import fields_of
from isl976xx._smbus import IDENTITY


def settings(backlight: Any) -> dict[str, Field]:
    """The fields that are members of the driver, by name: in register order, and the ID last."""
    fields = fields_of(type(backlight))
    return dict(sorted(fields, key=lambda item: (item[1].address == IDENTITY, _place(item[1]))))


def by_register(backlight: Any) -> dict[int, list[Field]]:
    """Every field of the chip, the highest bits first."""
    modules = [sys.modules[kind.__module__] for kind in type(backlight).__mro__]
    if hasattr(backlight, "clear_faults"):
        modules.append(_status)
    members = [member for module in modules for member in vars(module).values()]
    declared = {member for member in members if isinstance(member, Field)}
    registers: dict[int, list[Field]] = {}
    for field in sorted(declared | set(settings(backlight).values()), key=_place):
        registers.setdefault(field.address, []).append(field)
    return registers


def _place(field: Field) -> tuple[int, int]:
    return field.address, -field.lowest_bit
