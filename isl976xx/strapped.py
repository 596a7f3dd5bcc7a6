"""The I2C parts, wired without a bus and dimmed through a PWM pin."""

from micropython import const

from ._checks import checked_flag
from ._pwm import Output, PinBacklight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._types import DigitalInOut, PWMOut


class ISL97671PWM(PinBacklight):
    """An ISL97671 with SCL and SDA grounded. It lights 60 ms after EN rises.

    :param pwm: the PWM output on the PWM pin, 200 Hz to 30 kHz
    :param enable: the output on EN, if the host has one
    """

    _CHIP = "ISL97671PWM"

    def __init__(self, pwm: "PWMOut", *, enable: "DigitalInOut | None" = None) -> None:
        super().__init__(Output(pwm, 200, 30_000, 255), enable)


class ISL97677PWM(PinBacklight):
    """An ISL97677 with SCL and SDA grounded.

    :param pwm: the PWM output on the PWM pin, 200 Hz to 20 kHz
    :param enable: the output on EN, if the host has one
    """

    _CHIP = "ISL97677PWM"

    def __init__(self, pwm: "PWMOut", *, enable: "DigitalInOut | None" = None) -> None:
        super().__init__(Output(pwm, 200, 20_000, 255), enable)


class ISL97694APWM(PinBacklight):
    """An ISL97694A with SCL grounded: 8 bits with phase shift, or direct (FN7839 Table 5).

    :param pwm: the PWM output on SDA/PWMI, 100 Hz to 30 kHz
    :param enable: the output on EN, if the host has one
    :param direct: whether FPWM is tied to VIN
    """

    _CHIP = "ISL97694APWM"

    def __init__(
        self, pwm: "PWMOut", *, enable: "DigitalInOut | None" = None, direct: bool = False
    ) -> None:
        max_level = 0xFFFF if checked_flag("direct", direct) else 255
        super().__init__(Output(pwm, 100, 30_000, max_level), enable)
