"""The commands for a panel's faults. Each takes the driver and the options."""

from __future__ import annotations

import json
import math
import sys
import time
from argparse import Namespace
from typing import Any

from isl976xx import _inspection
from isl976xx.supervisor import Event, Supervisor

from ..errors import FAULT, BadInput
from . import words
from .light import PIN_MODES
from .turns import FileTurn

POLL_INTERVAL = 0.2
SIMULATED_WATCH = 5.0


def clear_faults(backlight: Any, options: Namespace) -> None:
    if not hasattr(backlight, "clear_faults"):
        raise BadInput(f"the {options.chip} reports no faults: cycle its VIN to clear overheating")
    backlight.clear_faults()


def status(backlight: Any, options: Namespace) -> int:
    found = backlight.status if hasattr(backlight, "clear_faults") else None
    faults = words.faults(found) if found else []
    mode = backlight.mode if found else "i2c"
    level = None if mode in PIN_MODES else backlight.level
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
    turn, bench = options.turn, options.bench if options.sim else None
    if bench:
        _stage_trouble(backlight, bench)
    if isinstance(turn, FileTurn):
        turn.announce_watch()
    supervisor, polls = Supervisor(backlight), 0
    while polls * POLL_INTERVAL < watch_seconds(options):
        events = supervisor.poll()
        if not events:
            _inspection.follow_other_programs(backlight)
        turn.record(backlight)
        with turn.given_up(backlight, POLL_INTERVAL):  # as a reader that stalls must not keep it
            for event in events:
                print(event_line(event, bench), flush=True)
        polls += 1


def watch_seconds(options: Namespace) -> float:
    if options.seconds is None:
        return SIMULATED_WATCH if options.sim else math.inf
    return float(options.seconds)


def event_line(event: Event, bench: Any) -> str:
    when = f"{bench.now:5.1f} s" if bench else time.strftime("%H:%M:%S")
    return f"{when} {event.kind}" + ("" if event.channel is None else f" {event.channel}")


def _stage_trouble(backlight: Any, bench: Any) -> None:
    print("simulating an open string, its repair, and a brown-out", file=sys.stderr)
    chip = bench.chips[0]
    backlight.enabled = True
    bench.after(0.5, chip.strings[2].open)
    bench.after(1.0, chip.strings[2].repair)
    bench.after(3.0, lambda: setattr(chip, "vin", 0))
    bench.after(3.5, lambda: setattr(chip, "vin", chip.circuit.vin))
