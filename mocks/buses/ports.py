"""A board's own buses. Each has its clock and its lock, and the chip is on its driver's."""

from __future__ import annotations

import inspect

from .bus import Bus
from .i2c import I2C
from .spi import CLOCK_RANGE, SPI

_OURS = f"{__name__.partition('.')[0]}."


class _Port(Bus):
    #: The bench's bus, which has the chip and the failures that a test injects.
    _wires: Bus

    @property
    def _may_have_chip(self) -> bool:
        return self._wires.port in (None, self)

    @property
    def locked(self) -> bool:
        return super().locked or (self._may_have_chip and self._wires.locked)

    def unlock(self) -> None:
        self.strict_unlock = self._wires.strict_unlock
        super().unlock()


class I2CPort(_Port, I2C):
    """Other devices answer on every port, as nothing says which one they are on."""

    _wires: I2C

    def __init__(self, wires: I2C) -> None:
        I2C.__init__(self, wires._world)  # noqa: SLF001 - the same kind of bus
        self._wires, self._targets = wires, wires._targets  # noqa: SLF001

    def set_clock(self, hertz: float) -> None:
        self.frequency = hertz
        if self._wires.port is self:
            self._wires.frequency = hertz

    def shows(self, address: int) -> bool:
        """Whether a scan may find something there."""
        return self._may_have_chip or not self._wires.has_chip_at(address)

    def scan(self) -> list[int]:
        missed = set(self._wires.missed)
        found = [address for address in super().scan() if self.shows(address)]
        self._wires.missed &= missed  # a scan expects empty addresses
        return found

    def transfer(
        self, address: int, written: bytes, count: int, frequency: float | None = None
    ) -> bytes:
        wires, for_chip = self._wires, self._wires.has_chip_at(address)
        if for_chip and written and wires.port is not self:
            wires.port, wires.frequency = self, self.frequency
        if not wires.occupants(address):
            wires.missed.add(address)
        if not (for_chip or self._may_have_chip):
            return super().transfer(address, written, count)
        try:  # a probe does not tell where the chip is, so it is not held to this port's clock
            return wires.transfer(address, written, count, None if for_chip else self.frequency)
        finally:
            self.heard = wires.heard


class SPIPort(_Port, SPI):
    """What is not for the chain takes its time on the wire, reads as zeros, and is not recorded."""

    _wires: SPI

    def __init__(self, wires: SPI, *, software: bool = False) -> None:
        SPI.__init__(self, wires._world)  # noqa: SLF001 - the same kind of bus
        self._wires, self._chain = wires, wires._chain  # noqa: SLF001
        self._software = software
        self.on_configure = wires.on_configure
        self._shared = False  # whether it has carried something that was no frame

    def clock_for(self, baudrate: float) -> float:
        return super().clock_for(baudrate) if self._software else self._wires.clock_for(baudrate)

    def reaches_chain(self, count: int, baudrate: float) -> bool:
        """SPI has no addresses, so what no driver sends is judged by its length and its clock."""
        wires = self._wires
        if not wires.listening:
            return False
        if _called_by_driver():
            wires.port = self
            return True
        if not self._may_have_chip:
            return False
        size, slow = wires.frame_bytes, baudrate <= CLOCK_RANGE[1]
        if slow and wires.has_chip_select:
            return True
        whole = size * len(self._chain)
        if self._shared:
            return slow and count == whole
        return count >= size if slow else count in range(size, whole + 1, size)

    def _transfer(self, written: bytes) -> bytes:
        wires = self._wires
        if self.reaches_chain(len(written), self._frequency):
            return wires.transfer(written, self._frequency, *divmod(self._mode, 2))
        if not _called_by_driver():
            self._shared = wires.has_strangers = True
        self._world.advance(8 * len(written) / self._frequency)
        return bytes(len(written))


def _called_by_driver() -> bool:
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(_OURS):
        frame = frame.f_back
    return frame is not None and frame.f_globals.get("__name__", "").startswith("isl976xx.")
