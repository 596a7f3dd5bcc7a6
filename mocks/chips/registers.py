"""The Write Byte and Read Byte protocols, over a chip's table of registers."""

from __future__ import annotations

from typing import Any, ClassVar, NamedTuple

from ..core.world import World
from .front_end import FrontEnd


class Register(NamedTuple):
    default: int
    writable: int  # the bits that keep what is written


class RegisterFrontEnd(FrontEnd):
    address: ClassVar[int]
    max_clock: ClassVar[float]
    table: ClassVar[dict[int, Register]]

    def __init__(self, world: World, **circuit: Any) -> None:
        super().__init__(world, **circuit)
        self.load_defaults()

    def load_defaults(self) -> None:
        self.stored = {address: register.default for address, register in self.table.items()}

    def read(self, register: int) -> int:
        return self.stored[register]

    def write(self, register: int, value: int) -> None:
        writable = self.table[register].writable
        self.stored[register] = self.stored[register] & ~writable | value & writable

    def answers(self, address: int) -> bool:
        return (
            address == self.address
            and self.circuit.bus
            and self.stage.disabled_since is None
            and self.stage.sample.state not in ("unpowered", "shutdown", "waking")
        )

    def exchange(self, written: bytes, count: int, frequency: float) -> bytes:
        released = b"\xff" * count
        if frequency > self.max_clock:
            self.violate(f"the bus runs at {frequency:g} Hz, over its {self.max_clock:g} Hz")
        if not written and count <= 1:  # how hosts look for a device
            return released
        if (len(written), count) not in ((2, 0), (1, 1)):
            self.violate(
                f"writing {len(written)} and reading {count} bytes is neither Write Byte "
                "nor Read Byte with a repeated start"
            )
        elif written[0] not in self.table:
            self.violate(f"it has no register 0x{written[0]:02x}")
        elif count:
            return bytes([self.read(written[0])])
        else:
            self.write(written[0], written[1])
            self.stage.update()
            self.judge()
        return released
