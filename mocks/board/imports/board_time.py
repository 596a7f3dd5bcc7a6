"""Virtual ``time`` for a board program."""

from __future__ import annotations

import calendar
import time
from collections import namedtuple
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import adafruit_ticks

from ...bench import TICKS_PERIOD, Bench
from ...buses.ports import I2CPort, SPIPort
from ...core.attributes import replaced
from ..cpu.processor import Processor, Reset
from .modules import module, supplied

_MEMORY_BYTES = 4096


class _Date(namedtuple("_Date", "tm_year tm_mon tm_mday tm_hour tm_min tm_sec tm_wday tm_yday")):
    """MicroPython's date, which is a plain tuple without CircuitPython's ninth field."""

    __repr__ = tuple.__repr__


class _Memory(bytearray):
    """Unlike a bytearray, it keeps its length."""

    def __setitem__(self, place: Any, value: Any) -> None:
        if isinstance(place, slice) and len(self[place]) != len(value := bytes(value)):
            raise ValueError("Slice and value different lengths.")
        super().__setitem__(place, value)


class BoardBench(Bench):
    """A bench on which the drivers' clock is a processor's."""

    i2c: I2CPort
    spi: SPIPort

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.i2c, self.spi = I2CPort(self._world), SPIPort(self._world)
        self.cpu = Processor(self, self._world)
        #: Which runtime the program seems to be for, where the two differ.
        self.micropython = False
        #: For the program's ``random`` and ``os.urandom``.
        self.seed = 0
        #: Each is asked for its notes when the run ends.
        self.closing_notes: list[Callable[[], Iterable[str]]] = []
        #: The names of the inert parts that the program has used, in the order of first use.
        self.inert_parts: dict[str, None] = {}
        self.nvm = _Memory(b"\xff" * _MEMORY_BYTES)
        self.boot(Reset.POWER)

    def boot(self, reason: Reset) -> None:
        """Starts the board's clocks from 0. Only a loss of power clears its sleep memories."""
        self.boot_reason, self.booted_at = reason, self.now
        if reason is Reset.POWER:
            self.sleep_memory, self.rtc_memory = _Memory(_MEMORY_BYTES), b""
        if reason is not Reset.DEEP_SLEEP:
            #: Gives the alarm that has ended a deep sleep.
            self.wake_alarm: Callable[[], object] = lambda: None

    def _sleep(self, seconds: float) -> None:
        self.cpu.sleep(seconds)

    def _ticks_ms(self) -> int:
        self.cpu.poll()
        return self.uptime_ms

    @property
    def uptime_ms(self) -> int:
        return self._ticks_after(self.now - self.booted_at)

    def ticks_ms(self) -> int:
        return self._ticks_ms()


def _mktime(date: Sequence[int]) -> int:
    """A board has no time zone, and lets any field run over into the next."""
    if len(date) not in (8, 9):
        raise TypeError("mktime needs a tuple of length 8 or 9")
    year, month = divmod(12 * date[0] + date[1] - 1, 12)
    return calendar.timegm((year, month + 1, *date[2:6]))


@contextmanager
def virtual_time(bench: BoardBench) -> Iterator[None]:
    """CPython's, CircuitPython's and MicroPython's clocks and sleeps, all on the bench."""
    cpu = bench.cpu

    def seconds() -> float:
        return cpu.poll()

    def uptime() -> float:
        return cpu.poll() - bench.booted_at

    def ticks_us() -> int:
        return int(1e6 * (cpu.poll(longest=100e-6) - bench.booted_at)) % TICKS_PERIOD

    def date(secs: float | None = None) -> tuple[int, ...]:
        fields = time.gmtime(seconds() if secs is None else secs)
        return _Date(*fields[:8]) if bench.micropython else fields

    real = {name: getattr(time, name) for name in dir(time) if not name.startswith("_")}
    virtual = module("time", **real)
    vars(virtual).update(
        dict.fromkeys(("monotonic", "perf_counter"), uptime),
        **dict.fromkeys(("monotonic_ns", "perf_counter_ns"), lambda: int(1e9 * uptime())),
        time=seconds,
        time_ns=lambda: int(1e9 * seconds()),
        sleep=cpu.sleep,
        sleep_ms=lambda milliseconds: cpu.sleep(max(0, milliseconds) / 1e3),
        sleep_us=lambda microseconds: cpu.sleep(max(0, microseconds) / 1e6),
        ticks_ms=bench.ticks_ms,
        ticks_us=ticks_us,
        ticks_cpu=ticks_us,
        ticks_add=adafruit_ticks.ticks_add,
        ticks_diff=adafruit_ticks.ticks_diff,
        localtime=date,
        gmtime=date,
        mktime=_mktime,
    )
    ticks = replaced(adafruit_ticks, "ticks_ms", bench.ticks_ms)
    try:
        with supplied({"time": virtual, "utime": virtual}), ticks:
            yield
    finally:
        vars(virtual).update(real)  # for any library that the program was first to import
