"""The fields that a driver declares, so that the command keeps no copy of them."""

from __future__ import annotations

from typing import Any

from isl976xx._inspection import Field, fields, is_writable


def settings(backlight: Any) -> dict[str, Field[Any]]:
    """The fields that are members of the driver, by name: in register order, and the ID last."""
    named = [field for found in fields(backlight).values() for field in found if field.name]
    return {f.name: f for f in sorted(named, key=lambda f: not is_writable(backlight, f))}


def by_register(backlight: Any) -> dict[int, list[Field[Any]]]:
    """Every field of the chip, the highest bits first."""
    return {address: list(found) for address, found in fields(backlight).items()}
