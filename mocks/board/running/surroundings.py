"""Everything that a program finds around it on a board."""

from __future__ import annotations

import atexit
import gc
import inspect
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from pathlib import Path
from types import GeneratorType, ModuleType
from typing import Any, NoReturn

from ...core.attributes import replaced
from ..cpu.processor import Processor, RunError, Stop
from ..cpu.program import TURN
from ..hardware.wiring import Wiring
from ..imports import circuitpython_api, micropython_api
from ..imports.board_asyncio import board_asyncio
from ..imports.board_time import BoardBench, virtual_time
from ..imports.inert import inert_parts
from ..imports.modules import built_in_modules, supplied
from ..storage.drive import Drive
from ..storage.routing import is_programs
from .console import Console
from .libraries import Libraries
from .polling import select_module
from .repeatable import seeded
from .surprises import watching_for_surprises

#: How long the bench runs on after a program ends, for the light to settle.
AFTERGLOW = 0.1


class _BootCutShort(BaseException):
    """boot.py has reached something that is not simulated."""


def _print_exception(error: BaseException, file: Any = None) -> None:
    traceback.print_exception(type(error), error, error.__traceback__, file=file or sys.stdout)


def _one_thread(cpu: Processor) -> AbstractContextManager[object]:
    """Refuses a thread that the program starts, even through a library. A test may start one."""
    real = threading.Thread.start

    def start(thread: threading.Thread) -> None:
        callers = traceback.walk_stack(inspect.currentframe())
        if any(TURN in frame.f_globals for frame, _ in callers):
            cpu.refuse("a second thread (threading.Thread)")
        real(thread)

    return replaced(threading.Thread, "start", start)


@contextmanager
def _exit_handlers(cpu: Processor) -> Iterator[None]:
    """The program's run as it ends, while its files are still the board's."""
    real_register, real_unregister = atexit.register, atexit.unregister

    def register(function: Callable[..., object], /, *arguments: Any, **keywords: Any) -> Any:
        if not is_programs():
            return real_register(function, *arguments, **keywords)
        cpu.at_exit.append(partial(function, *arguments, **keywords))
        return function

    def unregister(function: Callable[..., object], /) -> None:
        cpu.at_exit[:] = [handler for handler in cpu.at_exit if handler.func != function]
        real_unregister(function)

    with replaced(atexit, "register", register), replaced(atexit, "unregister", unregister):
        try:
            yield
        finally:
            cpu.run_exit_handlers()
            _close_generators(cpu)


def _close_generators(cpu: Processor) -> None:
    """Or Python would run their clean-up later: in the next boot, or on this computer's files."""
    for one in [one for one in gc.get_objects() if type(one) is GeneratorType]:
        if one.gi_frame and one.gi_frame.f_globals.get(TURN) == cpu.turn:
            cpu.discard(one)


@contextmanager
def board_modules(
    bench: BoardBench, wiring: Wiring, settings: dict[str, Any], console: Console
) -> Iterator[None]:
    libraries = Libraries()
    modules = micropython_api.modules(bench, wiring)
    modules |= circuitpython_api.modules(bench, wiring, settings)
    modules |= dict.fromkeys(("select", "uselect"), select_module(bench, console))
    supervisor = vars(modules["supervisor"])
    supervisor["runtime"] = console.runtime(supervisor["runtime"])
    with ExitStack() as stack:
        for surrounding in (
            console.attached(),
            bench,
            supplied(modules),
            built_in_modules(bench.cpu),
            replaced(sys, "print_exception", _print_exception),
            _one_thread(bench.cpu),
            virtual_time(bench),
            board_asyncio(bench),
            inert_parts(bench, wiring),
            seeded(bench),
            watching_for_surprises(bench, wiring),
            libraries.lent(),
            _exit_handlers(bench.cpu),
        ):
            stack.enter_context(surrounding)
        yield


def run_main(
    bench: BoardBench, wiring: Wiring, drive: Drive, script: Path, main: ModuleType
) -> None:
    """Runs a program to its end. If it fails, the processor stops and keeps the error."""
    bench.micropython = script.name == "main.py"  # until its imports tell
    wiring.forget_claims()  # of a program that has ended
    try:
        with replaced(sys, "argv", [str(script)]), supplied({"__main__": main}):
            if drive.has("boot.py") and script.name != "boot.py":
                _boot(bench, wiring, drive, main)
            drive.execute(script, main)
    except Stop:
        pass
    except SystemExit as stop:
        if stop.code:
            bench.cpu.finish(stop)
        else:
            _note_held_pins(bench, wiring)
    except ModuleNotFoundError as error:
        bench.cpu.finish(_missing(drive, error))
    except BaseException as error:
        bench.cpu.finish(error)
    else:
        _note_held_pins(bench, wiring)
    bench.cpu.run_exit_handlers()


def _note_held_pins(bench: BoardBench, wiring: Wiring) -> None:
    hosts = ", ".join(wiring.driving)

    def note_if_lit() -> None:
        if any(chip.light for chip in bench.chips):
            bench.cpu.note(
                f"The program ended while driving {hosts}. CircuitPython would release its pins "
                "there, so the light shown may not last. End the program with a loop."
            )

    if hosts and not (bench.micropython or bench.cpu.stopped):
        bench.cpu.after(AFTERGLOW, note_if_lit)


def _boot(bench: BoardBench, wiring: Wiring, drive: Drive, main: ModuleType) -> None:
    """A boot.py mostly sets up USB or a network, so the program may well run without the rest."""
    cpu, fresh = bench.cpu, dict(vars(main))

    def cut_short(what: str) -> NoReturn:
        cpu.note(f"The rest of boot.py was skipped: {what} is not simulated.")
        raise _BootCutShort

    try:
        with replaced(cpu, "refuse", cut_short):
            drive.execute(drive.root / "boot.py", main)
    except ModuleNotFoundError as error:
        cpu.note(f"The rest of boot.py was skipped: {_missing(drive, error)}.")
    except _BootCutShort:
        pass
    if not bench.micropython:  # CircuitPython starts afresh, where MicroPython keeps everything
        wiring.release()
        drive.forget_modules()
        vars(main).clear()
        vars(main).update(fresh)


def _missing(drive: Drive, error: ModuleNotFoundError) -> Exception:
    if not error.name:
        return error
    name = error.name.rpartition(".")[2]
    if any(drive.root.glob(f"lib/**/{name}.mpy")) or (drive.root / f"{name}.mpy").exists():
        return RunError(f"{name}.mpy cannot run here: put {name}.py beside it, or pip install it")
    text = f"the module {error.name} is not simulated, nor on the drive, nor installed"
    if error.name.startswith("adafruit_"):
        library = error.name.partition(".")[0].removeprefix("adafruit_").replace("_", "-")
        text += f": try pip install adafruit-circuitpython-{library}"
    return RunError(text)
