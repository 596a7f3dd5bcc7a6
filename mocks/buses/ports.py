"""A board's own buses. Each has its clock and its lock, and the chip is on its driver's."""

from __future__ import annotations

import inspect

from ..core import checks
from ..core.world import World
from .bus import Bus
from .i2c import I2C
from .spi import CLOCK_RANGE, SPI

_OURS = f"{__name__.partition('.')[0]}."


class _Port(Bus):
    #: The bench's bus, which has the chip and the failures that a test injects. It is also the
    #: board's first port, so that there it is this object itself.
    _wires: Bus

    @property
    def _may_have_chip(self) -> bool:
        return self._wires.port in (None, self)

    @property
    def locked(self) -> bool:
        return super().locked if self is self._wires else self._is_taken()

    def _is_taken(self) -> bool:
        wires = self._wires
        if self is wires and not self.made:
            return super().locked
        by_test = wires._locked and not wires.made  # noqa: SLF001 - its own class
        held = by_test or self._world.now < wires._held_until  # noqa: SLF001
        return self._locked or self._world.now < self._held_until or (held and self._may_have_chip)

    def unlock(self) -> None:
        self.strict_unlock = self._wires.strict_unlock
        super().unlock()


class I2CPort(_Port, I2C):
    """Other devices answer on every port, as nothing says which one they are on."""

    _wires: I2C

    def __init__(self, wires: I2C | World) -> None:
        """:param wires: the bench's bus; or the world, to make that bus"""
        I2C.__init__(self, wires if isinstance(wires, World) else wires._world)  # noqa: SLF001
        self._wires = self if isinstance(wires, World) else wires
        self._targets = self._wires._targets  # noqa: SLF001 - its own class
        self._own_clock = self.frequency  # as the bench's bus shows the chip's

    def set_clock(self, hertz: float) -> None:
        self.made, self._own_clock = True, checks.positive("frequency", hertz)
        if self is not self._wires or self._may_have_chip:
            self.frequency = hertz
        if self._wires.port is self:
            self._wires.frequency = hertz

    def shows(self, address: int) -> bool:
        """Whether a scan may find something there."""
        return not self.made or self._may_have_chip or not self._wires.has_chip_at(address)

    def scan(self) -> list[int]:
        missed = set(self._wires.missed)
        found = [address for address in super().scan() if self.shows(address)]
        self._wires.missed &= missed  # a scan expects empty addresses
        return found

    def transfer(
        self, address: int, written: bytes, count: int, frequency: float | None = None
    ) -> bytes:
        if not self.made:
            return super().transfer(address, written, count, frequency)
        wires, for_chip = self._wires, self._wires.has_chip_at(address)
        if for_chip and written and wires.port is not self:
            wires.port, wires.frequency = self, self._own_clock
        if not wires.occupants(address):
            wires.missed.add(address)
        if not (for_chip or self._may_have_chip):
            return super().transfer(address, written, count, self._own_clock)
        try:  # a probe does not tell where the chip is, so it is not held to this port's clock
            return I2C.transfer(
                wires, address, written, count, None if for_chip else self._own_clock
            )
        finally:
            self.heard = wires.heard


class SPIPort(_Port, SPI):
    """What is not for the chain takes its time on the wire, reads as zeros, and is not recorded."""

    _wires: SPI

    def __init__(self, wires: SPI | World, *, software: bool = False) -> None:
        """:param wires: the bench's bus; or the world, to make that bus"""
        SPI.__init__(self, wires if isinstance(wires, World) else wires._world)  # noqa: SLF001
        self._wires = self if isinstance(wires, World) else wires
        self._chain = self._wires._chain  # noqa: SLF001 - its own class
        self.made, self._software = self is not self._wires, software
        self.on_configure = self._wires.on_configure
        self._shared = False  # whether it has carried something that was no frame

    def clock_for(self, baudrate: float) -> float:
        if self._software or self._wires is self:
            return SPI.clock_for(self, baudrate)
        return self._wires.clock_for(baudrate)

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
        if not self.made or self.reaches_chain(len(written), self._frequency):
            wires._set_clock(self._frequency, *divmod(self._mode, 2))  # noqa: SLF001
            return SPI._transfer(wires, written)  # noqa: SLF001
        if not _called_by_driver():
            self._shared = wires.has_strangers = True
        self._world.advance(8 * len(written) / self._frequency)
        return bytes(len(written))


def _called_by_driver() -> bool:
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(_OURS):
        frame = frame.f_back
    return frame is not None and frame.f_globals.get("__name__", "").startswith("isl976xx.")
