"""Raw access to the registers of an I2C chip."""

from micropython import const

from . import _checks

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._i2c import I2CLight


def read(light: "I2CLight", register: int) -> int:
    return light.registers.transfer(_checks.whole("register", register, 0, 255))


def write(light: "I2CLight", register_and_value: "tuple[int, int]") -> None:
    """A value for a setting's register becomes the wanted one."""
    register = _checks.whole("register", register_and_value[0], 0, 255)
    value = _checks.whole("value", register_and_value[1], 0, 255)
    behind, light.behind = light.behind, True
    if register in light.SETTINGS + light.WRITE_ONLY:
        light.registers.wanted[register] = value
        light.follow_registers()
    light.registers.transfer(register, value)
    light.behind = behind
