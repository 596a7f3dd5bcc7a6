"""The commands for the level, and for on and off. Each takes the driver and the options."""

from __future__ import annotations

import sys
import time
from argparse import Namespace
from typing import Any

from isl976xx import _inspection, clock
from isl976xx.dimmer import Dimmer, cie1931, linear

from ..errors import BadInput, Failure
from ..units import Level
from .turns import is_recent

FADE_STEP = 0.01


def _level(backlight: Any) -> int:
    try:
        return int(backlight.level)
    except RuntimeError:
        raise Failure(
            f"the PWM pin sets the level in {backlight.mode} mode: run config mode i2c"
        ) from None


def _curve(options: Namespace) -> Any:
    return cie1931 if options.perceptual else linear


def get(backlight: Any, options: Namespace) -> None:
    print(_level(backlight))


def set_level(backlight: Any, options: Namespace) -> None:
    options.turn.mend_for_watch(backlight)
    _level(backlight)  # fails with the usual fix if the PWM pin sets it
    scale = _inspection.scale(backlight, _curve(options))
    present = _inspection.present_level(backlight)
    lightness = _lightness(backlight, scale, present, options.value)
    if options.floor:
        floor = _lightness(backlight, scale, present, options.floor)
        if options.value.direction < 0:  # a step down never raises the light
            floor = min(floor, scale.lightness_of(present))
        lightness = max(lightness, floor)
    _fade(backlight, lightness, options)
    print(backlight.level)
    if not backlight.enabled:
        print("the backlight is off: the on command lights it", file=sys.stderr)


def _lightness(backlight: Any, scale: Any, present: int, value: Level) -> float:
    (amount, percent, direction), top = value, backlight.max_level
    if percent:
        return float(scale.step(present, None, direction * amount)[1] if direction else amount)
    if direction:
        # A step of linear light, which moves by at least a code that the chip really has.
        change = direction * min(1, amount / top)
        amount = _inspection.scale(backlight, linear).step(present, None, change)[0]
    elif amount > top:
        raise BadInput(f"the level must be 0 to {top}, not {amount}")
    return float(scale.lightness_of(int(amount)))


def _fade(backlight: Any, lightness: float, options: Namespace, switching: Any = None) -> bool:
    """Other commands have their turns between the steps. False if one has taken the level."""
    turn, dimmer = options.turn, Dimmer(backlight, curve=_curve(options))
    dimmer.fade_to(lightness, options.fade)
    while dimmer.fading:
        progress = switching and {**switching, "at": backlight.brightness, "when": time.monotonic()}
        turn.record(backlight, level=True, switching=progress)
        with turn.given_up():
            clock.sleep(FADE_STEP)
        if not (turn.has_the_level and _inspection.level_is_ours(backlight)):
            print("the fade has stopped, as something else has set the level", file=sys.stderr)
            return False
        turn.follow_others(backlight)
        dimmer.update()
    turn.record(backlight, level=True)
    return True


def on(backlight: Any, options: Namespace) -> None:
    options.turn.mend_for_watch(backlight)
    _switch(backlight, options, True)


def off(backlight: Any, options: Namespace) -> None:
    options.turn.mend_for_watch(backlight)
    _switch(backlight, options, False)


def toggle(backlight: Any, options: Namespace) -> None:
    options.turn.mend_for_watch(backlight)
    unfinished = _unfinished(backlight, options)
    under_way = unfinished and is_recent(unfinished["when"], 0.5)
    _switch(backlight, options, not (unfinished["on"] if under_way else backlight.enabled))


def _unfinished(backlight: Any, options: Namespace) -> Any:
    """Another command's fade on or off, if the light is still where that has brought it."""
    switching = options.turn.switching
    by_bus = switching and getattr(backlight, "mode", "i2c") in ("i2c", "dpst")
    return switching if by_bus and abs(backlight.brightness - switching["at"]) < 0.002 else None


def _switch(backlight: Any, options: Namespace, on: bool) -> None:
    unfinished = _unfinished(backlight, options)
    fading = options.fade and (unfinished or on != backlight.enabled)
    if not (fading or unfinished):
        backlight.enabled = on
        options.turn.record(backlight)
        return
    _level(backlight)
    kept = unfinished["kept"] if unfinished else backlight.brightness
    if fading:
        if not backlight.enabled:
            backlight.level = 0
            backlight.enabled = on
        scale = _inspection.scale(backlight, _curve(options))
        goal = scale.lightness_of(round(kept * backlight.max_level)) if on else 0
        if not _fade(backlight, goal, options, {"on": on, "kept": kept}):
            return
    if not on:
        backlight.enabled = False
    backlight.brightness = kept
    backlight.enabled = on
    options.turn.record(backlight, level=True)
