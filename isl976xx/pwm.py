"""What the chips dimmed through a pin share."""

from micropython import const

from . import _checks, _pins
from .backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from digitalio import DigitalInOut
    from pwmio import PWMOut

_DIRECT = const(0xFFFF)


class _PinBacklight(Backlight):
    _INPUT_RANGE = (100, 30_000)

    def __init__(
        self, pwm: "PWMOut", enable: "DigitalInOut | None", direct: bool = False, codes: int = 255
    ) -> None:
        super().__init__(_DIRECT if _checks.flag("direct", direct) else codes, enable)
        self._level, self._enabled = self._max_level, False
        self._adopt(pwm)

    def _adopt(self, pwm: "PWMOut") -> None:
        self._pwm = pwm = _pins.pwm("pwm", pwm)
        _pins.check_frequency(pwm, *self._INPUT_RANGE)
        if pwm.duty_cycle and (self._enable is None or self._enable.value):
            self._level, self._enabled = self._nearest(pwm.duty_cycle / 0xFFFF), True

    def _produced(self, level: int) -> int:
        return _pins.direct_duty(self._pwm, level) if self._max_level == _DIRECT else level

    def _output(self, level: int) -> None:
        top = self._max_level
        if top == _DIRECT:
            self._pwm.duty_cycle = self._produced(level)
        else:
            self._pwm.duty_cycle = (level * 0xFFFF + top // 2) // top

    def _set_level(self, level: int) -> None:
        self._level = level
        if self._enabled:
            self._output(level)

    def _set_enabled(self, enabled: bool) -> None:
        if not enabled:
            self._shut_down()
        elif not self._enabled:
            self._output(0)  # EN must not rise on a stale duty
        self._enabled = enabled
        self._start_up()

    def _shut_down(self) -> None:
        self._output(0)
        super()._shut_down()

    def _start_up(self) -> None:
        if self._enabled:
            self._wake()
            self._output(self._level)
