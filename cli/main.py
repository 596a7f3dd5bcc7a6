"""The command's entry point: it runs one command, and turns what goes wrong into an exit status."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from . import output
from .arguments import COMMANDS, SHARED, parse
from .errors import Failure

__all__ = ["COMMANDS", "SHARED", "main", "parse"]


def _run(options: Namespace) -> Any:
    job, function, _ = COMMANDS[options.command]
    command = getattr(import_module(f".{job}", __package__), function)
    if job != "control" or function == "selftest":  # for which connecting is the first check
        return command(options)
    from .control.connection import connected

    with connected(options) as backlight:
        return command(backlight, options)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        with output.guarded():
            options = parse(sys.argv[1:] if arguments is None else arguments)
            if arguments is None and options.command == "run":
                from isl976xx_mocks.board.running.repeatable import restart_with_fixed_hashes

                restart_with_fixed_hashes()
            return _run(options) or 0
    except Failure as failure:
        print(f"isl976xx: {failure}", file=sys.stderr)
        return failure.status
    except KeyboardInterrupt:
        return 130
    except output.OutputLost as error:
        return output.abandon("isl976xx", error)
