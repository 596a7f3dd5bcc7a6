"""The one way from a driver to its light, for what is built on the drivers."""

from micropython import const

from ._light import this_thread

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ._light import Light
    from .backlight import Backlight


def light_of(backlight: "Backlight") -> "Any":
    return backlight._light  # noqa: SLF001 - so that the light need not be public


def is_interrupted(light: "Light") -> bool:
    """Whether this is a callback, in the middle of a call on the light's bus."""
    return light.gate.owner == this_thread()


def change(light: "Light", action: "Callable[[Any], Any]") -> "Any":
    """Runs ``action(light)`` now; or, from such a callback, as the interrupted call ends."""
    if not is_interrupted(light):
        return light.call(action)
    errands = light.errands = light.errands or []
    if light.next_level is not None:  # that was asked for first, so it goes first
        errands.append(_setter(light.next_level / light.next_scale))
        light.next_level = None
    if action in errands:
        errands.remove(action)
    errands.append(action)
    if light not in light.gate.waiting:
        light.gate.waiting.append(light)
    return None


def _setter(brightness: float) -> "Callable[[Light], None]":
    """Apart from ``change()``, which would allocate on every call if it held the closure."""
    return lambda light: light.set_brightness(brightness)
