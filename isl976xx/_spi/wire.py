"""The bus, the clock and the chip select of a chain."""

from adafruit_bus_device.spi_device import SPIDevice
from micropython import const

from .. import clock
from .._bus import ETIMEDOUT, release
from .._options import is_open_drain
from .._ticks import since

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from .._types import DigitalPin, SPIBus, T

_LATCH_INTERVAL_US = const(2200)  # 480 Hz, and 5% for the host's clocks
_SLOWEST = const(10_000)  # FN7953's f_CLK
_FASTEST = const(580_000)
_BUSY = "ISL97686: another user holds the bus lock"


class Wire:
    """CS latches a frame as it rises, which it does no faster than the chips allow.

    :param device: the ``SPIDevice`` of ``spi``, and of ``cs`` unless that is an open drain
    :param frame_us: a frame's time on the wire
    """

    def __init__(
        self, device: SPIDevice, spi: "SPIBus", cs: "DigitalPin | None", frame_us: int
    ) -> None:
        self.device = device
        self.spi = spi
        self.cs = cs
        self.open_drain = cs if is_open_drain(cs) else None
        # The frame's own time counts towards the interval. Two readings of the ticks may be a
        # tick closer than they look, hence one more.
        wait_us = _LATCH_INTERVAL_US - frame_us
        self.wait_ticks = (wait_us + 999) // 1000 + 1 if wait_us > 0 else 0
        self.latched_at = clock.ticks_ms()  # another driver may just have sent a frame

    def send(self, frame: bytearray) -> None:
        self.select(_write, frame)

    def select(self, job: "Callable[[SPIBus, bytearray], T]", frame: bytearray) -> "T":
        """Runs ``job(spi, frame)`` with CS low."""
        while since(self.latched_at) < self.wait_ticks:
            clock.sleep(0.00025)
        for _ in range(1000):
            try:
                if self.spi.try_lock():  # SPIDevice would wait for it for ever
                    self.spi.unlock()
                    with self.device as spi:
                        if self.open_drain is None:
                            result = job(spi, frame)
                        else:
                            try:
                                self.open_drain.value = False
                                result = job(spi, frame)
                            finally:  # while the bus is still ours
                                self.open_drain.value = True
                    self.latched_at = clock.ticks_ms()
                    return result
            except BaseException:  # Ctrl-C too, even inside SPIDevice
                release(self.spi)
                if self.cs is not None:
                    self.cs.value = True
                self.latched_at = clock.ticks_ms()
                raise
            clock.sleep(0.001)
        raise OSError(ETIMEDOUT, _BUSY)


def _write(spi: "SPIBus", frame: bytearray) -> None:
    spi.write(frame)


def find_clock(spi: "SPIBus", baudrate: int) -> "tuple[int, int]":
    """What to ask of the bus so that its clock suits the chips, and the clock that it then has."""
    for _ in range(1000):
        try:
            if spi.try_lock():
                before = _clock_of(spi)
                try:
                    found = _search(spi, baudrate)
                finally:
                    if before:
                        _try_clock(spi, int(before))
                spi.unlock()
                return found
        except BaseException:
            release(spi)
            raise
        clock.sleep(0.001)
    raise OSError(ETIMEDOUT, _BUSY)


def _search(spi: "SPIBus", asked: int) -> "tuple[int, int]":
    """A port has only so many dividers, and may round either way."""
    real = _try_clock(spi, asked) or asked
    try:
        while real > _FASTEST and asked > _SLOWEST:
            asked = max(_SLOWEST, asked - asked // 32)
            real = _try_clock(spi, asked)
        while real < _SLOWEST and asked < _FASTEST:
            asked = min(_FASTEST, asked + asked // 32)
            real = _try_clock(spi, asked)
    except (ValueError, RuntimeError, OSError):  # the port goes no further
        pass
    if not _SLOWEST <= real <= _FASTEST:
        raise ValueError(
            "the ISL97686 needs a clock of 10 to 580 kHz, but this SPI bus gives %d Hz: "
            "use software SPI, which is bitbangio.SPI or machine.SoftSPI" % real
        )
    return asked, int(real)


def _try_clock(spi: "SPIBus", baudrate: int) -> float:
    if hasattr(spi, "try_clock"):
        spi.try_clock(baudrate)
    else:
        spi.configure(baudrate=baudrate, polarity=0, phase=0)
    return _clock_of(spi)


def _clock_of(spi: "SPIBus") -> float:
    """0 if the bus does not tell, as ``bitbangio`` and some of Blinka's do not."""
    try:
        hertz = spi.frequency
    except (AttributeError, NotImplementedError):
        return 0
    return hertz if isinstance(hertz, (int, float)) else 0
