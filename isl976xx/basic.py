"""Small drivers for the I2C chips, for boards with 32 kB of RAM.

Each member is a read or a write of the chip. They make no promise about threads, callbacks,
retries or brown-outs. For those, and for every other setting, import the same class from isl976xx.
"""

from adafruit_bus_device.i2c_device import I2CDevice
from micropython import const

from ._checks import checked_choice, checked_flag, checked_int, checked_number
from .smbus import Status

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, NoReturn

    from ._types import I2C, Setting

# Every chip (FN7631 and FN6996 Table 2A, FN7839 Table 2)
_BRIGHTNESS = const(0x00)
_CONTROL = const(0x01)
_BL_CTL = const(0x01)
# The ISL97671 and ISL97677
_PWM_SEL = const(0x02)  # in the control register: the PWM pin sets the level
_PWM_MD = const(0x04)  # the bus alone sets it
_STATUS = const(0x02)
_IDENTITY = const(0x03)
_CHANNELS = const(0x09)
# The ISL97671
_DC = const(0x07)
_CONFIGURATION = const(0x08)
_DIRECT_PWM = const(0x40)
_PHASE = const(0x0A)
# The ISL97694A
_PS_EN = const(0x02)  # in the control register
_LSB = const(0x02)

#: Those of the full drivers. As a tuple, they would take more heap.
_SETTINGS = """
channels dc_level dpst_scale mode phase_shift phase_step resolution revision short_threshold
switching_frequency
"""


def _field(
    name: str, register: int, bit: int, width: int = 1, values: "tuple[object, ...]" = ()
) -> "Any":
    """A flag, a number of ``width`` bits, or a choice of ``values``.

    It is a property, as MicroPython on a SAMD21 has no other descriptor.
    """
    top = (1 << width) - 1

    def read(chip: "_Chip") -> object:
        code = chip.read_register(register) >> bit & top
        return values[code] if values else code if width > 1 else bool(code)

    def write(chip: "_Chip", value: object) -> None:
        if values:
            code = values.index(checked_choice(name, value, values))
        else:
            code = checked_int(name, value, 0, top) if width > 1 else checked_flag(name, value)
        byte = chip.read_register(register) & ~(top << bit) | code << bit
        if register == _CONFIGURATION:  # bits 5 to 3 must be written 011, whatever they read
            byte = byte & 0x47 | 0x18
        chip.write_register(register, byte)

    return property(read, write)


def _refuse(error: "type[Exception]", what: str) -> "NoReturn":
    raise error("isl976xx.basic has no %s here: import the full driver" % what)


def _only_in_the_full_driver(name: str) -> property:
    """Without it, assigning to that name would make a plain attribute, and do nothing."""

    def refuse(*_: object) -> None:
        _refuse(AttributeError, name)

    return property(refuse, refuse)


class _Chip:
    #: The chip's ``I2CDevice``.
    i2c_device: I2CDevice

    # Assigning to these raises, as on the full drivers.
    i2c = address = enable = pwm = chips = property()
    _HAS_KNOWN_ID = True
    # All that is remembered is how the chip dims. So setting the level needs no read, and
    # switching off does not lose DPST mode, whose control register is then 0 as after a reset.
    _mode = _PWM_MD  # the control register's bits for it
    _bits = 8  # of the level, or 0 while the PWM pin sets that

    def __init__(self, i2c: "I2C", address: int = 0x2C, **others: object) -> None:
        for name in others:
            _refuse(TypeError, name + "=")
        address = checked_int("address", address, 0x08, 0x77)
        if not hasattr(i2c, "writeto_then_readfrom"):
            from ._i2c.machine import MachineI2C

            i2c = MachineI2C(i2c)
        self.i2c_device = I2CDevice(i2c, address, probe=False)
        self._command, self._byte = bytearray(2), bytearray(1)
        try:
            answers = self._answers()
        except (OSError, RuntimeError):  # some buses report a NACK as the second
            answers = False
        if not answers:
            raise ValueError(
                "no answer at 0x%02x: check EN, the pull-ups and the 7-bit address" % address
            )
        identity = self.read_register(_IDENTITY) if self._HAS_KNOWN_ID else 0xC8
        if identity & 0xF8 != 0xC8:
            raise RuntimeError("another chip is at 0x%02x: its ID is 0x%x" % (address, identity))
        self._find_mode()

    def read_register(self, register: int) -> int:
        """Reads one register, just as the bus gives it."""
        self._byte[0] = checked_int("register", register, 0, 255)
        with self.i2c_device as device:
            device.write_then_readinto(self._byte, self._byte)
        return self._byte[0]

    def write_register(self, register: int, value: int) -> None:
        """Writes one register. Nothing stops this from flashing, or from breaking a rule."""
        self._command[0] = checked_int("register", register, 0, 255)
        self._command[1] = checked_int("value", value, 0, 255)
        with self.i2c_device as device:
            device.write(self._command)
        if register in (_CONTROL, _CONFIGURATION):
            self._find_mode()

    @property
    def max_level(self) -> int:
        """The level of full brightness."""
        if not self._bits:
            _refuse(RuntimeError, "level in PWM or direct mode")
        return (1 << self._bits) - 1

    @property
    def level(self) -> int:
        """An int from 0 to ``max_level``, in proportion to the LEDs' average current."""
        if self.max_level == 255:
            return self.read_register(_BRIGHTNESS)
        return (self.read_register(_BRIGHTNESS) << 8 | self.read_register(_LSB)) >> 16 - self._bits

    @level.setter
    def level(self, level: int) -> None:
        word = checked_int("level", level, 0, self.max_level) << 16 - self._bits
        if self._bits > 8:  # it takes effect with the MSB (FN7839 Table 3)
            self.write_register(_LSB, word & 0xFF)
        self.write_register(_BRIGHTNESS, word >> 8)

    @property
    def brightness(self) -> float:
        """The level as a share from 0.0 to 1.0. Anything above 0 gives light."""
        return self.level / self.max_level

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self.level = _nearest_level(checked_number("brightness", brightness), self.max_level)

    @property
    def enabled(self) -> bool:
        """Whether the light is switched on. Switching off keeps the level."""
        return bool(self.read_register(_CONTROL) & _BL_CTL)

    @enabled.setter
    def enabled(self, enabled: bool) -> None:
        enabled = checked_flag("enabled", enabled)
        if not self.read_register(_CONTROL):  # a change of mode may load the level's register
            code = self.read_register(_BRIGHTNESS)
            self.write_register(_CONTROL, self._mode)
            self.write_register(_BRIGHTNESS, code)
        self.write_register(_CONTROL, self._mode | enabled)

    def _answers(self) -> bool:
        """A bus that reports no missing ACK reads all zeros, or all ones."""
        read = self.read_register
        return 0 < read(_BRIGHTNESS) + read(_CONTROL) + read(_IDENTITY) < 3 * 0xFF

    def _find_mode(self) -> None:
        control = self.read_register(_CONTROL)
        if control:
            self._mode = control & _PWM_SEL or control & _PWM_MD
        self._bits = 0 if self._mode == _PWM_SEL else 8


for _name in _SETTINGS.split():  # each chip's class replaces those that it has
    setattr(_Chip, _name, _only_in_the_full_driver(_name))


def _nearest_level(brightness: float, max_level: int) -> int:
    return max(1, int(brightness * max_level + 0.5)) if brightness else 0


def _read_status(chip: _Chip) -> Status:
    """The faults at this moment, as a ``Status``."""
    status = chip.read_register(_STATUS)
    on, down = bool(status & 0x08), 2 if status & 0x20 else status >> 4 & 1
    failed: "tuple[int, ...] | None" = () if isinstance(chip, ISL97671) else None
    if on and (down or failed is not None):  # FN6996 says little of this register
        working = chip.read_register(_CHANNELS)
        on = working != 0
        if down and failed is not None:
            failed = tuple(n for n in range(6) if not working >> n & 1)
    return Status(on, bool(status & 0x01), bool(status & 0x02), bool(status & 0x04), down, failed)


class ISL97677(_Chip):
    """The ISL97677. Its bus must run at 100 kHz."""

    status = property(_read_status)


class ISL97671(_Chip):
    """The ISL97671."""

    #: The peak current, in 255ths of what R_SET gives.
    dc_level: "Setting[int]" = _field("dc_level", _DC, bit=0, width=8)
    #: The boost's frequency: 600_000 or 1_200_000.
    switching_frequency: "Setting[int]" = _field(
        "switching_frequency", _CONFIGURATION, bit=2, values=(1_200_000, 600_000)
    )
    #: The volts on a channel's pin that count as a short: 3.6, 4.8, 5.85, or None for never.
    short_threshold: "Setting[float | None]" = _field(
        "short_threshold", _CONFIGURATION, bit=0, width=2, values=(None, 3.6, 4.8, 5.85)
    )
    #: Whether the channels are spread evenly over the period.
    phase_shift: "Setting[bool]" = _field("phase_shift", _PHASE, bit=7)
    status = property(_read_status)

    def _find_mode(self) -> None:
        super()._find_mode()
        if self.read_register(_CONFIGURATION) & _DIRECT_PWM:
            self._mode, self._bits = _PWM_SEL, 0


class ISL97671A(ISL97671):
    """The ISL97671A, which is assumed to have the ISL97671's registers."""

    _HAS_KNOWN_ID = False


class ISL97694A(_Chip):
    """The ISL97694A.

    :param resolution: 8, 10 or 12 bits; None keeps the chip's
    """

    _HAS_KNOWN_ID = False

    #: Whether the channels are spread evenly over the period. It is not for ganged channels.
    phase_shift: "Setting[bool]" = _field("phase_shift", _CONTROL, bit=1)

    def __init__(
        self, i2c: "I2C", address: int = 0x2D, *, resolution: "int | None" = None, **others: object
    ) -> None:
        if resolution is not None:
            resolution = checked_choice("resolution", resolution, (8, 10, 12))
        super().__init__(i2c, address, **others)
        if resolution and resolution != self._bits:
            top = (1 << resolution) - 1
            level = _nearest_level(self.brightness, top)
            # Rounded down to the coarser resolution, the level is no brighter in either.
            coarse = min(resolution, self._bits)
            word = level * ((1 << coarse) - 1) // top << 16 - coarse
            self.write_register(_LSB, word & 0xFF)
            self.write_register(_BRIGHTNESS, word >> 8)
            self.write_register(_CONTROL, (resolution - 8) * 2 | self._mode & _PS_EN | self.enabled)
            self.level = level

    def _answers(self) -> bool:
        control = self.read_register(_CONTROL)
        if control or self.read_register(_BRIGHTNESS) or self.read_register(_LSB):
            return control != 0xFF
        self.write_register(_LSB, 0xF0)  # it is idle at 8 bits, and a bus of zeros cannot keep it
        return self.read_register(_LSB) != 0

    def _find_mode(self) -> None:
        control = self.read_register(_CONTROL)
        self._bits = 12 if control & 0x08 else 10 if control & 0x04 else 8
        self._mode = (self._bits - 8) * 2 | control & _PS_EN  # En12Bit, En10Bit and PS_EN
