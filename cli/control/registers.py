"""Each register with its fields, as the driver declares them."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from . import fields, words


def dump(backlight: Any, options: Namespace) -> None:
    for address, found in fields.by_register(backlight).items():
        value = backlight.read_register(address)
        decoded = " ".join(words.field(field, value) for field in found)
        print(
            f"{address:#04x} {words.REGISTER_TITLES[found[-1].label]:<14} {value:#04x}  {decoded}"
        )
