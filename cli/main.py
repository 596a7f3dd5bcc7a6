"""The command's entry point: it runs one command, and turns what goes wrong into an exit status."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from . import output
from .arguments import COMMANDS, SHARED, parse
from .client import ask_service
from .errors import Failure, Served
from .part_numbers import ADDRESSES

__all__ = ["COMMANDS", "SHARED", "main", "parse"]


def _run(options: Namespace, arguments: Sequence[str]) -> Any:
    job, function, _ = COMMANDS[options.command]
    if job != "control":
        return getattr(import_module(f".{job}", __package__), function)(options)
    while True:
        status = ask_service(options, arguments) if options.chip in ADDRESSES else None
        if status is not None:
            return status
        from . import control

        with suppress(Served):  # one has started since we asked
            return control.run(options)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        with output.guarded():
            words = sys.argv[1:] if arguments is None else arguments
            options = parse(words)
            if arguments is None and options.command == "run":
                from isl976xx_mocks.board.running.repeatable import restart_with_fixed_hashes

                restart_with_fixed_hashes()
            return _run(options, words) or 0
    except Failure as failure:
        return failure.report()
    except KeyboardInterrupt:
        return 130
    except output.OutputLost as error:
        return output.abandon("isl976xx", error)
