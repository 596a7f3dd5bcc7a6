"""What the I2C chips share: adopting a chip, and keeping it in step with what is wanted."""

from micropython import const

from . import _checks
from ._fields import HAS_DESCRIPTORS
from ._light import Light
from .backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Protocol

    from digitalio import DigitalInOut

    from ._fields import Field
    from ._registers import Registers

    class Path(Protocol):
        """A way of dimming: how a level becomes codes and duties.

        One that cannot make every level also has ``produced(level)``, the level that it does make.
        """

        max_level: int
        wired: bool  # False if the host has no hold on what sets the level

        def read(self) -> int: ...
        def wanted(self) -> int: ...
        def want(self, level: int) -> None:
            """Records the level, for ``restore()`` to write."""

        def send(self, level: int) -> None:
            """Records it, and writes it to a chip that has everything else."""


class I2CBacklight(Backlight):
    _light: "I2CLight"

    def __init__(self, light: "I2CLight") -> None:
        self._light = light
        if not HAS_DESCRIPTORS:
            from ._settings import as_properties

            as_properties(type(self))

    def restore(self) -> None:
        """Writes again all that was asked for, BL_CTL last."""
        self._light.call(I2CLight.restore)

    def read_register(self, register: int) -> int:
        """One register, raw."""
        from ._raw import read

        return self._light.call(read, register)

    def write_register(self, register: int, value: int) -> None:
        """Writes one register, raw: nothing guards against a flash or a forbidden value."""
        from ._raw import write

        self._light.call(write, (register, value))


class RegisterPath:
    """The level is one register."""

    def __init__(self, registers: "Registers", address: int) -> None:
        self.registers = registers
        self.address = address
        self.max_level = 255
        self.wired = True

    def read(self) -> int:
        return self.registers.read(self.address)

    def wanted(self) -> int:
        return self.registers.wanted[self.address]

    def want(self, level: int) -> None:
        self.registers.wanted[self.address] = level

    def send(self, level: int) -> None:
        registers, address = self.registers, self.address
        registers.wanted[address] = level
        registers.transfer(address, level)


class I2CLight(Light):
    """Every change is recorded before it is written.

    While one is under way, and after one has failed, the light is ``behind``: the chip's state is
    unknown, so the next change goes through ``restore()``, which is safe from any state.

    :param fields: the level's register, BL_CTL, and the two bits that select the path
    """

    SETTINGS: "tuple[int, ...]"
    WRITE_ONLY: "tuple[int, ...]" = ()  # settings that do not read back as written

    def __init__(
        self,
        registers: "Registers",
        enable: "DigitalInOut | None",
        fields: "tuple[Field, Field, Field]",
    ) -> None:
        super().__init__(enable, registers.root)
        self.registers = registers
        self.brt, self.bl_ctl, self.selector = fields
        self.path: Path = RegisterPath(registers, self.brt.address)
        self.max_level = 255
        self.behind = False

    def connect(self) -> None:
        if self.enable:
            self.enable.on()
        try:
            self.identify()
        except OSError as error:
            from ._bus_errors import no_answer

            raise no_answer(self.registers, error)
        self.adopt()

    def adopt(self) -> None:
        """Wants what the chip has."""
        registers = self.registers
        for register in self.SETTINGS:
            registers.wanted[register] = registers.read(register)
            registers.written[register] = None
        self.follow_registers()

    def in_control(self) -> bool:
        """False if the control register is undefined, or 0 as it is after a reset.

        In the second case, what another program has set becomes wanted, to outlive a restore.
        """
        registers, undefined = self.registers, self.selector.bit_mask
        control = registers.read(self.bl_ctl.address)
        if not control:
            for register in self.SETTINGS:
                value = registers.read(register)
                if registers.is_foreign(register, value):
                    registers.wanted[register] = value
        return bool(control and control & undefined != undefined)

    def change(self, field: "Field", value: "Any") -> None:
        """Sets one field, and leaves its neighbours as the chip has them."""
        registers, address = self.registers, field.address
        registers.want(field, value)
        behind, self.behind = self.behind, True
        control = address == self.bl_ctl.address
        if behind or (control and not self.in_control()):
            self.restore()
            return
        alone = field.bit_mask == registers.table[address][1]
        registers.transfer(address, field.encode(value, 0 if alone else registers.read(address)))
        if control:
            registers.rule_out_reset()
        self.behind = False

    def restore(self) -> None:
        self.behind = True
        self.bring_to_wanted()
        self.registers.rule_out_reset()
        self.behind = False

    def start_up(self) -> None:
        if self.enable:
            self.enable.on()
        self.restore()

    def get_enabled(self) -> bool:
        return bool(self.bl_ctl.read(self))

    def set_enabled(self, enabled: bool) -> None:
        self.change(self.bl_ctl, enabled)

    def get_level(self) -> int:
        return self.path.read()

    def set_level(self, level: int) -> None:
        path = self.path
        if level > path.max_level or not path.wired:  # another thread may have changed the path
            _checks.whole("level", level, 0, path.max_level)
            path.read()  # which names the missing pin
        if self.behind:
            path.want(level)
            self.restore()
            return
        try:
            path.send(level)
        except BaseException:
            self.behind = True
            raise

    if TYPE_CHECKING:

        def identify(self) -> None:
            """Raises unless the right kind of chip answers."""

        def follow_registers(self) -> None:
            """Takes the path that the wanted registers select."""

        def bring_to_wanted(self) -> None:
            """From any state, with no flash: dims, configures, brightens, and sets BL_CTL last."""
