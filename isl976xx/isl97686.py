"""A daisy chain of ISL97686: four zones a chip, on SPI (FN7953)."""

from array import array

from adafruit_bus_device.spi_device import SPIDevice
from micropython import const

from . import _checks, _options, _pins, clock
from .backlight import Backlight
from .frame import FrameFormat

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from busio import SPI
    from digitalio import DigitalInOut

_FULL = const(1023)
_ETIMEDOUT = const(110)
_LATCH_INTERVAL_US = const(2200)  # 480 Hz, and 5% for the host's clocks
_LONGEST_TRANSFER = const(4096)  # Linux's spidev
_SEQUENCES = (list, tuple, array, bytes, bytearray, memoryview)  # taken without a copy


class ISL97686(Backlight, _options.TwoCurrents):
    """The chain, indexed like a list of zones from 0 to 1023. ``level`` scales them all.

    Zone 0 is CH1 of the chip nearest the host. **The default frame format is an assumption**:
    see ``FrameFormat``.

    :param spi: the bus
    :param cs: the output on CS; None leaves it to the kernel
    :param chips: 1 to 512
    :param enable: the output on every chip's EN, if the host has one
    :param current_select: the output on every chip's CSEL, if the host has one
    :param baudrate: 10 to 580 kHz, in Hz
    :param auto_write: whether a change to the zones is sent at once, or waits for ``show()``
    :param frame: the board's ``FrameFormat``
    """

    def __init__(
        self,
        spi: "SPI",
        cs: "DigitalInOut | None",
        *,
        chips: int = 1,
        enable: "DigitalInOut | None" = None,
        current_select: "DigitalInOut | None" = None,
        baudrate: int = 390_000,
        auto_write: bool = True,
        frame: "FrameFormat | None" = None,
    ) -> None:
        super().__init__(_FULL, enable)
        chips = _checks.whole("chips", chips, 1, 512)
        baudrate = _checks.whole("baudrate", baudrate, 10_000, 580_000)
        self.auto_write = _checks.flag("auto_write", auto_write)
        if frame is None:
            frame = FrameFormat()
        elif not isinstance(frame, FrameFormat):
            raise TypeError(f"frame must be an isl976xx.isl97686.FrameFormat, not {repr(frame)}")
        self._frame = frame
        self._csel = _pins.digital("current_select", current_select)
        self._spi = _pins.accept("spi", spi, "busio.SPI", "configure", "_SPI", "write_readinto")
        cs = _pins.digital("cs", cs)
        self._device = SPIDevice(
            self._spi, cs, baudrate=baudrate, polarity=frame.polarity, phase=frame.phase
        )
        _options.hold(self._csel)
        self._level, self._enabled, self._awake = _FULL, False, False
        self._shown = array("H", [_FULL] * (4 * chips))
        self._draft = array("H", self._shown)  # holds the zones while _drafting
        self._drafting = False
        self._words = array("H", self._shown)  # scratch
        self._buffer = bytearray(chips * frame.word_bits // 2)
        # The frame's own time on the wire counts towards the interval. Two readings of the
        # ticks may be a tick closer than they look, hence one more.
        wait_us = _LATCH_INTERVAL_US - int(8e6 * len(self._buffer) / baudrate)
        self._wait_ticks = (wait_us + 999) // 1000 + 1 if wait_us > 0 else 0
        self._latched_at = clock.ticks_ms()  # another driver may just have sent a frame

    def __len__(self) -> int:
        return len(self._shown)

    def __getitem__(self, index: "int | slice") -> "Any":
        with self._guard:
            zones = self._draft if self._drafting else self._shown
            if isinstance(index, slice):
                return [zones[zone] for zone in range(len(self))[index]]
            return zones[self._zone(index)]

    def __setitem__(self, index: "int | slice", value: "Any") -> None:
        with self._guard:
            if isinstance(index, slice):
                zones = range(len(self))[index]
                self._take(value, len(zones))
                self._edit(zones)
            else:
                self._take((value,), 1)
                self._edit((self._zone(index),))

    def fill(self, value: int) -> None:
        """Sets every zone."""
        self[:] = [value] * len(self)

    def show(self, zones: "Iterable[int] | None" = None) -> None:
        """Sends a frame: ``zones``, if given, or else the zones as they have been set."""
        with self._guard:
            if zones is not None:
                self._take(zones, len(self._shown))
                self._shown, self._words = self._words, self._shown
                self._drafting = False
            self._show()

    def measure_chain(self, max_chips: int = 512) -> int:
        """How many bits the chain holds. The last chip's SDO must be wired to MISO.

        The picture stays as it was, after a dark blink if the kernel drives CS.

        :param max_chips: the longest chain to look for, at 16 bytes of memory a chip
        """
        from ._echo import MARKER, delay_of_marker, first_bits

        with self._guard:
            size = 8 * _checks.whole("max_chips", max_chips, 1, 512) + len(MARKER) + 1
            size = max(min(size, _LONGEST_TRANSFER), len(self._buffer) + len(MARKER) + 1)
            probe, echo = bytearray(size), bytearray(size)
            probe[: len(MARKER)] = MARKER
            self._pack()
            self._prepare()
            clock.sleep(0.004)  # the pacing allows only for frames of our own length
            with self._device as spi:
                spi.write_readinto(probe, echo)
                bits = delay_of_marker(echo)
                clock.sleep(0.004)
                spi.write(first_bits(echo, bits) if bits else self._buffer)
            self._latched_at = clock.ticks_ms()
            if not bits:
                raise RuntimeError(
                    "nothing came back: wire the last chip's SDO to MISO, and EN high"
                )
            return bits

    def _zone(self, index: int) -> int:
        if type(index) is int and not -len(self) <= index < len(self):
            raise IndexError(f"the zones are 0 to {len(self) - 1}, not {index}")
        return _checks.whole("a zone's index", index, -len(self), len(self) - 1)

    def _take(self, levels: "Any", count: int) -> None:
        """Checks levels into the scratch array, so that a bad one changes no zone."""
        if not isinstance(levels, _SEQUENCES):
            try:
                levels = iter(levels)
            except TypeError:
                raise TypeError(f"{count} zones need {count} values, not {repr(levels)}")
            levels = list(levels)
        if len(levels) != count:
            raise ValueError(f"{count} zones need {count} values, not {len(levels)}")
        words, place = self._words, 0
        kind_of, whole = type, int  # locals are faster to reach
        for level in levels:
            if kind_of(level) is not whole or level < 0 or level > _FULL:
                level = _checks.whole("a zone", level, 0, _FULL)
            words[place] = level
            place += 1  # noqa: SIM113 - enumerate() allocates

    def _edit(self, zones: "Iterable[int]") -> None:
        if not self._drafting:
            self._draft[:] = self._shown
            self._drafting = True
        for zone, level in zip(zones, self._words):
            self._draft[zone] = level
        if self.auto_write:
            self._show()

    def _show(self) -> None:
        if self._drafting:
            self._shown, self._draft = self._draft, self._shown
            self._drafting = False
        self._send()

    def _set_level(self, level: int) -> None:
        self._level = level
        self._send()

    def _set_enabled(self, enabled: bool) -> None:
        self._enabled = enabled
        self._send()

    def _shut_down(self) -> None:
        self._awake = False
        super()._shut_down()

    def _start_up(self) -> None:
        self._send()

    def _pack(self) -> None:
        level = self._level if self._enabled else 0
        levels, words = self._shown, self._words
        if level != _FULL:
            for zone in range(len(levels)):
                product = levels[zone] * level
                words[zone] = (product + _FULL // 2) // _FULL or (1 if product else 0)
            levels = words
        if not self._frame.msb_first:
            self._frame._reverse(levels, words)
            levels = words
        self._frame._pack(levels, self._buffer)

    def _prepare(self) -> None:
        if not self._awake:
            self._wake()
            self._awake = True
        while clock._since(self._latched_at) < self._wait_ticks:
            clock.sleep(0.00025)
        # SPIDevice would wait for the lock for ever.
        if not self._spi.try_lock() and not clock._wait_for_lock(self._spi, 1000):
            raise OSError(_ETIMEDOUT, "ISL97686: another user holds the bus lock")
        self._spi.unlock()

    def _send(self) -> None:
        self._pack()
        self._prepare()
        try:
            with self._device as spi:
                spi.write(self._buffer)
        finally:
            self._latched_at = clock.ticks_ms()
