"""The demo and run commands: seeing what the drivers, or a board program, do on the bench."""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from importlib.util import find_spec
from typing import Any

from isl976xx_mocks import Bench, Violation
from isl976xx_mocks.board.running import runner
from isl976xx_mocks.core.world import Record

from ..errors import BadInput, Failure
from . import plot, stories, trace, zones

KEEP = 250_000


def demo(options: Namespace) -> None:
    _check_outputs(options)
    if options.chip and options.chip not in stories.WIRINGS:
        raise BadInput(f"no chip {options.chip!r}: choose from {', '.join(stories.WIRINGS)}")
    names = [options.chip] if options.chip else stories.TOUR
    print("The real drivers on simulated chips. Every figure is read from the model.")
    for name in names[:1] if options.plot or options.vcd else names:
        print()
        with Bench() as bench:
            stories.demonstrate(bench, name)
        _write_outputs(options, bench, bench.now)


def run(options: Namespace) -> int:
    _check_outputs(options)
    _check_window(options)
    keep = KEEP if options.plot or options.vcd else runner.KEEP_FOR_REPORT
    try:
        with zones.watching_panels() as grids:
            result = runner.run(options, keep)
    except (ValueError, TypeError, Violation) as error:
        raise BadInput(str(error)) from None
    status = runner.report(result)
    events = [(event.time, event.what) for event in result.events]
    _write_outputs(options, result.bench, result.ended_at, grids[-1] if grids else None, events)
    return status


def _check_outputs(options: Namespace) -> None:
    for path in filter(None, (options.plot, options.vcd)):
        if path.is_dir() or not path.parent.is_dir():
            raise BadInput(f"cannot write {path}: name a file in a folder that exists")
    if options.vcd and options.vcd.suffix == ".py":
        raise BadInput(f"--vcd would overwrite the program {options.vcd}: name a .vcd file")
    if options.plot and options.plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise BadInput(f"--plot writes .png, .svg or .pdf, not {options.plot.name}")
    if options.plot and not find_spec("matplotlib"):
        raise Failure(
            "--plot needs matplotlib: run pip install matplotlib, which is the plot extra"
        )


def _check_window(options: Namespace) -> None:
    """Refuses before the run what its options already rule out."""
    limit = options.seconds or math.inf
    start, end = options.window or (0.0, limit)
    if (options.plot or options.vcd) and start >= limit:
        raise BadInput(f"the window starts after the run's end, at {limit:.3f} s")
    if options.vcd and min(end, limit) < math.inf:
        trace.check_length(start, min(end, limit))


def _write_outputs(
    options: Namespace,
    bench: Bench,
    ended_at: float,
    grid: zones.Grid | None = None,
    events: Sequence[plot.Mark] = (),
) -> None:
    draw = partial(plot.write, grid=grid, events=events)
    writers = ((options.plot, draw), (options.vcd, trace.write))
    outputs = [(path, write) for path, write in writers if path]
    if not outputs:
        return
    records: list[Record[Any]] = [bench.log, bench.edges, *(chip.history for chip in bench.chips)]
    known_from = max((record[0].time for record in records if record.dropped), default=0.0)
    start, end = options.window or (0.0, ended_at)
    if start >= ended_at:
        raise BadInput(f"the window starts after the run's end, at {ended_at:.3f} s")
    if start < known_from:
        raise BadInput(
            f"the run was so long that only what followed {known_from:.3f} s is kept: "
            "pass a later --window, or fewer --seconds"
        )
    for path, write in outputs:
        try:
            write(bench, path, start, min(end, ended_at))
        except OSError as error:
            raise Failure(f"cannot write {path}: {error.strerror}") from None
        print(f"Wrote {path}")
