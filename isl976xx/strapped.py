"""The I2C parts, wired without a bus and dimmed through a PWM pin."""

from micropython import const

from . import _checks
from ._pwm import Output, PinLight
from .backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from digitalio import DigitalInOut
    from pwmio import PWMOut


class ISL97671PWM(Backlight):
    """An ISL97671 with SCL and SDA grounded. It lights 60 ms after EN rises.

    :param pwm: the PWM output on the PWM pin, 200 Hz to 30 kHz
    :param enable: the output on EN, if the host has one
    """

    def __init__(self, pwm: "PWMOut", *, enable: "DigitalInOut | None" = None) -> None:
        self._light = PinLight(Output(pwm, 200, 30_000, 255), enable)


class ISL97677PWM(Backlight):
    """An ISL97677 with SCL and SDA grounded.

    :param pwm: the PWM output on the PWM pin, 200 Hz to 20 kHz
    :param enable: the output on EN, if the host has one
    """

    def __init__(self, pwm: "PWMOut", *, enable: "DigitalInOut | None" = None) -> None:
        self._light = PinLight(Output(pwm, 200, 20_000, 255), enable)


class ISL97694APWM(Backlight):
    """An ISL97694A with SCL grounded: 8 bits with phase shift, or direct (Table 5).

    :param pwm: the PWM output on SDA/PWMI, 100 Hz to 30 kHz
    :param enable: the output on EN, if the host has one
    :param direct: whether FPWM is tied to VIN
    """

    def __init__(
        self, pwm: "PWMOut", *, enable: "DigitalInOut | None" = None, direct: bool = False
    ) -> None:
        max_level = 0xFFFF if _checks.flag("direct", direct) else 255
        self._light = PinLight(Output(pwm, 100, 30_000, max_level), enable)
