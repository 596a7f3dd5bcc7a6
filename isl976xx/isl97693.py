"""The ISL97693: six channels that follow a PWM pin directly (FN7839)."""

from micropython import const

from .pwm import _PinBacklight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from digitalio import DigitalInOut
    from pwmio import PWMOut


class ISL97693(_PinBacklight):
    """The ISL97693. ``max_level`` is 65535.

    :param pwm: the PWM output on PWMI, 100 Hz to 30 kHz
    :param enable: the output on EN, if the host has one
    """

    def __init__(self, pwm: "PWMOut", *, enable: "DigitalInOut | None" = None) -> None:
        super().__init__(pwm, enable, True)
