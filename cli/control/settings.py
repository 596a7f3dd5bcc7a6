"""The config command, and a chip's settings as a whole, for the service to keep."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from isl976xx import ISL97671, ISL97694A, _inspection

from .. import units
from ..errors import BadInput
from . import fields, light

UNITS = {"short_threshold": "V", "switching_frequency": "Hz"}
#: The ``max_level`` of an ISL97671 whose level sets ``dc_level`` too.
PWM_TIMES_DC = 255 * 255


def config(backlight: Any, options: Namespace) -> None:
    settings = fields.settings(backlight)
    names = list(settings)
    if "resolution" not in settings and hasattr(type(backlight), "resolution"):
        names.insert(1, "resolution")  # the ISL97671's is the driver's own, in no register
    if options.name is None:
        for name in names:
            print(name, _shown(getattr(backlight, name)))
        return
    name = options.name.lower().replace("-", "_")
    if name not in names:
        raise BadInput(f"the {options.chip} has no setting {name!r}: it has {', '.join(names)}")
    if options.value is None:
        print(_shown(getattr(backlight, name)))
        return
    if name not in settings:
        raise BadInput("the ISL97671 stores no resolution: for 16 bits, pass --resolution 16")
    value, turn = _read(name, settings[name], options.value), options.turn
    if value == "dpst" and not backlight.enabled:
        raise BadInput("dpst mode is lost while the light is off: run isl976xx on first")
    if value in light.PIN_MODES and turn.ceiling < 1:
        raise BadInput(f"in {value} mode the PWM pin would pass the service's --ceiling")
    turn.catch_up(backlight)
    try:
        value = _checked(settings[name], value)
        changes_path = name in ("mode", "resolution") and value != getattr(backlight, name)
        if changes_path:
            light.settle(backlight, turn)
        setattr(backlight, name, value)
    except (ValueError, RuntimeError, AttributeError) as error:
        raise BadInput(str(error)) from None
    turn.ask(settings={name: value})
    if not changes_path:
        turn.record(backlight)
        return
    turn.take_level(backlight)
    if value not in light.PIN_MODES:  # the level has been rounded to other steps
        found = backlight.brightness
        allowed = light.within(backlight, turn.ceiling, found)
        turn.ask(brightness=allowed)
        if allowed != found:
            backlight.brightness = allowed


def of(backlight: Any) -> dict[str, Any]:
    """Every setting that can be changed."""
    found = {name: getattr(backlight, name) for name in _writable(backlight)}
    if found.get("mode") == "dpst" and not backlight.enabled:  # as any chip reads after a reset
        found["mode"] = "i2c"
    if backlight.max_level == PWM_TIMES_DC:
        found["dc_level"] = 255
    return found


def checked(backlight: Any, saved: dict[str, Any]) -> dict[str, Any]:
    """The same from a file. It raises unless ``apply()`` will take them."""
    known = _writable(backlight)
    if saved.keys() != known.keys():
        raise ValueError(f"the settings must be {', '.join(known)}")
    found = {name: _checked(field, saved[name]) for name, field in known.items()}
    if found.get("phase_step", 0) * (len(found.get("channels", ())) - 1) > 255:  # FN7631 Eq. 18
        raise ValueError("phase_step is too wide for the channels")
    if found.get("mode") == "direct" and not isinstance(backlight, ISL97671):
        raise ValueError("this chip has no direct mode")
    return found


def apply(backlight: Any, wanted: dict[str, Any]) -> None:
    if "phase_step" in wanted:
        backlight.phase_step = 0  # a wide one would refuse more channels
    for name, value in wanted.items():
        if name != "dc_level" or backlight.resolution != 16:
            setattr(backlight, name, value)


def finest_level(backlight: Any) -> int:
    """The chip's ``max_level`` at its highest resolution."""
    if isinstance(backlight, ISL97671):
        return PWM_TIMES_DC
    return 4095 if isinstance(backlight, ISL97694A) else 255


def _writable(backlight: Any) -> dict[str, _inspection.Field[Any]]:
    found = fields.settings(backlight).items()
    return {name: field for name, field in found if _inspection.is_writable(backlight, field)}


def _checked(field: _inspection.Field[Any], value: Any) -> Any:
    """The value as the driver would give it back."""
    if field.name == "channels":
        for channel in value:
            if type(channel) is not int or not 0 <= channel <= 5:
                raise ValueError(f"a channel must be 0 to 5, not {channel!r}")
        return tuple(sorted(set(value)))
    if field.name == "mode":
        if value not in (*field.values, "direct"):
            raise ValueError(f"mode must be i2c, pwm, dpst or an ISL97671's direct, not {value!r}")
        return value
    return field.decode(field.encode(field.checked(value)))


def _switch(text: str) -> bool:
    for value, spellings in ((True, "on true yes 1"), (False, "off false no 0")):
        if text.lower() in spellings.split():
            return value
    raise BadInput(f"cannot read {text!r} as a switch: write on or off")


def _is_none(text: str) -> bool:
    return text.lower() in ("none", "off")


def _read(name: str, field: _inspection.Field[Any], text: str) -> Any:
    """What the user typed, as the kind of value that the field takes."""
    if name == "channels":
        return () if _is_none(text) else units.channels(text)
    if None in field.values and _is_none(text):
        return None
    if name in UNITS:
        return round(units.quantity(text, UNITS[name]), 6)
    example = field.decode(0)
    if isinstance(example, bool):
        return _switch(text)
    return text.lower() if isinstance(example, str) else units.count(text)


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    text = ",".join(map(str, value)) if isinstance(value, tuple) else str(value).lower()
    return text or "none"
