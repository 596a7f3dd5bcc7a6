"""The commands for a panel's faults and settings. Each takes the driver and the options."""

from __future__ import annotations

import json
import math
import sys
import time
from argparse import Namespace
from typing import Any

from isl976xx import _inspection, clock
from isl976xx.supervisor import Supervisor

from .. import units
from ..errors import FAULT, BadInput
from . import fields, words

POLL_INTERVAL = 0.2
SIMULATED_WATCH = 5.0
UNITS = {"short_threshold": "V", "switching_frequency": "Hz"}


def clear_faults(backlight: Any, options: Namespace) -> None:
    if not hasattr(backlight, "clear_faults"):
        raise BadInput(f"the {options.chip} reports no faults: cycle its VIN to clear overheating")
    backlight.clear_faults()


def status(backlight: Any, options: Namespace) -> int:
    found = backlight.status if hasattr(backlight, "clear_faults") else None
    faults = words.faults(found) if found else []
    mode = backlight.mode if found else "i2c"
    level = None if mode in ("pwm", "direct") else backlight.level
    enabled = backlight.enabled
    if options.json:
        facts = {"chip": options.chip, "enabled": enabled, "mode": mode, "level": level}
        facts.update(max_level=backlight.max_level, **(found._asdict() if found else {}))
        print(json.dumps({**facts, "faults": faults if found else None}))
    else:
        state = "off" if not enabled else "on" if not found or found.on else "switched on, but dark"
        share = "set by the PWM pin"
        if level is not None:
            share = f"{level} of {backlight.max_level} ({level / backlight.max_level:.1%})"
        print(f"{options.chip}: {state}, {mode} mode, level {share}")
        print(f"faults: {'; '.join(faults) or 'none'}" if found else "this chip reports no faults")
    return FAULT if faults else 0


def watch(backlight: Any, options: Namespace) -> None:
    seconds = options.seconds or (SIMULATED_WATCH if options.sim else math.inf)
    if options.sim:
        _stage_trouble(backlight, options.bench)
    supervisor, polls = Supervisor(backlight), 0
    while polls * POLL_INTERVAL < seconds:
        events = supervisor.poll()
        if not events:
            _inspection.follow_other_programs(backlight)
        options.turn.record_watch(backlight)
        with options.turn.given_up():
            for event in events:
                when = f"{options.bench.now:5.1f} s" if options.sim else time.strftime("%H:%M:%S")
                channel = "" if event.channel is None else f" {event.channel}"
                print(f"{when} {event.kind}{channel}", flush=True)
            clock.sleep(POLL_INTERVAL)
        options.turn.follow_others(backlight)
        polls += 1


def _stage_trouble(backlight: Any, bench: Any) -> None:
    print("simulating an open string, its repair, and a brown-out", file=sys.stderr)
    chip = bench.chips[0]
    backlight.enabled = True
    bench.after(0.5, chip.strings[2].open)
    bench.after(1.0, chip.strings[2].repair)
    bench.after(3.0, lambda: setattr(chip, "vin", 0))
    bench.after(3.5, lambda: setattr(chip, "vin", chip.circuit.vin))


def _switch(text: str) -> bool:
    for value, spellings in ((True, "on true yes 1"), (False, "off false no 0")):
        if text.lower() in spellings.split():
            return value
    raise BadInput(f"cannot read {text!r} as a switch: write on or off")


def _is_none(text: str) -> bool:
    return text.lower() in ("none", "off")


def _read_setting(name: str, field: _inspection.Field[Any], text: str) -> Any:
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
    value = _read_setting(name, settings[name], options.value)
    if value == "dpst" and not backlight.enabled:
        raise BadInput("dpst mode is lost while the light is off: run isl976xx on first")
    options.turn.mend_for_watch(backlight)
    changes_path = name in ("mode", "resolution") and value != getattr(backlight, name)
    try:
        setattr(backlight, name, value)
    except (ValueError, RuntimeError, AttributeError) as error:
        raise BadInput(str(error)) from None
    options.turn.record(backlight, level=changes_path)
