"""The light of a chain of ISL97686: its zones, and sending them as frames (FN7953)."""

from array import array

from micropython import const

from . import _checks, _packing, clock
from ._light import Light
from ._ticks import since

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

    from digitalio import DigitalInOut

    from ._pacer import Pacer
    from .frame import FrameFormat

_FULL = const(1023)
_ETIMEDOUT = const(110)
_LATCH_INTERVAL_US = const(2200)  # 480 Hz, and 5% for the host's clocks
_SEQUENCES = (list, tuple, array, bytes, bytearray, memoryview)  # taken without a copy


class Wire:
    """The bus and its chip select, which rises no faster than the chips allow.

    :param device: the ``SPIDevice`` of ``spi`` and ``cs``
    :param frame_us: a frame's time on the wire
    """

    def __init__(self, device: "Any", spi: "Any", cs: "DigitalInOut | None", frame_us: int) -> None:
        self.device = device
        self.spi = spi
        self.cs = cs
        # The frame's own time counts towards the interval. Two readings of the ticks may be a
        # tick closer than they look, hence one more.
        wait_us = _LATCH_INTERVAL_US - frame_us
        self.wait_ticks = (wait_us + 999) // 1000 + 1 if wait_us > 0 else 0
        self.latched_at = clock.ticks_ms()  # another driver may just have sent a frame

    def select(self, job: "Callable[[Any, Any], Any]", argument: "Any") -> "Any":
        """Runs ``job(spi, argument)`` with CS low."""
        while since(self.latched_at) < self.wait_ticks:
            clock.sleep(0.00025)
        for _ in range(1000):
            try:
                if self.spi.try_lock():  # SPIDevice would wait for it for ever
                    self.spi.unlock()
                    with self.device as spi:
                        result = job(spi, argument)
                    self.latched_at = clock.ticks_ms()
                    return result
            except BaseException:  # Ctrl-C too, even inside SPIDevice
                self.spi.unlock()
                if self.cs is not None:
                    self.cs.value = True
                self.latched_at = clock.ticks_ms()
                raise
            clock.sleep(0.001)
        raise OSError(_ETIMEDOUT, "ISL97686: another user holds the bus lock")


def _write(spi: "Any", frame: bytearray) -> None:
    spi.write(frame)


class ChainLight(Light):
    """The frame is the zones as last shown, times the level; or zeros, when off."""

    wire: Wire
    path = None  # every level is made as it is asked for

    def __init__(
        self, spi: "Any", chips: int, frame: "FrameFormat", enable: "DigitalInOut | None"
    ) -> None:
        super().__init__(enable, spi)
        self.max_level = self.level = _FULL
        self.enabled = self.awake = False
        self.pacer: "Pacer | None" = None  # with one, changes wait for its next frame
        self.frame = frame
        self.shown = array("H", [_FULL] * (4 * chips))
        self.draft = array("H", self.shown)  # holds the zones while drafting
        self.drafting = False
        self.words = array("H", self.shown)  # scratch
        self.buffer = bytearray(chips * frame.word_bits // 2)

    # Zones

    def zones(self) -> "array[int]":
        return self.draft if self.drafting else self.shown

    def take(self, levels: "Any", count: int) -> None:
        """Checks levels into the scratch array, so that a bad one changes no zone."""
        if not isinstance(levels, _SEQUENCES):
            try:
                levels = iter(levels)
            except TypeError:
                raise TypeError("%d zones need %d values, not %r" % (count, count, levels))
            levels = list(levels)
        if len(levels) != count:
            raise ValueError("%d zones need %d values, not %d" % (count, count, len(levels)))
        words, place = self.words, 0
        kind_of, whole, full = type, int, _FULL  # locals are faster to reach
        for level in levels:
            if kind_of(level) is not whole or level < 0 or level > full:
                level = _checks.whole("a zone", level, 0, _FULL)
            words[place] = level
            place += 1  # noqa: SIM113 - enumerate() allocates

    def edit(self, zones: "Any", levels: "Iterable[int]", show: bool) -> None:
        self.take(levels, len(zones))
        if not self.drafting:
            self.draft[:] = self.shown
            self.drafting = True
        for zone, level in zip(zones, self.words):
            self.draft[zone] = level
        if show:
            self.show(None)

    def show(self, levels: "Iterable[int] | None") -> None:
        if levels is not None:
            self.take(levels, len(self.shown))
            self.shown, self.words = self.words, self.shown
        elif self.drafting:
            self.shown, self.draft = self.draft, self.shown
        self.drafting = False
        self.changed()

    # The whole light

    def get_level(self) -> int:
        return self.level

    def set_level(self, level: int) -> None:
        self.level = level
        self.changed()

    def get_enabled(self) -> bool:
        return self.enabled

    def set_enabled(self, enabled: bool) -> None:
        self.enabled = enabled
        self.changed()

    def wake(self) -> None:
        if self.enable and not self.awake:
            self.enable.on()
        self.awake = True

    def shut_down(self) -> None:
        self.awake = False
        super().shut_down()

    def start_up(self) -> None:
        self.send()

    # Frames

    def changed(self) -> None:
        if self.closing or self.pacer is None:
            self.send()

    def pack(self) -> None:
        level = self.level if self.enabled else 0
        levels, words = self.shown, self.words
        if level != _FULL:
            for zone in range(len(levels)):
                product = levels[zone] * level
                words[zone] = (product + _FULL // 2) // _FULL or (1 if product else 0)
            levels = words
        if not self.frame.msb_first:
            _packing.reverse(self.frame, levels, words)
            levels = words
        _packing.pack(self.frame, levels, self.buffer)

    def send(self) -> None:
        self.pack()
        self.wake()
        self.wire.select(_write, self.buffer)
