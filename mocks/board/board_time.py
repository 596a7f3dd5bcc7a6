"""Virtual ``time`` for a board program."""

from __future__ import annotations

import asyncio
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType, ModuleType
from unittest.mock import patch

import adafruit_ticks

from ..bench import TICKS_PERIOD, Bench
from .circuitpython_api import module

#: Reading a clock takes this long, so that a loop that waits on one comes to an end.
CLOCK_READ = 20e-6
_STALL = 0.02  # seconds of real CPU time


class BoardBench(Bench):
    def read_clock(self) -> float:
        self.advance(CLOCK_READ)
        return self.now

    def _ticks_ms(self) -> int:
        self.read_clock()
        return super()._ticks_ms()

    def ticks_ms(self) -> int:
        return self._ticks_ms()


@contextmanager
def supplied(*modules: ModuleType, **aliases: ModuleType) -> Iterator[None]:
    """Lets ``import`` find these modules in place of any others of their names."""
    named = {made.__name__: made for made in modules} | aliases
    hidden = {name: sys.modules.get(name) for name in named}
    sys.modules.update(named)
    try:
        yield
    finally:
        for name, original in hidden.items():
            if original is None:
                sys.modules.pop(name, None)
            else:
                sys.modules[name] = original


@contextmanager
def virtual_time(bench: BoardBench) -> Iterator[None]:
    """CPython's, CircuitPython's and MicroPython's clocks and sleeps, all on the bench."""
    seconds = bench.read_clock
    real = {name: getattr(time, name) for name in dir(time) if not name.startswith("_")}
    virtual = module("time", **real)
    vars(virtual).update(
        dict.fromkeys(("time", "monotonic", "perf_counter"), seconds),
        **dict.fromkeys(
            ("time_ns", "monotonic_ns", "perf_counter_ns"), lambda: int(1e9 * seconds())
        ),
        sleep=bench.advance,
        sleep_ms=lambda milliseconds: bench.advance(max(0, milliseconds) / 1e3),
        sleep_us=lambda microseconds: bench.advance(max(0, microseconds) / 1e6),
        ticks_ms=bench.ticks_ms,
        ticks_us=lambda: int(1e6 * seconds()) % TICKS_PERIOD,
        ticks_add=adafruit_ticks.ticks_add,
        ticks_diff=adafruit_ticks.ticks_diff,
    )
    ticks = patch.object(adafruit_ticks, "ticks_ms", bench.ticks_ms)
    sleep_ms = patch.object(asyncio, "sleep_ms", lambda ms: asyncio.sleep(ms / 1e3), create=True)
    try:
        modules = supplied(virtual, utime=virtual, uasyncio=asyncio)
        with modules, ticks, sleep_ms, _moving_through_busy_loops(bench):
            yield
    finally:
        vars(virtual).update(real)  # for any library that the program was first to import


@contextmanager
def _moving_through_busy_loops(bench: Bench) -> Iterator[None]:
    """Lets time pass, faster and faster, in a loop such as ``while True: pass``."""
    if not hasattr(signal, "SIGVTALRM") or threading.current_thread() != threading.main_thread():
        yield
        return
    seen, leap = -1.0, _STALL

    def look(number: int, frame: FrameType | None) -> None:
        nonlocal seen, leap
        if bench.now != seen or not _in_the_program(frame):
            leap = _STALL
        else:
            bench.advance(leap)
            leap = min(2 * leap, 60)
        seen = bench.now

    previous = signal.signal(signal.SIGVTALRM, look)
    signal.setitimer(signal.ITIMER_VIRTUAL, _STALL, _STALL)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def _in_the_program(frame: FrameType | None) -> bool:
    """False while it is only importing, or the bench is in the middle of something."""
    for caller, _ in traceback.walk_stack(frame):
        name: str = caller.f_globals.get("__name__", "")
        if name == "__main__" or name.startswith(("importlib", "isl976xx_mocks", "asyncio")):
            return name == "__main__"
    return False
