"""The ISL97671's DC dimming: a setting at 8 bits, and a factor of the level at 16 (FN7631)."""

from micropython import const

from ._settings import checked
from .isl97671 import _BRTDC

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._i2c import Path
    from ._registers import Registers
    from ._smbus import SMBusLight


def set_dc_level(light: "SMBusLight", level: int) -> None:
    level = checked(_BRTDC, level)
    if light.bits == 16:
        raise RuntimeError("at 16 bits, level sets the DC current: set resolution = 8")
    light.change(_BRTDC, level)


def free_current(registers: "Registers") -> float:
    """Wants the full current, and returns the share that was wanted."""
    share: float = registers.wants(_BRTDC) / 255
    registers.want(_BRTDC, 255)
    return share


class TimesDC:
    """The duty is the least that can give the level, and the current makes up the rest.

    :param duty: the path that takes the duty
    """

    def __init__(self, registers: "Registers", duty: "Path") -> None:
        self.registers = registers
        self.duty = duty
        self.max_level = 255 * 255
        self.wired = duty.wired
        self.asked = 0

    def produced(self, level: int) -> int:
        code = (level + 254) // 255
        return code * _current(level, code)

    def level_of(self, product: int) -> int:
        """Several levels give one light. The last that was asked for is the one to report."""
        return self.asked if self.produced(self.asked) == product else product

    def read(self) -> int:
        return self.level_of(self.duty.read() * self.registers.read(_BRTDC.address))

    def wanted(self) -> int:
        return self.level_of(self.duty.wanted() * self.registers.wanted[_BRTDC.address])

    def want(self, level: int) -> None:
        code = (level + 254) // 255
        self.asked = level
        self.duty.want(code)
        self.registers.wanted[_BRTDC.address] = _current(level, code)

    def send(self, level: int) -> None:
        """Whichever factor falls goes first."""
        code = (level + 254) // 255
        duty_falls = code < self.duty.wanted()
        self.want(level)
        if not duty_falls:
            self.registers.resend(_BRTDC.address)
        self.duty.send(code)
        if duty_falls:
            self.registers.resend(_BRTDC.address)


def _current(level: int, code: int) -> int:
    return (level + code - 1) // code if code else 255
