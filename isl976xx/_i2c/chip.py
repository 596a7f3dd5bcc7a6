"""What the I2C drivers share: adopting a chip, and choosing what sets its level."""

from adafruit_bus_device.i2c_device import I2CDevice
from micropython import const

from .._arguments import fixed, require
from .._bus import ETIMEDOUT
from .._checks import checked_int
from ..backlight import Backlight
from .fields import Layout
from .registers import Registers, StuckBus

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from .._types import I2C, DigitalInOut, LevelControl


class RegisterLevel:
    """The level control of a chip whose level is one register."""

    def __init__(self, registers: Registers) -> None:
        self.max_level, self.wired = 255, True  # quicker to read here than on the class
        self.registers = registers
        self.address = registers.layout.level.address
        self.write = registers.write_level

    def read(self) -> int:
        return self.registers.read(self.address)

    def target(self) -> int:
        return self.registers.target[self.address]

    def set_target(self, level: int) -> None:
        self.registers.set_target(self.address, level)

    def actual(self, level: int) -> int:
        return level


@fixed("i2c address")
class I2CBacklight(Backlight):
    """``Registers`` holds what the chip should have. This class knows what that means as light."""

    #: The chip's ``I2CDevice``. With it, a subclass can declare a stock ``RWBits`` from
    #: ``adafruit_register.i2c_bits``. ``restore()`` does not repeat such writes.
    i2c_device: I2CDevice

    _LAYOUT: Layout

    def __init__(
        self, i2c: "I2C", address: int, enable: "DigitalInOut | None", chips: int = 1
    ) -> None:
        registers = Registers(i2c, address, self._CHIP, self._LAYOUT, self._write_targets, chips)
        super().__init__(registers.root, enable)
        self._registers = registers
        self._bus = registers.bus
        self._use_control(RegisterLevel(registers))

    def __repr__(self) -> str:
        return "<%s>" % self._registers.name

    def restore(self) -> None:
        """Writes every setting again, and switches on last."""
        self._run_awake(lambda _: self._registers.restore())

    def read_register(self, register: int) -> int:
        """Reads one register, just as the bus gives it."""
        register = checked_int("register", register, 0, 255)
        return self._run_awake(lambda _: self._registers.transfer(register))

    def write_register(self, register: int, value: int) -> None:
        """Writes one register. Nothing stops this from flashing, or from breaking a rule."""
        register = checked_int("register", register, 0, 255)
        value = checked_int("value", value, 0, 255)

        def write() -> None:
            if register == self._LAYOUT.level.address:
                self._end_fade()
            if register in self._LAYOUT.writable:
                self._registers.set_target(register, value)
                self._follow_targets()
            self._registers.transfer(register, value)

        self._run_awake(lambda _: self._registers.change_by(write))

    # The level, and on and off

    def _get_level(self) -> int:
        return self._control.read()

    def _set_level(self, level: int) -> None:
        control = self._control
        if level > control.max_level or not control.wired:  # another thread may have changed it
            checked_int("level", level, 0, control.max_level)
            require(None, "pwm")
        self._registers.change_level(control, level)

    def _level_to_move_from(self, ask_chip: bool) -> int:
        """A chip that has reset reads full, but gives no light."""
        if not ask_chip:
            return self._control.target()
        registers, level = self._registers, self._control.read()
        brightness = self._LAYOUT.level.address
        if registers.read(self._LAYOUT.switch.address):
            return level
        if registers.is_foreign(brightness, registers.read(brightness)):
            return level
        return self._control.target()

    def _actual_level(self, level: int) -> int:
        return self._control.actual(level)

    def _is_dirty(self) -> bool:
        return self._registers.dirty

    def _get_enabled(self) -> bool:
        return self._registers.read_field(self._LAYOUT.switch)

    def _set_enabled(self, enabled: bool) -> None:
        self._registers.change(self._LAYOUT.switch, enabled)

    def _go_dark(self) -> None:
        """A chip that keeps its registers must not light at the old level as EN rises."""
        registers, switch = self._registers, self._LAYOUT.switch
        try:
            self._prepare_restore()
            registers.transfer(switch.address, registers.read(switch.address) & ~switch.bit_mask)
        finally:
            if self._is_resting():
                registers.rule_out_reset()
            registers.suspend()

    def _shut_down(self) -> None:
        self._registers.count_restart()
        super()._shut_down()

    def _start_up(self) -> None:
        if self._enable:
            self._enable.on()
        self._registers.resume()

    def _is_resting(self) -> bool:
        """Whether the level itself has shut the chip down."""
        return False

    # The level control, which follows the mode and the resolution

    def _use_control(self, control: "LevelControl") -> None:
        self._control, self._max_level = control, control.max_level

    def _change_control(self, max_level: int, switch: "Callable[[float], float]") -> None:
        """The light stays as it is.

        :param switch: takes the new control, and turns the old brightness into the new one
        """
        self._max_level = max_level  # at once, so that callbacks ask in the scale they will get
        try:
            self._prepare_restore()
        finally:  # like any change, it is remembered even if the bus fails
            brightness = switch(self._control.target() / self._control.max_level)
            self._control.set_target(self._nearest_level(brightness))
        self._registers.restore()

    # Learning what the chip has

    def _connect(self) -> None:
        if self._enable:
            self._enable.on()
        answered = False
        try:
            self._identify()
            answered = True
            self._adopt()
        except StuckBus as error:
            raise ValueError("no answer from an " + error.args[1])
        except OSError as error:
            if answered or error.args[0] == ETIMEDOUT:
                raise
            raise ValueError(
                "no answer from an %s: check that EN is high, that SDA and SCL have pull-ups, and "
                "that the address has 7 bits (the datasheet's 0x58 is 0x2c, 0x5A is 0x2d)"
                % self._registers.name
            )
        self.i2c_device = self._registers.device  # the reads may have put an adapter under it

    def _adopt(self) -> None:
        """Takes what the chip has as the targets."""
        for register in self._LAYOUT.settings:
            self._registers.adopt(register, self._registers.read(register))
        self._follow_targets()

    def _adopt_unless_reset(self) -> None:
        """The chip may reset even in the middle of being read."""
        registers = self._registers

        def adopt() -> bool:
            self._adopt()
            changed = registers.changed_settings()
            # The first was read first, so any reset since then has taken it back to its default.
            return bool(changed) and registers.read(changed[0]) != registers.default(changed[0])

        try:
            registers.try_out(adopt)
        finally:
            self._follow_targets()

    def _prepare_restore(self) -> None:
        """Takes on another program's changes, which the restore would undo."""
        registers, was_dirty = self._registers, self._registers.dirty
        registers.mark_dirty()
        if not was_dirty and registers.is_in_control():
            self._adopt_unless_reset()

    if TYPE_CHECKING:  # each chip supplies these

        def _identify(self) -> None:
            """Raises unless the right kind of chip answers."""

        def _follow_targets(self) -> None:
            """Takes the level control that the targets select."""

        def _write_targets(self) -> None:
            """From any state, with no flash: dims, configures, brightens, and sets BL_CTL last."""
