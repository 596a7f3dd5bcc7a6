"""What the Dimmer and the Supervisor make of a chip that may have reset.

``Registers.is_foreign()`` judges each register. These are the questions that rest on it.
"""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ._i2c import I2CLight


def present_level(light: "Any") -> int:
    """The level to step or fade from. A chip that has reset reads full, but gives no light."""
    level: int = light.get_level()
    registers = getattr(light, "registers", None)
    if registers is None or registers.read(light.bl_ctl.address):
        return level
    brightness = light.brt.address
    if registers.is_foreign(brightness, registers.read(brightness)):
        return level
    return int(light.path.wanted())


def changed_settings(light: "I2CLight") -> "list[int]":
    """The registers that are wanted at something other than their default."""
    registers = light.registers
    return [r for r in light.SETTINGS if registers.wanted[r] != registers.table[r][0]]


def adopt_unless_reset(light: "I2CLight") -> None:
    """Wants what the chip has, unless it has reset, even in the middle of being read."""
    registers = light.registers
    before, intact = (dict(registers.wanted), dict(registers.written)), False
    try:
        light.adopt()
        changed = changed_settings(light)
        # The first was read first, so any reset since then has taken it back to its default.
        intact = bool(changed) and registers.read(changed[0]) != registers.table[changed[0]][0]
    finally:
        if not intact:
            registers.wanted, registers.written = before
            light.follow_registers()


class ResetWatch:
    def __init__(self, light: "I2CLight") -> None:
        self.light = light
        self.overruled = False  # another program has written the control register to 0

    def has_reset(self) -> bool:
        light, registers = self.light, self.light.registers
        changed = changed_settings(light)
        if not changed:
            return False
        # One read clears a healthy chip: of a register that a reset would have changed.
        control = light.bl_ctl.address
        witness = max(changed, key=lambda r: (r == control, registers.written[r] is None, r))
        if registers.read(witness) != registers.table[witness][0]:
            self.overruled = False
            return False
        if self.overruled:  # so that our writes since do not pass for writes to a reset chip
            registers.rule_out_reset()
        self.overruled = any(registers.is_foreign(r, registers.read(r)) for r in light.SETTINGS)
        return not self.overruled
