"""Changing an I2C chip's path, while the brightness stays."""

from micropython import const

from ._judge import adopt_unless_reset

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from ._i2c import I2CLight


def catch_up(light: "I2CLight") -> None:
    """Takes on another program's changes, ahead of a restore that would undo them."""
    behind, light.behind = light.behind, True
    if not behind and light.in_control():
        adopt_unless_reset(light)


def reroute(light: "I2CLight", max_level: int, switch: "Callable[[float], float]") -> None:
    """:param switch: takes the new path, and turns the old brightness into the new one"""
    light.max_level = max_level  # at once, so that callbacks ask in the scale they will get
    try:
        catch_up(light)
    finally:  # like any change, it is remembered even if the bus fails
        brightness = switch(light.path.wanted() / light.path.max_level)
        light.path.want(light.nearest(brightness))
    light.restore()
