"""The ISL97692: four channels with phase shift, dimmed through a PWM pin (FN7839)."""

from micropython import const

from . import _options, _pins
from .pwm import _PinBacklight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from digitalio import DigitalInOut
    from pwmio import PWMOut


class ISL97692(_PinBacklight):
    """The ISL97692. ``max_level`` is 255, or 65535 in direct mode.

    :param pwm: the PWM output on PWMI, 100 Hz to 30 kHz
    :param enable: the output on EN, if the host has one
    :param direct: whether FPWM is tied to VIN
    :param phase_shift_pin: the output on ENPS, if the host has one
    """

    def __init__(
        self,
        pwm: "PWMOut",
        *,
        enable: "DigitalInOut | None" = None,
        direct: bool = False,
        phase_shift_pin: "DigitalInOut | None" = None,
    ) -> None:
        super().__init__(pwm, enable, direct)
        self._enps = _pins.digital("phase_shift_pin", phase_shift_pin)
        _options.hold(self._enps)

    @property
    def phase_shift(self) -> bool:
        """Whether the channels are spread evenly over the period. Not for ganged channels."""
        return _options.read(self, self._enps, "phase_shift_pin")

    @phase_shift.setter
    def phase_shift(self, even: bool) -> None:
        with self._guard:
            _options.set_unless_direct(self, "phase_shift", even, self._enps, "phase_shift_pin")
