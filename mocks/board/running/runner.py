"""Runs an unmodified board program on the bench."""

from __future__ import annotations

import argparse
import ast
import math
import os
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from types import ModuleType

from ...chips.chip import ChainChip
from ...core import checks, output
from ...core.world import Violation
from ...physics.samples import Sample
from ..cpu.processor import RunError, Stop
from ..cpu.program import TURN
from ..hardware.wiring import Wiring
from ..imports.board_time import BoardBench
from ..imports.inert import add_device, inert_note
from ..storage.drive import Drive, main_file
from ..storage.files import Files
from ..storage.layers import Layers
from ..storage.routing import routed
from . import options as reading
from . import summary
from .console import Console
from .options import add_arguments
from .real_time import skipping_hangs, stopping_on_ctrl_c
from .surprises import warn_if_endless
from .surroundings import AFTERGLOW, board_modules, run_main

#: How many entries the records need to keep when only the report is wanted.
KEEP_FOR_REPORT = 100


class _BadEvent(ValueError):
    """An event that turned out to be impossible when its time came."""


@dataclass
class Run:
    bench: BoardBench
    #: Each chip when the run ended, before any clean-up by a program that was stopped.
    final: list[Sample] = field(default_factory=list)
    ended_at: float = 0.0
    timed_out: bool = False
    error: BaseException | None = None
    notes: list[str] = field(default_factory=list)
    events: list[reading.Event] = field(default_factory=list)

    def freeze(self) -> None:
        self.final = [chip.history[-1] for chip in self.bench.chips]
        self.ended_at = self.bench.now

    def time_up(self) -> None:
        self.timed_out = not self.bench.cpu.stopped
        self.bench.cpu.stop()


def run(options: argparse.Namespace, keep: int = 10_000) -> Run:
    """Bad options raise. What the program itself raises goes in ``Run.error``."""
    script, bench = main_file(options.script), BoardBench(keep=keep)
    cpu, circuit = bench.cpu, reading.circuit(options.circuit)
    for _ in range(checks.whole("--chips", options.chips, 1, 512)):
        if not isinstance(bench.add(options.chip, **circuit), ChainChip) and options.chips > 1:
            raise ValueError("--chips is for the ISL97686, the only one that chains")
    for text in options.device:
        add_device(bench, reading.address(text))
    bench.seed = options.seed
    bench.spi.clocks = reading.spi_clocks(options.spi_clocks)
    pwm_bits = checks.whole("--pwm-bits", options.pwm_bits, 1, 16)
    wiring = Wiring(bench, reading.pairs("--wire", options.wire), cpu, pwm_bits)
    result = Run(bench)
    cpu.on_stop = result.freeze
    for text in options.event:
        result.events.append(event := reading.event(wiring, text))
        bench.after(event.time, partial(_happen, bench, text, event.action))
    stops = [event.time for event in result.events]
    if options.seconds is not None:
        bench.after(checks.positive("--seconds", options.seconds), result.time_up)
        stops = [time for time in stops if time < options.seconds] + [options.seconds]
    else:
        warn_if_endless(bench)

    files = Files(Layers(Path.cwd(), keep=options.keep_changes))
    with ExitStack() as stack:
        stack.enter_context(routed(files))
        stack.callback(lambda: cpu.notes.extend(files.layers.notes()))
        drive = Drive(script.parent, bench, files)
        stack.enter_context(drive.mounted())
        stack.enter_context(board_modules(bench, wiring, drive.settings, Console(cpu)))
        with stopping_on_ctrl_c(bench), skipping_hangs(bench, options.seconds):  # noqa: SIM117
            with suppress(Stop, KeyboardInterrupt):
                cpu.pace.plan(0.0, stops)
                bench.advance(0)
                run_main(bench, wiring, drive, script, ModuleType("__main__"))
                _run_on(bench, wiring, max(stops, default=0))
    result.error = cpu.error
    if isinstance(result.error, (_BadEvent, output.OutputLost)):
        raise result.error
    result.notes = [*cpu.notes, *_notes(wiring, result)]
    result.notes += [note for notes in bench.closing_notes for note in notes()]
    result.notes += inert_note(bench)
    return result


def _happen(bench: BoardBench, text: str, action: Callable[[], object]) -> None:
    try:
        action()
    except ValueError as error:
        bench.cpu.stop(_BadEvent(f"--event {text} cannot happen: {error}"))


def _run_on(bench: BoardBench, wiring: Wiring, until: float) -> None:
    """As on a board, timers, pin handlers and the watchdog outlive the program."""
    cpu, starves_at = bench.cpu, wiring.watchdog.time
    watched = starves_at < math.inf
    until = max(until, starves_at) if watched else until
    while (cpu.armed or watched) and not cpu.stopped and bench.now < until:
        cpu.wait(until - bench.now)
    if not cpu.stopped:
        bench.advance(AFTERGLOW)
        if cpu.armed:
            cpu.notes.append("A timer or a pin handler was still set. --seconds lets it run on.")


def _notes(wiring: Wiring, result: Run) -> Iterator[str]:
    for host in wiring.loose:
        yield f"{host} is wired to nothing. If it should be, pass --wire {host}=PIN."
    for host, pin in wiring.clashes:
        rail = "3V3" if pin == "EN" else "GND"
        yield f"{host} is wired to {pin}. If it has another job, pass --wire {rail}={pin}."
    for event in result.events:
        if event.time > result.ended_at:
            yield f"The run ended before the event at {event.time:g} s."
        elif event.pin and (reason := wiring.unheard(event.pin)):
            yield f"The event {event.what} at {event.time:g} s did nothing. {reason}"
    if wiring.bench.violations and not result.error:
        yield f"The program broke a rule, and caught the error. {wiring.bench.violations[0]}"


def report(result: Run) -> int:
    """Prints how the run ended. Returns the exit status."""
    error, interrupted = result.error, isinstance(result.error, KeyboardInterrupt)
    if error and not interrupted:
        _explain(error)
    ending = "Interrupted" if interrupted else "Stopped" if result.timed_out or error else "Settled"
    print(f"{ending} at {result.ended_at:.3f} s of virtual time.")
    name, final = result.bench.chips[0].name, result.final
    print(*summary.chain(name, final) if final[1:] else summary.one_chip(name, final[0]), sep="\n")
    for note in result.notes:
        print(note, file=sys.stderr)
    return 130 if interrupted else 1 if error else 0


def _explain(error: BaseException) -> None:
    if isinstance(error, Violation):
        print(f"The program broke a rule of the datasheet. {error}", file=sys.stderr)
        own = [step for step in traceback.walk_tb(error.__traceback__) if TURN in step[0].f_globals]
        print(*traceback.StackSummary.extract(iter(own[-1:])).format(), end="", file=sys.stderr)
    elif isinstance(error, SystemExit):
        print(f"The program exited: {error.code}", file=sys.stderr)
    elif isinstance(error, RunError):
        print(f"The run cannot go on: {error}.", file=sys.stderr)
    else:
        told = traceback.TracebackException.from_exception(error)
        ours = (f"{Path(__file__).parents[2]}{os.sep}", "<frozen importlib", ast.__file__)
        theirs = [frame for frame in told.stack if not frame.filename.startswith(ours)]
        if theirs or isinstance(error, SyntaxError):
            told.stack[:] = theirs
        print(*told.format(), sep="", end="", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m isl976xx_mocks", description=__doc__)
    parser.add_argument("--chip", required=True, metavar="NAME", help="such as ISL97671")
    add_arguments(parser)
    try:
        with output.guarded():
            status = report(run(parser.parse_args(arguments), KEEP_FOR_REPORT))
    except (ValueError, TypeError, Violation) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    except output.OutputLost as error:
        return output.abandon(parser.prog, error)
    return status
