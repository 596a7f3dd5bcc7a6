"""What the I2C chips share: adopting a chip, and bringing it to what was asked for."""

from adafruit_register.register_bits import RWBits
from micropython import const

from . import _checks
from .backlight import Backlight, _new_lock
from .registers import _Accessor

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from busio import I2C
    from digitalio import DigitalInOut

_BRIGHTNESS = const(0x00)
_CONTROL = const(0x01)
_ETIMEDOUT = const(110)

# One for all drivers: the descriptors share a buffer, and machine.I2C has no lock of its own.
_LOCK = _new_lock()


class Field(RWBits):
    """Bits of a register, remembered even if writing them fails."""

    def __set__(self, driver: "I2CBacklight", value: int) -> None:
        registers = driver.register_accessor
        asked, address = registers.asked, self.address
        asked[address] = asked[address] & ~self.bit_mask | value << self.lowest_bit
        if driver._begin() and (address != _CONTROL or driver._in_control()):
            super().__set__(driver, value)
            registers.behind = False
        else:
            driver._restore()


class I2CBacklight(Backlight):
    # Every change is recorded before it is written. If an earlier one failed, the chip's state
    # is unknown, so the next goes through _restore(), which is safe from any state.
    _NAME: str
    _TABLE: "dict[int, tuple[int, int]]"
    _UNDEFINED: int  # control bits that must not be set together
    _WRITE_ONLY: "tuple[int, ...]" = ()  # settings that do not read back as written

    _bl_ctl = Field(1, _CONTROL, 0)

    def __init__(self, i2c: "I2C", address: int, enable: "DigitalInOut | None") -> None:
        super().__init__(255, enable)
        self._guard = _LOCK
        self.register_accessor = _Accessor(i2c, address, self._NAME, self._TABLE)
        with self._guard:
            self._wake()
            try:
                self._identify()
            except OSError as error:
                if error.errno == _ETIMEDOUT:
                    raise
                raise ValueError(
                    "no answer from an %s: check that EN is high, that SDA and SCL have pull-ups, "
                    "and that the address has 7 bits (the datasheet's 0x58 is 0x2c, 0x5A is 0x2d)"
                    % self.register_accessor.name
                )
            self._adopt()

    def restore(self) -> None:
        """Writes again all that was asked for, BL_CTL last."""
        with self._guard:
            self._restore()

    def read_register(self, register: int) -> int:
        """One register, raw."""
        with self._guard:
            return self.register_accessor.read(_checks.whole("register", register, 0, 255))

    def write_register(self, register: int, value: int) -> None:
        """Writes one register, raw: nothing guards against a flash or a forbidden value."""
        with self._guard:
            register = _checks.whole("register", register, 0, 255)
            value = _checks.whole("value", value, 0, 255)
            registers = self.register_accessor
            if register in self._TABLE or register in self._WRITE_ONLY:
                registers.asked[register] = value
                self._decode()
            registers.send(register, value)

    def _get_enabled(self) -> bool:
        return bool(self._bl_ctl)

    def _set_enabled(self, enabled: bool) -> None:
        self._bl_ctl = enabled

    def _start_up(self) -> None:
        self._wake()
        self._restore()

    def _adopt(self) -> None:
        registers = self.register_accessor
        for address in self._TABLE:
            registers.asked[address] = registers.setting(address)
        self._decode()

    def _begin(self) -> bool:
        """Marks a change as under way. True if the chip had all the earlier ones."""
        registers = self.register_accessor
        behind, registers.behind = registers.behind, True
        return not behind

    def _write(self, register: int, value: int) -> None:
        registers = self.register_accessor
        registers.asked[register] = value
        if registers.behind:
            self._restore()
        else:
            registers.send(register, value)

    def _in_control(self) -> bool:
        """False if the control register is undefined, or 0 as it is after a reset."""
        registers = self.register_accessor
        control = registers.setting(_CONTROL)
        if not control:
            for address in self._TABLE:
                # Keep what neither a reset nor a write of ours can have left: another program's.
                value = registers.setting(address)
                ours = address != _BRIGHTNESS and registers.written >> address & 1
                if value != self._TABLE[address][0] and not ours:
                    registers.asked[address] = value
        return control != 0 and control & self._UNDEFINED != self._UNDEFINED

    def _catch_up(self) -> None:
        """Takes on another program's changes, ahead of a restore that would undo them."""
        if self._begin() and self._in_control():
            self._adopt()

    def _reconfigure(self, setting: str, value: object) -> None:
        """Changes the mode or the resolution, and keeps the brightness."""
        try:
            self._catch_up()
        finally:
            level, old_max = self._asked_level(), self._max_level
            setattr(self, setting, value)
            self._derive()
            self._ask_level(self._rescale(level, old_max))
        self._restore()

    if TYPE_CHECKING:

        def _identify(self) -> None: ...

        def _rescale(self, level: int, old_max: int) -> int: ...

        def _decode(self) -> None:
            """Works out the mode and resolution from the registers that were asked for."""

        def _derive(self) -> None:
            """Works out all that follows from the mode and resolution."""

        def _asked_level(self) -> int: ...

        def _ask_level(self, level: int) -> None: ...

        def _restore(self) -> None: ...
