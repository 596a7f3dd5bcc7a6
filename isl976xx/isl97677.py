"""The ISL97677: eight channels, on I2C (FN6996)."""

from micropython import const

from ._i2c import Field
from .smbus import _SMBusBacklight

_BRIGHTNESS = const(0x00)
_CONTROL = const(0x01)
_I2C_MODE = const(0b10)


class ISL97677(_SMBusBacklight):
    """The ISL97677. Its bus must run at 250 kHz or less.

    :param i2c: the bus
    :param address: 7 bits
    :param enable: the output on EN, if the host has one
    :param pwm: the PWM output on the PWM pin, 200 Hz to 20 kHz, if the host has one
    :param mode: ``"i2c"``, ``"pwm"`` or ``"dpst"``; None keeps the chip's
    """

    _NAME = "ISL97677"
    _TABLE = {_BRIGHTNESS: (0xFF, 0xFF), _CONTROL: (0x00, 0x07)}  # Table 2A
    _WRITE_ONLY = (0x09, 0x0F)  # named without their bits: only write_register() reaches them
    _MAX_INPUT = 20_000

    _mode_bits = Field(2, _CONTROL, 1)

    def _reconfigure(self, setting: str, value: object) -> None:
        if value != "i2c" or self._mode != "pwm" or self._pwm is not None:
            super()._reconfigure(setting, value)
            return
        # Only the chip knows the duty of another source's PWM, and it carries it into I2C mode.
        self._mode = "i2c"
        self._derive()
        self._mode_bits = _I2C_MODE
        self._adopt()

    def _rescale(self, level: int, old_max: int) -> int:
        return level

    def _failed_channels(self, any_down: bool) -> None:
        return None

    def _lower(self) -> bool:
        return False

    def _raise(self) -> None:
        pass

    def _configure(self) -> None:
        for register in self._WRITE_ONLY:
            self.register_accessor.resend(register)
