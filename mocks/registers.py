"""The Write Byte and Read Byte protocols, over a chip's table of registers."""

from __future__ import annotations

from typing import Any, ClassVar, NamedTuple

from .chip import Chip
from .world import World


class Register(NamedTuple):
    default: int
    writable: int  # the bits that keep what is written


class RegisterChip(Chip):
    address: ClassVar[int]
    _max_clock: ClassVar[float]
    _map: ClassVar[dict[int, Register]]

    def __init__(self, world: World, **circuit: Any) -> None:
        super().__init__(world, **circuit)
        self._load_defaults()

    @property
    def registers(self) -> dict[int, int]:
        """What each register would read now. Looking costs no transfer and no time."""
        return {register: self._read(register) for register in self._map}

    def _load_defaults(self) -> None:
        self._stored = {address: register.default for address, register in self._map.items()}

    def _read(self, register: int) -> int:
        return self._stored[register]

    def _write(self, register: int, value: int) -> None:
        writable = self._map[register].writable
        self._stored[register] = self._stored[register] & ~writable | value & writable

    def _answers(self, address: int) -> bool:
        return (
            address == self.address
            and self.circuit.bus
            and self._enable_low_since is None
            and self._sample.state not in ("unpowered", "shutdown", "waking")
        )

    def _exchange(self, written: bytes, count: int, frequency: float) -> bytes:
        released = b"\xff" * count
        if frequency > self._max_clock:
            self._violate(f"the bus runs at {frequency:g} Hz, over its {self._max_clock:g} Hz")
        if not written and count <= 1:  # how hosts look for a device
            return released
        if (len(written), count) not in ((2, 0), (1, 1)):
            self._violate(
                f"writing {len(written)} and reading {count} bytes is neither Write Byte "
                "nor Read Byte with a repeated start"
            )
        elif written[0] not in self._map:
            self._violate(f"it has no register 0x{written[0]:02x}")
        elif count:
            return bytes([self._read(written[0])])
        else:
            self._write(written[0], written[1])
            self._update()
            self._judge()
        return released
