"""The ISL97693: six channels that follow a PWM pin directly (FN7839)."""

from micropython import const

from ._pwm import Output, PinBacklight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._types import DigitalInOut, PWMOut


class ISL97693(PinBacklight):
    """The ISL97693. ``max_level`` is 65535.

    :param pwm: the PWM output on PWMI, 100 Hz to 30 kHz
    :param enable: the output on EN, if the host has one
    """

    _CHIP = "ISL97693"

    def __init__(self, pwm: "PWMOut", *, enable: "DigitalInOut | None" = None) -> None:
        super().__init__(Output(pwm, 100, 30_000, 0xFFFF), enable)
