"""An SPI bus with ``busio.SPI``'s methods, and a daisy chain of ISL97686 on it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, Protocol

from ..core import checks
from ..core.signals import Signal
from ..core.world import EPSILON, Edge, Transfer, World
from .bus import LOGGED_BYTES, Bus, fill
from .pins import DigitalInOut

CLOCK_RANGE = (10e3, 580e3)
MAX_LATCH_RATE = 480


class Link(Protocol):
    """What a chip shows to the chain that it is in."""

    @property
    def samples_on_falling_edge(self) -> bool: ...

    @property
    def frame(self) -> Any: ...

    def shift(self, stream: int, count: int) -> int: ...

    def latch_frame(self, interval: float) -> None: ...

    def violate(self, rule: str) -> None: ...


class _ChipSelect(DigitalInOut):
    _RELEASED = Signal(1.0)  # a pull-up

    def __init__(self, world: World, changed: Callable[[bool], None]) -> None:
        super().__init__(world)
        self._net.signal = self._RELEASED
        self._changed = changed

    def _put(self, signal: Signal) -> None:
        was_high = self._net.signal.high
        super()._put(signal)
        if signal.high != was_high:
            self._changed(was_high)


class SPI(Bus):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        #: Whether the last chip's SDO is wired to MISO.
        self.loopback = True
        #: The only clocks that the port can make, in Hz. It rounds up to one. Empty for any clock.
        self.clocks: Sequence[float] = ()
        self.on_configure: Callable[[float], None] = lambda baudrate: None  # for a board's notes
        #: Whether a board program has sent something that was not for the chain.
        self.has_strangers = False
        self._chain: list[Link] = []
        self._chip_select: _ChipSelect | None = None
        self._selected = False
        self._latched_at = -math.inf
        self._frequency = 100_000.0
        self._mode = 0
        self._mosi = 0

    @property
    def frequency(self) -> float:
        """The clock, in Hz."""
        return self._frequency

    def configure(
        self, *, baudrate: float = 100_000, polarity: int = 0, phase: int = 0, bits: int = 8
    ) -> None:
        self._require_lock()
        checks.whole("bits", bits, 8, 8)
        self._set_clock(self.clock_for(baudrate), polarity, phase)
        self.on_configure(baudrate)

    def write(self, buffer: bytes, *, start: int = 0, end: int | None = None) -> None:
        self._require_lock()
        self._transfer(bytes(buffer[start:end]))

    def readinto(
        self, buffer: bytearray, *, start: int = 0, end: int | None = None, write_value: int = 0
    ) -> None:
        filler = bytes([write_value]) * len(buffer[start:end])
        self.write_readinto(filler, buffer, in_start=start, in_end=end)

    def write_readinto(
        self,
        out_buffer: bytes,
        in_buffer: bytearray,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        self._require_lock()
        written = bytes(out_buffer[out_start:out_end])
        if len(written) != len(in_buffer[in_start:in_end]):
            raise ValueError("buffer slices must be of equal length")
        fill(in_buffer, in_start, in_end, self._transfer(written))

    def attach(self, chip: Link) -> None:
        self._chain.append(chip)

    def clock_for(self, baudrate: float) -> float:
        """The clock that the port makes when it is asked for that one."""
        checks.positive("baudrate", baudrate)
        fast_enough = (clock for clock in self.clocks if clock >= baudrate)
        return min(fast_enough, default=max(self.clocks, default=baudrate))

    @property
    def frame_bytes(self) -> int:
        """One chip's share of a frame."""
        return int(self._chain[0].frame.word_bits) // 2

    @property
    def has_chip_select(self) -> bool:
        return self._chip_select is not None

    @property
    def listening(self) -> bool:
        """Whether a transfer would reach a chain."""
        return bool(self._chain) and (self._selected or self._chip_select is None)

    def transfer(self, written: bytes, baudrate: float, polarity: int, phase: int) -> bytes:
        """For a host whose bus has no lock, such as ``machine.SPI``."""
        self._set_clock(baudrate, polarity, phase)
        return self._transfer(written)

    def _set_clock(self, baudrate: float, polarity: int, phase: int) -> None:
        mode = 2 * checks.whole("polarity", polarity, 0, 1) + checks.whole("phase", phase, 0, 1)
        self._frequency, self._mode = checks.positive("baudrate", baudrate), mode

    def take_chip_select(self) -> DigitalInOut:
        if self._chip_select is None or not self._chip_select.alive:
            self._chip_select = _ChipSelect(self._world, self._select)
        return self._chip_select

    def _select(self, selected: bool) -> None:
        world = self._world
        self._selected = selected
        world.edges.add(Edge(world.now, "CS", float(not selected), 0.0))
        if selected or not self._chain:
            return
        interval, self._latched_at = world.now - self._latched_at, world.now
        for chip in self._chain:
            chip.latch_frame(interval)
        if interval < 1 / MAX_LATCH_RATE - EPSILON:
            rule = f"CS rose {1000 * interval:.2f} ms after the last time, faster than 480 Hz"
            self._chain[0].violate(rule)

    def _transfer(self, written: bytes) -> bytes:
        world, automatic = self._world, self._chip_select is None
        world.before_output()
        with world.mutex:
            if automatic:
                self._select(True)
            began, heard = world.now, self._selected and bool(self._chain)
            world.advance(8 * len(written) / self._frequency)
            read = self._shift(written) if heard and written else bytes(len(written))
            kept = (written, read) if heard else (written[:LOGGED_BYTES], read[:LOGGED_BYTES])
            world.log.add(Transfer(began, "spi", None, *kept, True, self._frequency, self._mode))
            if automatic:
                self._select(False)
        if heard and not CLOCK_RANGE[0] <= self._frequency <= CLOCK_RANGE[1]:
            self._chain[0].violate(f"CLK is {self._frequency:g} Hz, outside 10 to 580 kHz")
        return read

    def _shift(self, written: bytes) -> bytes:
        count, stream = 8 * len(written), int.from_bytes(written, "big")
        previous, self._mosi = self._mosi, stream & 1
        if (self._mode in (1, 2)) != self._chain[0].samples_on_falling_edge:
            # The chip samples on the edge on which MOSI changes, and gets each bit one clock late.
            stream = (previous << count | stream) >> 1
        for chip in self._chain:
            stream = chip.shift(stream, count)
        return (stream if self.loopback else 0).to_bytes(len(written), "big")
