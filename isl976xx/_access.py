"""The one way from a driver to its light, for what is built on the drivers."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .backlight import Backlight


def light_of(backlight: "Backlight") -> "Any":
    return backlight._light  # noqa: SLF001 - so that the light need not be public
