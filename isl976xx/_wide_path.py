"""The ISL97694A's path at 10 and 12 bits, and changing its resolution (FN7839 Table 3)."""

from micropython import const

from ._i2c import RegisterPath
from ._rerouting import reroute
from ._settings import choice
from .isl97694a import _BRT_HIGH, _BRT_LOW

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._registers import Registers
    from .isl97694a import _Light


class WidePath:
    """The level is the top bits of BRT[11..0]."""

    wired = True

    def __init__(self, registers: "Registers", bits: int) -> None:
        self.registers = registers
        self.spare_bits = 16 - bits  # of the two registers, taken as a word
        self.max_level = (1 << bits) - 1

    def read(self) -> int:
        high = self.registers.read(_BRT_HIGH.address)
        return (high << 8 | self.registers.read(_BRT_LOW.address)) >> self.spare_bits

    def wanted(self) -> int:
        wanted = self.registers.wanted
        return (wanted[_BRT_HIGH.address] << 8 | wanted[_BRT_LOW.address]) >> self.spare_bits

    def want(self, level: int) -> None:
        word, wanted = level << self.spare_bits, self.registers.wanted
        wanted[_BRT_HIGH.address], wanted[_BRT_LOW.address] = word >> 8, word & 0xFF

    def send(self, level: int) -> None:
        self.want(level)
        self.registers.resend(_BRT_LOW.address)
        self.registers.resend(_BRT_HIGH.address)  # the engine takes both now


def route(light: "_Light", bits: int) -> None:
    registers = light.registers
    light.path = (
        WidePath(registers, bits) if bits > 8 else RegisterPath(registers, _BRT_HIGH.address)
    )
    light.bits, light.max_level = bits, light.path.max_level
    registers.want(light.selector, bits)


def set_resolution(light: "_Light", bits: int) -> None:
    bits = choice("resolution", bits, (8, 10, 12))

    def switch(brightness: float) -> float:
        route(light, bits)
        if bits == 8:
            light.registers.want(_BRT_LOW, 0)  # as restore() will leave it
        return brightness

    reroute(light, (1 << bits) - 1, switch)
