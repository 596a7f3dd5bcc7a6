"""Everything that a program finds around it on a board."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any
from unittest.mock import patch

from . import circuitpython_api, micropython_api
from .board_asyncio import board_asyncio
from .board_time import BoardBench, virtual_time
from .drive import Drive
from .modules import supplied
from .processor import RunError, Stop
from .wiring import Wiring


def _print_exception(error: BaseException, file: Any = None) -> None:
    traceback.print_exception(type(error), error, error.__traceback__, file=file or sys.stdout)


@contextmanager
def board_modules(bench: BoardBench, wiring: Wiring, settings: dict[str, Any]) -> Iterator[None]:
    modules = micropython_api.modules(wiring)
    modules |= circuitpython_api.modules(wiring, bench.ticks_ms, settings)
    printing = patch.object(sys, "print_exception", _print_exception, create=True)
    with bench, supplied(modules), printing, virtual_time(bench), board_asyncio(bench):
        yield


def run_main(bench: BoardBench, drive: Drive, script: Path, main: ModuleType) -> None:
    """Runs a program to its end. If it fails, the processor stops and keeps the error."""
    try:
        with patch.object(sys, "argv", [str(script)]), supplied({"__main__": main}):
            drive.execute(script, main)
    except Stop:
        pass
    except SystemExit as stop:
        if stop.code:
            bench.cpu.finish(stop)
    except ModuleNotFoundError as error:
        bench.cpu.finish(_missing(drive, error))
    except BaseException as error:
        bench.cpu.finish(error)


def _missing(drive: Drive, error: ModuleNotFoundError) -> Exception:
    if not error.name:
        return error
    name = error.name.rpartition(".")[2]
    if any(drive.root.glob(f"lib/**/{name}.mpy")) or (drive.root / f"{name}.mpy").exists():
        return RunError(f"{name}.mpy cannot run here: put {name}.py beside it, or pip install it")
    return RunError(f"the module {error.name} is not simulated, nor on the drive, nor installed")
