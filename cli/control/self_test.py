"""The selftest command. Its checks are those of ``isl976xx.selftest``, which boards run too."""

from __future__ import annotations

import json
import signal
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from isl976xx import __version__
from isl976xx._inspection import SELF_TEST_BRIGHTNESS
from isl976xx.selftest import Check, Report, run

from ..errors import FAULT, BadInput
from .connection import Connect, WrongChip, connected


def selftest(options: Namespace, connect: Connect = connected) -> int:
    if options.strings is not None and options.chip != "ISL97677":
        raise BadInput("--strings is for the ISL97677; for an ISL97671 use config channels")
    if options.strings is not None and not 1 <= options.strings <= 8:
        raise BadInput(f"--strings must be 1 to 8, not {options.strings}")
    try:
        with connect(options) as backlight, _stops_as_ctrl_c():
            if options.turn.ceiling < SELF_TEST_BRIGHTNESS:
                raise BadInput(
                    f"the test lights at {SELF_TEST_BRIGHTNESS:.1%}, over the service's --ceiling"
                )
            report = run(backlight, options.strings)
    except WrongChip as error:
        report = Report([Check(error.check, "failed", str(error))], {}, {})
    if options.part.caveat:
        report.checks.insert(0, Check("part", "skipped", options.part.caveat))
    print(_as_json(report, options) if options.json else report)
    return 0 if report.passed else FAULT


@contextmanager
def _stops_as_ctrl_c() -> Iterator[None]:
    """So that the chip is put back after a kill, or when the terminal hangs up."""
    with ExitStack() as stack:
        with suppress(AttributeError, ValueError):  # Windows has no SIGHUP; a thread, no signals
            for number in (signal.SIGTERM, signal.SIGHUP):
                before = signal.signal(number, signal.default_int_handler)
                stack.callback(signal.signal, number, before)
        yield


def _as_json(report: Report, options: Namespace) -> str:
    registers = {f"{address:#04x}": value for address, value in sorted(report.registers.items())}
    facts = {
        "version": __version__,
        "chip": options.chip,
        "simulated": options.sim,
        "passed": report.passed,
        "checks": [check._asdict() for check in report.checks],
        "readings": report.readings,
        "registers": registers,
    }
    return json.dumps(facts, indent=2)
