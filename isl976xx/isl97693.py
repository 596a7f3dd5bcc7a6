"""The ISL97693: six channels that follow a PWM pin directly (FN7839)."""

from micropython import const

from ._pwm import Output, PinLight
from .backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from digitalio import DigitalInOut
    from pwmio import PWMOut


class ISL97693(Backlight):
    """The ISL97693. ``max_level`` is 65535.

    :param pwm: the PWM output on PWMI, 100 Hz to 30 kHz
    :param enable: the output on EN, if the host has one
    """

    def __init__(self, pwm: "PWMOut", *, enable: "DigitalInOut | None" = None) -> None:
        self._light = PinLight(Output(pwm, 100, 30_000, 0xFFFF), enable)
