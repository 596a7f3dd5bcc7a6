"""A daisy chain of ISL97686: four zones a chip, on SPI (FN7953)."""

from adafruit_bus_device.spi_device import SPIDevice
from micropython import const

from . import _checks, _pins
from ._chain import ChainLight, Wire
from ._options import Option, TwoCurrents
from .frame import FrameFormat

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from busio import SPI
    from digitalio import DigitalInOut


class ISL97686(TwoCurrents):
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
    :param frame_rate: 30 Hz or more, for frames that go out steadily, from ``update()``
    """

    _light: ChainLight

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
        chips = _checks.whole("chips", chips, 1, 512)
        baudrate = _checks.whole("baudrate", baudrate, 10_000, 580_000)
        self.auto_write = _checks.flag("auto_write", auto_write)
        if frame is None:
            frame = FrameFormat()
        elif not isinstance(frame, FrameFormat):
            raise TypeError("frame must be an isl976xx.isl97686.FrameFormat, not %r" % (frame,))
        self._light = light = ChainLight(spi, chips, frame, enable)
        frame_bits = 8 * len(light.buffer)
        if frame_rate is not None:
            from ._pacer import Pacer

            light.pacer = Pacer(light, frame_rate, baudrate // frame_bits)
        self._csel = Option("current_select", current_select)
        cs = _pins.digital("cs", cs)
        if not hasattr(spi, "configure"):
            from ._machine_spi import SPI

            spi = SPI(spi)
        device = SPIDevice(spi, cs, baudrate=baudrate, polarity=frame.polarity, phase=frame.phase)
        light.wire = Wire(device, spi, cs, int(1e6 * frame_bits / baudrate))
        self._csel.hold()

    def __len__(self) -> int:
        return len(self._light.shown)

    def __getitem__(self, index: "int | slice") -> "Any":
        if isinstance(index, slice):
            zones = range(len(self))[index]
            return self._light.call(lambda light: [light.zones()[zone] for zone in zones])
        zone = self._zone(index)
        return self._light.call(lambda light: light.zones()[zone])

    def __setitem__(self, index: "int | slice", value: "Any") -> None:
        if isinstance(index, slice):
            zones: Any = range(len(self))[index]
        else:
            zones, value = (self._zone(index),), (value,)
        self._light.call(lambda light: light.edit(zones, value, self.auto_write))

    def fill(self, value: int) -> None:
        """Sets every zone."""
        self[:] = [value] * len(self)

    def show(self, zones: "Iterable[int] | None" = None) -> None:
        """Shows ``zones``, if given, or else the zones as they have been set."""
        self._light.call(ChainLight.show, zones)

    def update(self) -> bool:
        """Sends a frame if one is due at ``frame_rate``, and says whether it did."""
        pacer = self._light.pacer
        if pacer is None:
            raise RuntimeError("this chain sends each change at once: pass frame_rate= to pace it")
        return pacer.update()

    def measure_chain(self, max_chips: int = 512) -> int:
        """How many bits the chain holds. The last chip's SDO must be wired to MISO.

        The picture stays as it was, after a dark blink if the kernel drives CS.

        :param max_chips: the longest chain to look for, at 16 bytes of memory a chip
        """
        from ._echo import measure

        return self._light.call(measure, _checks.whole("max_chips", max_chips, 1, 512))

    def _zone(self, index: int) -> int:
        try:
            return _checks.whole("a zone's index", index, -len(self), len(self) - 1)
        except ValueError:
            raise IndexError("the zones are 0 to %d, not %s" % (len(self) - 1, index))
