"""Dimming through a pin: the host's PWM output, and the drivers of the chips that have no bus."""

from micropython import const

from . import clock
from ._arguments import fixed
from ._pins import adapted
from .backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._types import DigitalInOut, LevelOutput, PWMOut, PWMOutput

_FULL = const(0xFFFF)
_ALWAYS_LIT = const(8192)  # a duty that is long enough on any output


def pwm_output(name: str, pwm: "PWMOut") -> "PWMOutput":
    output: PWMOutput = adapted(name, pwm, "duty_cycle")
    return output


def runs_at(pwm: "PWMOutput", low: int, high: int) -> bool:
    """Whether the frequency is in range, but for a timer's rounding: 0.5%, or 1 Hz if more."""
    return bool(low - max(1, low // 200) <= pwm.frequency <= high + max(1, high // 200))


class Output:
    """Puts levels on a PWM output, and sees to it that each one above 0 gives light.

    :param low, high: the frequencies that the chip takes
    :param max_level: the full scale of the chip's decoder, or 65535 if the LEDs follow the pin
    """

    def __init__(self, pwm: "PWMOut", low: int, high: int, max_level: int) -> None:
        self.pwm = pwm_output("pwm", pwm)
        if not runs_at(self.pwm, low, high):
            raise ValueError(
                "the PWM frequency must be %d to %d Hz, not %s" % (low, high, self.pwm.frequency)
            )
        self.max_level = max_level
        self.floor = self.least_duty()  # the duty to ask of this output for the least light
        self.floor_for = 0  # what least_duty() was when that was found

    def rescale(self, max_level: int) -> None:
        self.max_level = max_level
        if self.least_duty() != self.floor_for:  # it was found for another scale, if at all
            self.floor, self.floor_for = self.least_duty(), 0

    def write(self, level: int) -> None:
        top = self.max_level
        self.put(level if top == _FULL else (level * _FULL + top // 2) // top)

    def put(self, duty: int) -> None:
        if 0 < duty < _ALWAYS_LIT:
            self.find_floor()
            duty = max(duty, self.floor)
        self.pwm.duty_cycle = duty

    def actual(self, level: int) -> int:
        return max(level, self.floor) if level and self.max_level == _FULL else level

    def least_duty(self) -> int:
        """One code of the decoder, or the 350 ns that the sinks take (FN7839 Eq. 3)."""
        # With an adapters.PWM, it is the top of the first step of the output that is long enough.
        dropped: int = getattr(self.pwm, "_dropped_bits", 0)
        if self.max_level != _FULL:
            code = _FULL // self.max_level
            return max(code, code - 2 + dropped | dropped)  # a decoder rounds
        return (int(self.pwm.frequency) * 22938 + 999_999) // 1_000_000 + dropped | dropped

    def find_floor(self) -> None:
        """Shows the least light for a moment, the first time and after a change of frequency."""
        least = self.least_duty()
        if least != self.floor_for:
            self.pwm.duty_cycle = self.floor = least
            if self.pwm.duty_cycle != least:
                self.floor = self.lowest_kept(least)
            self.floor_for = least

    def lowest_kept(self, least: int) -> int:
        """Many outputs drop a duty's low bits. Tries rising duties, until enough reads back."""
        pwm = self.pwm
        enough = least if self.max_level == _FULL else least - 2  # a decoder rounds
        for bits in range(14):  # enough for an output that keeps only 4
            nudge = (1 << bits) - 1
            pwm.duty_cycle = least + nudge
            for _ in range(1000 // int(pwm.frequency) + 2):  # an ESP32 reads a period late
                clock.sleep(0.001)
            if pwm.duty_cycle >= enough:
                return least + nudge
        return least  # this output does not read back


@fixed("pwm direct")
class PinBacklight(Backlight):
    """Off is a duty of 0, and EN low."""

    def __init__(self, output: "LevelOutput", enable: "DigitalInOut | None") -> None:
        super().__init__(output, enable)
        self._output = output
        self._max_level = output.max_level
        # A DAC cannot be read back.
        found = output.pwm.duty_cycle / _FULL if isinstance(output, Output) else 0
        self._enabled = bool(found and (self._enable is None or self._enable.pin.value))
        self._level = self._nearest_level(found if self._enabled else 1)

    def _set_level(self, level: int) -> None:
        self._level = level
        if self._enabled and not self._asleep:
            self._output.write(level)

    def _actual_level(self, level: int) -> int:
        return self._output.actual(level)

    def _set_enabled(self, enabled: bool) -> None:
        if self._asleep:
            self._enabled = enabled
        elif enabled:
            self._light_up(from_dark=not self._enabled)
        else:
            self._shut_down()
            self._enabled = False

    def _go_dark(self) -> None:
        """``_shut_down()`` sees to that."""

    def _shut_down(self) -> None:
        self._output.write(0)
        super()._shut_down()

    def _start_up(self) -> None:
        if self._enabled:
            self._light_up(from_dark=True)

    def _light_up(self, from_dark: bool) -> None:
        if from_dark:
            if self._level or self._enable is not None:
                self._output.find_floor()  # now, while its trials cannot be seen
            self._output.write(0)  # EN must not rise on a stale duty
        self._enabled = True
        self._prepare_light()
        if self._enable:
            self._enable.on()
        self._output.write(self._level)

    def _prepare_light(self) -> None:
        """Sets whatever else the light depends on."""
