"""Runs an unmodified board program on the bench."""

from __future__ import annotations

import argparse
import ast
import runpy
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from unittest.mock import patch

from ..chips.chip import ChainChip
from ..chips.frame import FrameFormat
from ..core import checks
from ..core.world import Violation
from ..physics.samples import Sample
from . import circuitpython_api
from .board_time import BoardBench, supplied, virtual_time
from .machine_api import machine
from .wiring import Wiring, host_pin

#: How long the bench runs on after a program ends, for the light to settle.
_AFTERGLOW = 0.1
_SHORTED_LEDS = 3  # over every chip's default threshold


class _TimeUp(SystemExit):
    """A SystemExit, which asyncio lets through at once."""


@dataclass
class Run:
    bench: BoardBench
    #: Each chip when the time was up, before any clean-up by the program; else at the end.
    final: list[Sample] = field(default_factory=list)
    ended_at: float = 0.0
    timed_out: bool = False
    error: BaseException | None = None
    notes: list[str] = field(default_factory=list)

    def freeze(self) -> None:
        if not self.final:
            self.final = [chip.history[-1] for chip in self.bench.chips]
            self.ended_at = self.bench.now

    def time_up(self) -> None:
        self.freeze()
        self.timed_out = True
        self.bench.after(1, self.time_up)  # in case the program catches it
        raise _TimeUp


def add_arguments(parser: argparse.ArgumentParser, seconds: Callable[[str], float] = float) -> None:
    parser.add_argument("script", type=Path, metavar="SCRIPT", help="a board program")
    parser.add_argument("--seconds", type=seconds, help="stop after this much virtual time")
    parser.add_argument("--chips", type=int, default=1, help="how many ISL97686 are chained")
    for flag, metavar, text in (
        ("--wire", "D5=EN", "wire a pin of the host, or 3V3 or GND, to a pin of the chip"),
        ("--circuit", "vin=12", "a keyword of bench.add"),
        (
            "--event",
            "1.5:open=2",
            "at that time: open, short or repair=STRING; vin, temperature or A2=VALUE",
        ),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=text)


def run(options: argparse.Namespace, keep: int = 10_000) -> Run:
    """Bad options raise. What the program itself raises goes in ``Run.error``."""
    script = options.script
    if not script.is_file():
        raise ValueError(f"there is no file {script}")
    bench = BoardBench(keep=keep)
    circuit = {key: _literal(key, text) for key, text in _pairs("--circuit", options.circuit)}
    for _ in range(checks.whole("--chips", options.chips, 1, 512)):
        if not isinstance(bench.add(options.chip, **circuit), ChainChip) and options.chips > 1:
            raise ValueError("--chips is for the ISL97686, the only one that chains")
    wiring = Wiring(bench, _pairs("--wire", options.wire))
    events = [_event(wiring, text) for text in options.event]
    for event in events:
        bench.after(*event)
    result = Run(bench)
    if options.seconds is not None:
        bench.after(checks.positive("--seconds", options.seconds), result.time_up)

    hardware = supplied(*circuitpython_api.modules(wiring, bench.ticks_ms), machine(wiring))
    surroundings = patch.multiple(sys, argv=[str(script)], path=[str(script.parent), *sys.path])
    try:
        with bench, hardware, surroundings, virtual_time(bench):
            runpy.run_path(str(script), run_name="__main__")
    except (_TimeUp, KeyboardInterrupt):
        pass
    except SystemExit as stop:
        result.error = stop if stop.code else None
    except Exception as error:
        result.error = error
    if not result.timed_out:
        with suppress(_TimeUp):
            bench.advance(_AFTERGLOW)
    result.freeze()
    for host in wiring.loose:
        result.notes.append(f"{host} is wired to nothing. If it should be, pass --wire {host}=PIN.")
    for seconds, _ in events:
        if seconds > result.ended_at:
            result.notes.append(f"The run ended before the event at {seconds:g} s.")
    return result


def report(result: Run) -> int:
    """Prints how the run ended. Returns the exit status."""
    error = result.error
    if isinstance(error, Violation):
        print(f"The program broke a rule of the datasheet. {error}", file=sys.stderr)
    if isinstance(error, SystemExit):
        print(f"The program exited: {error.code}", file=sys.stderr)
    elif error:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_globals["__name__"] in (__name__, "runpy"):
            frames = frames.tb_next
        traceback.print_exception(type(error), error, frames)
    ending = "Stopped" if result.timed_out else "Settled"
    print(f"{ending} at {result.ended_at:.3f} s of virtual time.")
    for chip, sample in zip(result.bench.chips, result.final):
        print(
            f"{chip.name}: {sample.state}, V_OUT {sample.vout:.1f} V, {sample.light:.2f} mA in all"
        )
        for index, (duty, current) in enumerate(zip(sample.duties, sample.currents)):
            light = (
                f"{duty:.3%} of {current:.1f} mA, phase {360 * sample.phases[index]:.0f} degrees"
            )
            dark = "faulted" if index in sample.faulted else "dark"
            print(f"  channel {index}: {light if duty else dark}")
    for note in result.notes:
        print(note, file=sys.stderr)
    return 1 if error else 0


def _pairs(flag: str, texts: Sequence[str]) -> list[tuple[str, str]]:
    pairs = []
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise ValueError(f"{flag} takes NAME=VALUE, not {text!r}")
        pairs.append((name, value))
    return pairs


def _literal(key: str, text: str) -> Any:
    try:
        value = ast.literal_eval(text)
    except (ValueError, SyntaxError):
        raise ValueError(
            f"{key} takes a Python value such as 20.5e3 or True, not {text!r}"
        ) from None
    return FrameFormat(**value) if key == "frame" and isinstance(value, dict) else value


def _event(wiring: Wiring, text: str) -> tuple[float, Callable[[], object]]:
    time, colon, what = text.partition(":")
    if not colon:
        raise ValueError(f"--event takes SECONDS:NAME=VALUE, not {text!r}")
    seconds = checks.number("an event's time", _literal("--event", time))
    [(name, literal)] = _pairs("--event", [what])
    value, chips = _literal(name, literal), wiring.bench.chips
    if name in ("open", "short", "repair"):
        strings = [string for chip in chips for string in chip.strings]
        action = getattr(strings[checks.whole(name, value, 0, len(strings) - 1)], name)
        return seconds, (lambda: action(_SHORTED_LEDS)) if name == "short" else action
    checks.number(name, value, -273 if name in ("temperature", "ambient") else 0)

    def set_on_every_chip() -> None:
        for chip in chips:
            setattr(chip, name, value)

    if name in ("vin", "boost_vin", "temperature", "ambient"):
        return seconds, set_on_every_chip
    if not host_pin(name)[1:].isdigit():
        raise ValueError(f"no event {name!r}: use open, short, repair, vin, temperature or a pin")
    return seconds, lambda: wiring.inputs.update({host_pin(name): value})


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m isl976xx_mocks", description=__doc__)
    parser.add_argument("--chip", required=True, metavar="NAME", help="such as ISL97671")
    add_arguments(parser)
    try:
        result = run(parser.parse_args(arguments))
    except (ValueError, TypeError, Violation) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    return report(result)
