"""The ISL97677: eight channels, on I2C (FN6996)."""

from micropython import const

from ._registers import Registers
from ._smbus import BRIGHTNESS, CONTROL, TABLE, SMBusBacklight, SMBusLight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from busio import I2C
    from digitalio import DigitalInOut
    from pwmio import PWMOut

# Table 2A has only 0x00 to 0x03, which are in _smbus.py. The prose names two more, but gives no
# default and places no bit, so only write_register() writes them.
_CHANNELS = const(0x09)
_CONFIGURATION = const(0x0F)


class ISL97677(SMBusBacklight):
    """The ISL97677.

    :param i2c: the bus, at 100 kHz
    :param address: 7 bits
    :param enable: the output on EN, if the host has one
    :param pwm: the PWM output on the PWM pin, 200 Hz to 20 kHz, if the host has one
    :param mode: ``"i2c"``, ``"pwm"`` or ``"dpst"``; None keeps the chip's
    """

    def __init__(
        self,
        i2c: "I2C",
        address: int = 0x2C,
        *,
        enable: "DigitalInOut | None" = None,
        pwm: "PWMOut | None" = None,
        mode: "str | None" = None,
    ) -> None:
        super().__init__(_Light(Registers(i2c, address, "ISL97677", TABLE), enable, pwm, mode))


class _Light(SMBusLight):
    SETTINGS = (BRIGHTNESS, CONTROL)
    WRITE_ONLY = CONFIGURING = (_CHANNELS, _CONFIGURATION)
    CHANNELS = _CHANNELS
    MAX_INPUT = 20_000
    LATCHES_HEAT = CARRIES_DUTY = True
