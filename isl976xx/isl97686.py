"""A daisy chain of ISL97686: four zones a chip, on SPI (FN7953)."""

from array import array

from adafruit_bus_device.spi_device import SPIDevice
from micropython import const

from ._arguments import fixed
from ._checks import checked_flag, checked_int, checked_number
from ._options import Option, digital, is_open_drain
from ._spi.echo import measure
from ._spi.pacer import Pacer
from ._spi.packing import pack, reverse
from ._spi.wire import Wire, find_clock
from .backlight import BUSY_PAUSE, Backlight
from .frame import FrameFormat

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any, overload

    from ._types import SPI, DigitalInOut, SPIBus

_FULL = const(1023)
_NAP_MS = const(20)  # between two looks at a sleeping chain
_SEQUENCES = (list, tuple, array, bytes, bytearray, memoryview)  # taken without a copy


@fixed("spi cs chips current_select baudrate frame frame_rate")
class ISL97686(Backlight):
    """A chain, with the ``len()``, indices and slices of a list of zones.

    Each zone is 0 to 1023, and starts at 1023. If one value is bad, no zone changes. Zone 0 is CH1
    of the chip nearest the host. ``level`` scales them all, and never rounds a lit zone to dark.
    **The default frame format is an assumption**: see ``FrameFormat``.

    :param spi: the bus
    :param cs: the output on CS; None leaves it to the kernel
    :param chips: 1 to 512
    :param enable: the output on every chip's EN, if the host has one
    :param current_select: the output on every chip's CSEL, if the host has one
    :param baudrate: 10 to 580 kHz, in Hz. If the port rounds it out of that range, it is moved.
    :param auto_write: whether a change to the zones is sent at once, or waits for ``show()``
    :param frame: the board's ``FrameFormat``
    :param frame_rate: 30 Hz or more, for frames that go out steadily, from ``update()``
    """

    _CHIP = "ISL97686"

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
        frame_rate: "float | None" = None,
    ) -> None:
        chips = checked_int("chips", chips, 1, 512)
        baudrate = checked_int("baudrate", baudrate, 10_000, 580_000)
        #: Whether a change to the zones is sent at once, or waits for ``show()``.
        self.auto_write = checked_flag("auto_write", auto_write)
        if frame is None:
            frame = FrameFormat()
        elif not isinstance(frame, FrameFormat):
            raise TypeError("frame must be an isl976xx.isl97686.FrameFormat, not %r" % (frame,))
        super().__init__(spi, enable)
        self._max_level = self._level = _FULL
        self._enabled = False
        # _en_is_high  EN has been taken high, which waits for the first frame.
        # _unsent      A change is waiting for the next paced frame. Only a whole frame clears it.
        # _sent_dark   The last frame that went out whole was an "off".
        # _drafting    Zones have been set but not shown, so they are in _draft and not in _shown.
        self._en_is_high = self._unsent = self._sent_dark = self._drafting = False
        self._shown = array("H", [_FULL] * (4 * chips))
        self._draft = array("H", self._shown)
        self._scratch = array("H", self._shown)
        self._format = frame
        if frame_rate is not None:
            frame_rate = checked_number("frame_rate", frame_rate, 30, 480)
        self._csel = Option("current_select", current_select)
        if not hasattr(spi, "configure"):
            from ._spi.machine import MachineSPI

            spi = MachineSPI(spi)
        self._spi: SPIBus = spi
        self._bus = self._spi
        self._cs = digital("cs", cs)
        self._baudrate, self._frame_rate = baudrate, frame_rate
        self._clock_is_checked = False
        try:
            self._run(ISL97686._check_clock)
        except OSError:  # the program may itself hold the lock for now, so the first frame checks
            self._connect(baudrate, baudrate)
        self._csel.hold()

    def __repr__(self) -> str:
        return "<ISL97686 chain: chips=%d, zones=%d>" % (len(self) // 4, len(self))

    def __len__(self) -> int:
        return len(self._shown)

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, index: int) -> int: ...
        @overload
        def __getitem__(self, index: slice) -> list[int]: ...

    def __getitem__(self, index: "int | slice") -> "int | list[int]":
        if isinstance(index, slice):
            zones = range(len(self))[index]
            return self._run(lambda _: [self._zones()[zone] for zone in zones])
        zone = self._checked_zone(index)
        return self._run(lambda _: self._zones()[zone])

    def __setitem__(self, index: "int | slice", value: "Any") -> None:
        if isinstance(index, slice):
            zones: "range | tuple[int, ...]" = range(len(self))[index]
        else:
            zones, value = (self._checked_zone(index),), (value,)
        self._run(lambda _: self._edit(zones, value, self.auto_write))

    def fill(self, value: int) -> None:
        """Sets every zone."""
        self[:] = [value] * len(self)

    def show(self, zones: "Iterable[int] | None" = None) -> None:
        """Shows ``zones``, if given, or else the zones as they have been set."""
        self._run(ISL97686._show_zones, zones)

    def update(self) -> bool:
        """Sends a frame if one is due at ``frame_rate``, and says whether it did."""
        if self._pacer is None:
            raise RuntimeError("this chain sends each change at once: pass frame_rate= to pace it")
        if not self._is_mid_call():
            return self._run(ISL97686._send_if_due)
        self._deferred.join_queue()  # the interrupted call sends it, after any other requests
        return False

    @property
    def current_level(self) -> int:
        """Which resistor sets the current: 0 for ISET1, or 1 for ISET2.

        It needs ``current_select=``.
        """
        return int(self._run(self._csel.read))

    @current_level.setter
    def current_level(self, level: int) -> None:
        self._run(self._csel.write, checked_int("current_level", level, 0, 1) == 1)

    def measure_chain(self, max_chips: int = 512) -> int:
        """How many bits the chain holds. The last chip's SDO must be wired to MISO.

        The picture stays as it was, after a dark blink if the kernel drives CS.

        :param max_chips: the longest chain to look for, at 16 bytes of memory a chip
        """
        return self._run_awake(ISL97686._measure, checked_int("max_chips", max_chips, 1, 512))

    # The wire

    def _check_clock(self) -> None:
        self._connect(*find_clock(self._spi, self._baudrate))
        self._clock_is_checked = True

    def _connect(self, baudrate: int, real_clock: int) -> None:
        spi, cs = self._spi, self._cs
        frame = self._format
        frame_bits = len(self._shown) * frame.word_bits
        rate = self._frame_rate
        self._pacer = None if rate is None else Pacer(rate, real_clock // frame_bits)
        push_pull = cs
        if cs is not None and is_open_drain(cs):  # SPIDevice would change its mode
            cs.value, push_pull = True, None
        device = SPIDevice(
            spi, push_pull, baudrate=baudrate, polarity=frame.polarity, phase=frame.phase
        )
        self._wire = Wire(device, spi, cs, int(1e6 * frame_bits / real_clock))
        self._frame, self._wired_for = bytearray(frame_bits // 8), self._wiring_key()

    def _wiring_key(self) -> int:
        """The parts of the format that the buffer and the device are made for."""
        return self._format.word_bits << 2 | self._format.polarity << 1 | self._format.phase

    # Zones

    def _checked_zone(self, index: int) -> int:
        try:
            return checked_int("a zone's index", index, -len(self), len(self) - 1)
        except ValueError:
            raise IndexError("the zones are 0 to %d, not %s" % (len(self) - 1, index))

    def _zones(self) -> "array[int]":
        return self._draft if self._drafting else self._shown

    def _take(self, levels: "Any", count: int) -> None:
        """Checks levels into the scratch array, so that a bad one changes no zone."""
        if not isinstance(levels, _SEQUENCES):
            try:
                levels = iter(levels)
            except TypeError:
                raise TypeError("%d zones need %d values, not %r" % (count, count, levels))
            levels = list(levels)
        if len(levels) != count:
            raise ValueError("%d zones need %d values, not %d" % (count, count, len(levels)))
        scratch, place = self._scratch, 0
        kind_of, whole = type, int  # locals are faster to reach
        for level in levels:
            if kind_of(level) is not whole or level < 0 or level > _FULL:
                level = checked_int("a zone", level, 0, _FULL)
            scratch[place] = level
            place += 1  # noqa: SIM113 - enumerate() allocates

    def _edit(self, zones: "range | tuple[int, ...]", levels: "Iterable[int]", show: bool) -> None:
        self._take(levels, len(zones))
        if not self._drafting:
            self._draft[:] = self._shown
            self._drafting = True
        for zone, level in zip(zones, self._scratch):
            self._draft[zone] = level
        if show:
            self._show_zones(None)

    def _draw(self, draw: "Callable[[array[int]], None]") -> None:
        """Shows the zones, once ``draw`` has changed them in place. It must keep them in range."""
        draw(self._zones())
        self._show_zones(None)

    def _redraw(self, draw: "Callable[[array[int]], None]") -> None:
        """The same for the zones that are showing. Any that wait for ``show()`` go on waiting."""
        before = self._shown[:]
        draw(self._shown)
        for zone, level in enumerate(before):
            if self._draft[zone] == level:  # it has not been edited
                self._draft[zone] = self._shown[zone]
        self._changed()

    def _show_zones(self, levels: "Iterable[int] | None") -> None:
        if levels is not None:
            self._take(levels, len(self._shown))
            self._shown, self._scratch = self._scratch, self._shown
        elif self._drafting:
            self._shown, self._draft = self._draft, self._shown
        self._drafting = False
        self._changed()

    # The whole light

    def _set_level(self, level: int) -> None:
        self._level = level
        self._changed()

    def _set_enabled(self, enabled: bool) -> None:
        self._enabled = enabled
        self._changed()
        if not (enabled or self._sent_dark or self._asleep):  # the program may stop next
            self._send()

    def _raise_en(self) -> None:
        if not self._clock_is_checked:
            self._check_clock()
        if self._enable and not self._en_is_high:
            self._enable.on()
        self._en_is_high = True

    def _go_dark(self) -> None:
        self._unsent = False
        if self._enable and self._enable.pin.value:
            self._send()

    def _shut_down(self) -> None:
        self._en_is_high = False
        super()._shut_down()

    def _start_up(self) -> None:
        self._send()

    # Frames

    def _changed(self) -> None:
        """With a pacer, a change waits for the next frame."""
        if self._asleep:
            return
        if self._pacer is None:
            self._send()
        else:
            self._unsent = True

    def _refresh(self) -> "float | None":
        """A round of ``aio.refresh()``, outside the lock: the seconds until the next, or None."""
        if self._closed:
            return None
        if self._bus_is_busy():
            return BUSY_PAUSE
        self.update()
        return max(0, self._pacer.wait() if self._pacer and not self._asleep else _NAP_MS) / 1000

    def _has_unsent_frame(self) -> bool:
        return self._unsent

    def _send_due_frame(self, milliseconds: int) -> int:
        if self._pacer is None or self._asleep:
            return milliseconds
        self._send_if_due()
        return max(0, min(milliseconds, self._pacer.wait()))

    def _send_if_due(self) -> bool:
        if self._pacer is None or self._asleep or self._pacer.wait() > 0:
            return False
        self._raise_en()  # first, or the wait for EN would shorten the gap to the next frame
        self._pacer.count_frame()
        if self._unsent:
            self._send()
        else:
            self._wire.send(self._frame)
        return True

    def _send(self) -> None:
        self._pack()
        self._raise_en()
        self._wire.send(self._frame)
        self._unsent, self._sent_dark = False, not self._enabled

    def _pack(self) -> None:
        """The frame is the zones as last shown, times the level; or zeros, when off."""
        if not self._clock_is_checked or self._wired_for != self._wiring_key():
            self._check_clock()
        level = self._level if self._enabled and not self._asleep else 0
        words, scratch = self._shown, self._scratch
        if level != _FULL:
            for zone in range(len(words)):
                product = words[zone] * level
                scratch[zone] = (product + _FULL // 2) // _FULL or (1 if product else 0)
            words = scratch
        if not self._format.msb_first:
            reverse(self._format, words, scratch)
            words = scratch
        pack(self._format, words, self._frame)

    def _measure(self, max_chips: int) -> int:
        self._pack()
        self._raise_en()
        return measure(self._wire, self._frame, max_chips)
