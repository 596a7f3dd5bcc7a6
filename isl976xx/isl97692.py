"""The ISL97692: four channels with phase shift, dimmed through a PWM pin (FN7839)."""

from micropython import const

from ._arguments import fixed
from ._checks import checked_flag
from ._options import Option
from ._pwm import Output, PinBacklight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._types import DigitalInOut, PWMOut


@fixed("phase_shift_pin")
class ISL97692(PinBacklight):
    """The ISL97692. ``max_level`` is 255, or 65535 in direct mode.

    :param pwm: the PWM output on PWMI, 100 Hz to 30 kHz
    :param enable: the output on EN, if the host has one
    :param direct: whether FPWM is tied to VIN
    :param phase_shift_pin: the output on ENPS, if the host has one
    """

    _CHIP = "ISL97692"

    def __init__(
        self,
        pwm: "PWMOut",
        *,
        enable: "DigitalInOut | None" = None,
        direct: bool = False,
        phase_shift_pin: "DigitalInOut | None" = None,
    ) -> None:
        max_level = 0xFFFF if checked_flag("direct", direct) else 255
        super().__init__(Output(pwm, 100, 30_000, max_level), enable)
        self._enps = Option("phase_shift_pin", phase_shift_pin, clocked="phase_shift")
        self._enps.hold()

    @property
    def phase_shift(self) -> bool:
        """Whether the channels are spread evenly over the period.

        It needs ``phase_shift_pin=``, and is not for direct mode or ganged channels.
        """
        return self._run(self._enps.read)

    @phase_shift.setter
    def phase_shift(self, even: bool) -> None:
        self._run(self._enps.write, checked_flag("phase_shift", even))
