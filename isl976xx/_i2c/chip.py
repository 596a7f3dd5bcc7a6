"""What the I2C drivers share: adopting a chip, and keeping it in step with what is wanted."""

from .._bus import ETIMEDOUT
from .._checks import checked_int
from .._pins import require
from .._types import I2C, Any, Callable, DigitalInOut, Path
from ..backlight import Backlight
from .fields import Field
from .registers import Registers, StuckBus


class RegisterPath:
    """The level is one register."""

    def __init__(self, registers: Registers, address: int) -> None:
        self.max_level, self.wired = 255, True  # quicker to read here than on the class
        self.registers = registers
        self.address = address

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

    def produced(self, level: int) -> int:
        return level


class UnwiredPath:
    """The level is the duty at a PWM pin that the host does not drive.

    :param code: the level's register, which is the best guess at that duty
    """

    wired = False

    def __init__(self, max_level: int, code: int) -> None:
        self.max_level = max_level
        self.level = code * max_level // 255

    def read(self) -> int:
        return require(None, "pwm")

    def wanted(self) -> int:
        return self.level

    def want(self, level: int) -> None:
        self.level = level

    send = want

    def produced(self, level: int) -> int:
        return level


class I2CBacklight(Backlight):
    """Every change is recorded before it is written.

    When the registers are ``behind``, the next change goes through ``_restore()``, which is safe
    from any state. ``i2c_device`` is the chip's ``I2CDevice``.

    :param fields: the level's register, BL_CTL, and the two bits that select the path
    """

    #: The chip's ``I2CDevice``. With it, a subclass can declare a stock ``RWBits`` from
    #: ``adafruit_register.i2c_bits``. ``restore()`` does not repeat such writes.
    i2c_device: "Any"

    _registers: Registers
    #: For each register, its default and its fields.
    _TABLE: "dict[int, tuple[int, tuple[Field, ...]]]"
    #: The registers that hold settings; and those that do, but do not read back as written.
    _SETTINGS: "tuple[int, ...]"
    _WRITE_ONLY: "tuple[int, ...]" = ()
    #: Whether it stays dark after overheating, until BL_CTL is toggled.
    _LATCHES_HEAT = False

    def __init__(
        self,
        i2c: "I2C",
        address: int,
        enable: "DigitalInOut | None",
        fields: "tuple[Field, Field, Field]",
    ) -> None:
        self._registers = registers = Registers(i2c, address, self._CHIP, self._TABLE)
        super().__init__(registers.root, enable)
        self.i2c_device = registers.device
        self._bus = registers.bus
        self._brt, self._bl_ctl, self._selector = fields
        self._take_path(RegisterPath(registers, self._brt.address))

    def __repr__(self) -> str:
        return "<%s>" % self._registers.name

    def restore(self) -> None:
        """Writes every setting again, and switches on last."""
        self._run(I2CBacklight._restore)

    def read_register(self, register: int) -> int:
        """Reads one register, just as the bus gives it."""
        register = checked_int("register", register, 0, 255)
        return self._run(lambda _: self._registers.transfer(register))

    def write_register(self, register: int, value: int) -> None:
        """Writes one register. Nothing stops this from flashing, or from breaking a rule."""
        register = checked_int("register", register, 0, 255)
        value = checked_int("value", value, 0, 255)
        self._run(lambda _: self._write_register(register, value))

    # The level, and on and off

    def _get_level(self) -> int:
        return self._path.read()

    def _set_level(self, level: int) -> None:
        path = self._path
        if level > path.max_level or not path.wired:  # another thread may have changed the path
            checked_int("level", level, 0, path.max_level)
            path.read()  # raises, with the name of the missing pin
        if self._registers.behind:
            path.want(level)
            self._restore()
            return
        try:
            path.send(level)
        except BaseException:
            self._registers.behind = True
            raise

    def _level_to_move_from(self) -> int:
        """A chip that has reset reads full, but gives no light."""
        registers, level = self._registers, self._path.read()
        brightness = self._brt.address
        if registers.read(self._bl_ctl.address):
            return level
        if registers.is_foreign(brightness, registers.read(brightness)):
            return level
        return self._path.wanted()

    def _produced(self, level: int) -> int:
        return self._path.produced(level)

    def _get_enabled(self) -> bool:
        return bool(self._registers.read_field(self._bl_ctl))

    def _set_enabled(self, enabled: bool) -> None:
        self._change(self._bl_ctl, enabled)

    def _is_resting(self) -> bool:
        """Whether the level itself has shut the chip down."""
        return False

    # Changing the chip

    def _change(self, field: Field, value: "Any") -> None:
        """Sets one field, and leaves its neighbours as the chip has them."""
        registers, address = self._registers, field.address
        registers.want(field, value)
        behind, registers.behind = registers.behind, True
        control = address == self._bl_ctl.address
        if behind or (control and not self._in_control()):
            self._restore()
            return
        has_neighbours = field.bit_mask != registers.defined[address]
        neighbours = registers.read(address) if has_neighbours else 0
        registers.transfer(address, field.encode(value, neighbours))
        if control:
            registers.rule_out_reset()
        registers.behind = False

    def _write_register(self, register: int, value: int) -> None:
        """A value for a setting's register becomes the wanted one."""
        behind, self._registers.behind = self._registers.behind, True
        if register == self._brt.address:
            self._claim = None
        if register in self._SETTINGS + self._WRITE_ONLY:
            self._registers.wanted[register] = value
            self._follow_registers()
        self._registers.transfer(register, value)
        self._registers.behind = behind

    def _take_path(self, path: "Path") -> None:
        self._path, self._max_level = path, path.max_level

    def _reroute(self, max_level: int, switch: "Callable[[float], float]") -> None:
        """Changes the path, while the light stays.

        :param switch: takes the new path, and turns the old brightness into the new one
        """
        self._max_level = max_level  # at once, so that callbacks ask in the scale they will get
        try:
            self._catch_up()
        finally:  # like any change, it is remembered even if the bus fails
            brightness = switch(self._path.wanted() / self._path.max_level)
            self._path.want(self._nearest(brightness))
        self._restore()

    def _restore(self) -> None:
        self._registers.behind = True
        self._bring_to_wanted()
        self._registers.rule_out_reset()
        self._registers.behind = False

    def _start_up(self) -> None:
        if self._enable:
            self._enable.on()
        self._restore()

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

    def _adopt(self) -> None:
        """Wants what the chip has."""
        registers = self._registers
        for register in self._SETTINGS:
            registers.wanted[register] = registers.read(register)
            registers.written[register] = None
        self._follow_registers()

    def _adopt_unless_reset(self) -> None:
        """The chip may reset even in the middle of being read."""
        registers = self._registers
        before, intact = (dict(registers.wanted), dict(registers.written)), False
        try:
            self._adopt()
            changed = self._changed_settings()
            # The first was read first, so any reset since then has taken it back to its default.
            intact = bool(changed) and registers.read(changed[0]) != registers.default(changed[0])
        finally:
            if not intact:
                registers.wanted, registers.written = before
                self._follow_registers()

    def _changed_settings(self) -> "list[int]":
        """The registers that are wanted at something other than their default."""
        registers = self._registers
        return [r for r in self._SETTINGS if registers.wanted[r] != registers.default(r)]

    def _in_control(self) -> bool:
        """False if the control register is undefined, or 0 as it is after a reset.

        In the second case, what another program has set becomes wanted, to outlive a restore.
        """
        registers, undefined = self._registers, self._selector.bit_mask
        control = registers.read(self._bl_ctl.address)
        if not control:
            for register in self._SETTINGS:
                value = registers.read(register)
                if registers.is_foreign(register, value):
                    registers.wanted[register] = value
        return bool(control and control & undefined != undefined)

    def _catch_up(self) -> None:
        """Takes on another program's changes, ahead of a restore that would undo them."""
        behind, self._registers.behind = self._registers.behind, True
        if not behind and self._in_control():
            self._adopt_unless_reset()

    # Each chip supplies these.

    def _identify(self) -> None:
        """Raises unless the right kind of chip answers."""

    def _follow_registers(self) -> None:
        """Takes the path that the wanted registers select."""

    def _bring_to_wanted(self) -> None:
        """From any state, with no flash: dims, configures, brightens, and sets BL_CTL last."""
