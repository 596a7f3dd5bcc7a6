"""What reaches a run from real time: Ctrl-C, and noticing a program that has hung."""

from __future__ import annotations

import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from ..cpu.program import TURN
from ..imports.board_time import BoardBench

_PATIENCE = 1.0  # real seconds


@contextmanager
def _handling(name: str, handler: Callable[[int, FrameType | None], None]) -> Iterator[bool]:
    """Yields False where that signal cannot be had: on Windows, or in another thread."""
    if not hasattr(signal, name) or threading.current_thread() != threading.main_thread():
        yield False
        return
    previous = signal.signal(getattr(signal, name), handler)
    try:
        yield True
    finally:
        signal.signal(getattr(signal, name), previous)


@contextmanager
def stopping_on_ctrl_c(bench: BoardBench) -> Iterator[None]:
    """The run is over even if the program catches the KeyboardInterrupt."""

    def interrupt(number: int, frame: FrameType | None) -> None:
        bench.cpu.finish(KeyboardInterrupt())
        raise KeyboardInterrupt

    with _handling("SIGINT", interrupt):
        yield


@contextmanager
def skipping_hangs(bench: BoardBench, end: float | None) -> Iterator[None]:
    """Lets time run on to the end, if the program blocks on what the bench cannot see."""
    seen = (-1.0, 0)

    def look(number: int, frame: FrameType | None) -> None:
        nonlocal seen
        stalled, seen = bench.cpu.progress == seen, bench.cpu.progress
        callers = [caller for caller, _ in traceback.walk_stack(frame)]
        modules = [caller.f_globals.get("__name__", "") for caller in callers]
        if not stalled or frame is None or end is None:
            return
        if bench.cpu.stopped:
            bench.cpu.stop()
        if not any(name.startswith("importlib") for name in modules):  # which may just be slow
            frame = next((caller for caller in callers if TURN in caller.f_globals), frame)
            where = f"{frame.f_code.co_filename}, line {frame.f_lineno}"
            bench.cpu.notes.append(f"The program hung at {bench.now:.3f} s, in {where}.")
            bench.advance(end - bench.now)

    with _handling("SIGALRM", look) as available:
        previous = signal.setitimer(signal.ITIMER_REAL, _PATIENCE, _PATIENCE) if available else None
        try:
            yield
        finally:
            if previous:
                signal.setitimer(signal.ITIMER_REAL, *previous)
