"""The bus and the chip select of a chain."""

from micropython import const

from .. import clock
from .._bus import ETIMEDOUT, release
from .._ticks import since
from .._types import Any, Callable, DigitalInOut, T

_LATCH_INTERVAL_US = const(2200)  # 480 Hz, and 5% for the host's clocks


class Wire:
    """CS latches a frame as it rises, which it does no faster than the chips allow.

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

    def send(self, frame: bytearray) -> None:
        self.select(_write, frame)

    def select(self, job: "Callable[[Any, bytearray], T]", frame: bytearray) -> "T":
        """Runs ``job(spi, frame)`` with CS low."""
        while since(self.latched_at) < self.wait_ticks:
            clock.sleep(0.00025)
        for _ in range(1000):
            try:
                if self.spi.try_lock():  # SPIDevice would wait for it for ever
                    self.spi.unlock()
                    with self.device as spi:
                        result = job(spi, frame)
                    self.latched_at = clock.ticks_ms()
                    return result
            except BaseException:  # Ctrl-C too, even inside SPIDevice
                release(self.spi)
                if self.cs is not None:
                    self.cs.value = True
                self.latched_at = clock.ticks_ms()
                raise
            clock.sleep(0.001)
        raise OSError(ETIMEDOUT, "ISL97686: another user holds the bus lock")


def _write(spi: "Any", frame: bytearray) -> None:
    spi.write(frame)
