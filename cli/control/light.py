"""The commands for the level, and for on and off. Each takes the driver and the options."""

from __future__ import annotations

import sys
import time
from argparse import Namespace
from typing import Any

from isl976xx import _inspection
from isl976xx.dimmer import Dimmer, cie1931, linear

from ..errors import BadInput, Failure
from ..units import Level
from .turns import Detour, Turn

FADE_STEP = 0.01
PIN_MODES = ("pwm", "direct")


def get(backlight: Any, options: Namespace) -> None:
    if options.perceptual and not options.percent:
        raise BadInput("get --perceptual needs --percent, as a level has no curve")
    level = _level(backlight)
    print(f"{_percent(_scale(backlight, options), level):g}" if options.percent else level)


def set_level(backlight: Any, options: Namespace) -> None:
    turn = options.turn
    turn.catch_up(backlight)
    _level(backlight)  # fails with the usual fix if the PWM pin sets it
    detour, start = _detour(backlight, turn), _inspection.present_level(backlight)
    if detour and (detour.reason == "idle" or turn.is_under_way(detour)):
        start = round(detour.brightness * backlight.max_level)
    level = _level_for(backlight, options, options.value, start)
    if options.floor:
        floor = _level_for(backlight, options, options.floor, start)
        # A step down never raises the light.
        level = max(level, min(floor, start) if options.value.direction < 0 else floor)
    if detour and detour.reason == "off" and backlight.enabled:
        turn.ask(on=True)  # as this ends the fade
    _go(backlight, options, "set", level / backlight.max_level, options.fade)
    print(backlight.level)
    if not backlight.enabled:
        print("the backlight is off: the on command lights it", file=sys.stderr)


def on(backlight: Any, options: Namespace) -> None:
    options.turn.catch_up(backlight)
    switch(backlight, options, True)


def off(backlight: Any, options: Namespace) -> None:
    options.turn.catch_up(backlight)
    switch(backlight, options, False)


def toggle(backlight: Any, options: Namespace) -> None:
    options.turn.catch_up(backlight)
    switch(backlight, options, not _is_to_stay_on(backlight, options.turn))


def idle(backlight: Any, options: Namespace) -> None:
    turn = options.turn
    turn.catch_up(backlight)
    present, kept = _level(backlight), last_asked(backlight, turn)
    level = _level_for(backlight, options, options.value, present)
    level = min(level, present, round(kept * backlight.max_level))
    if _is_to_stay_on(backlight, turn):
        turn.ask(idle=level / backlight.max_level)
        _fade(backlight, options, Detour("idle", kept), level, options.fade)


def resume(backlight: Any, options: Namespace) -> None:
    options.turn.catch_up(backlight)
    detour = _detour(backlight, options.turn)
    if detour and detour.reason == "idle":
        _go(backlight, options, "set", detour.brightness, options.fade)


def switch(backlight: Any, options: Namespace, on: bool, brightness: float | None = None) -> None:
    """:param brightness: None keeps the one that was last asked for"""
    turn, was_on = options.turn, backlight.enabled
    detour = _detour(backlight, turn)
    moves = brightness is not None or (detour and detour.reason != "set")
    seconds = options.fade if (on or was_on) and (moves or on != was_on) else 0
    if not (moves or seconds):
        turn.ask(on=on)
        backlight.enabled = on
        turn.record(backlight)
        return
    _level(backlight)
    if brightness is None:
        brightness = last_asked(backlight, turn)
    _go(backlight, options, "on" if on else "off", brightness, seconds)


def last_asked(backlight: Any, turn: Turn) -> float:
    """The brightness, apart from any fade or idling."""
    detour = _detour(backlight, turn)
    return detour.brightness if detour else float(backlight.brightness)


def arrive(backlight: Any, turn: Turn, detour: Detour) -> None:
    """Ends a detour at what was asked for."""
    turn.take_level(backlight, Detour(detour.reason, detour.brightness))
    if detour.reason == "off":
        backlight.enabled = False
    backlight.brightness = detour.brightness
    if detour.reason == "on":
        backlight.enabled = True
    turn.take_level(backlight)


def settle(backlight: Any, turn: Turn) -> None:
    """Ends at once whatever fade or idling there is."""
    detour = _detour(backlight, turn)
    if detour:
        arrive(backlight, turn, detour)


def within(backlight: Any, ceiling: float, brightness: float) -> float:
    """The brightness, or the highest that the chip really has under the ceiling."""
    limit = max(1, int(ceiling * backlight.max_level + 1e-6))
    highest = _inspection.scale(backlight, linear).below(limit + 1)
    return float(min(brightness, highest / backlight.max_level)) if ceiling < 1 else brightness


def _level(backlight: Any) -> int:
    try:
        return int(backlight.level)
    except RuntimeError:
        raise Failure(
            f"the PWM pin sets the level in {backlight.mode} mode: run config mode i2c"
        ) from None


def _curve(options: Namespace) -> Any:
    return cie1931 if options.perceptual else linear


def _scale(backlight: Any, options: Namespace) -> Any:
    return _inspection.scale(backlight, _curve(options))


def _percent(scale: Any, level: int) -> float:
    """The shortest number that ``set`` turns into this level."""
    exact = 100 * float(scale.lightness_of(level))
    rounded = (round(exact, digits) for digits in range(5))
    return next((number for number in rounded if scale.level_at(number / 100) == level), exact)


def _level_for(backlight: Any, options: Namespace, value: Level, start: int) -> int:
    (amount, percent, direction), top = value, backlight.max_level
    scale = _scale(backlight, options) if percent else _inspection.scale(backlight, linear)
    if amount > top and not direction:
        raise BadInput(f"the level must be 0 to {top}, not {amount}")
    share = amount if percent else min(1, amount / top)
    # A step moves by at least a code that the chip really has.
    return int(
        scale.step(start, None, direction * share)[0] if direction else scale.level_at(share)
    )


def _detour(backlight: Any, turn: Turn) -> Detour | None:
    """The last on record, if the light is still where that has brought it."""
    detour = turn.detour
    if not detour or getattr(backlight, "mode", "i2c") in PIN_MODES:
        return None
    if detour.reason == "set" and not turn.is_under_way(detour):
        return None
    shown = _inspection.present_level(backlight) / backlight.max_level
    return detour if detour.shown is None or abs(shown - detour.shown) < 0.002 else None


def _is_to_stay_on(backlight: Any, turn: Turn) -> bool:
    detour = _detour(backlight, turn)
    going_off = detour and detour.reason == "off" and turn.is_under_way(detour)
    return backlight.enabled and not going_off


def _go(backlight: Any, options: Namespace, reason: str, brightness: float, seconds: float) -> None:
    detour = Detour(reason, within(backlight, options.turn.ceiling, brightness))
    switched = {} if reason == "set" else {"on": reason == "on"}
    options.turn.ask(brightness=detour.brightness, **switched)
    level = 0 if reason == "off" else round(detour.brightness * backlight.max_level)
    if not seconds or _fade(backlight, options, detour, level, seconds):
        arrive(backlight, options.turn, detour)


def _fade(backlight: Any, options: Namespace, detour: Detour, level: int, seconds: float) -> bool:
    """Other commands have their turns between the steps. False if one has taken the level."""
    turn, dimmer = options.turn, Dimmer(backlight, curve=_curve(options))

    def record(shown: float | None) -> None:
        turn.take_level(backlight, detour._replace(shown=shown, when=time.monotonic()))

    record(None)  # before each write, as a signal may come between any two lines
    if detour.reason == "on" and not backlight.enabled:
        backlight.level = 0
        backlight.enabled = True
    dimmer.fade_to(_scale(backlight, options).lightness_of(level), seconds)
    while True:
        shown = _inspection.last_level(backlight)
        record(shown / backlight.max_level)
        if not dimmer.fading:
            return True
        turn.wait(backlight, FADE_STEP)
        if not (turn.has_the_level and _still_shows(backlight, shown)):
            print("the fade has stopped, as something else has set the level", file=sys.stderr)
            return False
        record(None)
        dimmer.update()


def _still_shows(backlight: Any, level: int) -> bool:
    try:
        return _inspection.present_level(backlight) == level
    except OSError:
        return True  # the next write will tell
