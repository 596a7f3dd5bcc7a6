"""Dimming through a pin: the host's PWM output, and the light of a chip that has no bus."""

from micropython import const

from ._light import Light

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from digitalio import DigitalInOut
    from pwmio import PWMOut

    from ._analog import ACTL

_FULL = const(0xFFFF)
_ALWAYS_LIT = const(8192)  # a duty that is long enough on any output


def accept(name: str, pwm: "Any") -> "PWMOut":
    if hasattr(pwm, "duty_cycle"):
        return pwm
    from ._machine_pins import PWM

    return PWM(name, pwm)


def runs_at(pwm: "PWMOut", low: int, high: int) -> bool:
    """Whether the frequency is in range, but for a timer's rounding: 0.5%, or 1 Hz if more."""
    return bool(low - max(1, low // 200) <= pwm.frequency <= high + max(1, high // 200))


class Output:
    """Puts levels on a PWM output, and sees to it that each one above 0 gives light.

    :param max_level: the full scale of the chip's decoder, or 65535 if the LEDs follow the pin
    """

    def __init__(self, pwm: "PWMOut", low: int, high: int, max_level: int) -> None:
        self.pwm = pwm = accept("pwm", pwm)
        if not runs_at(pwm, low, high):
            raise ValueError(
                "the PWM frequency must be %d to %d Hz, not %s" % (low, high, pwm.frequency)
            )
        self.max_level = max_level
        self.floor = self.least_duty()  # the duty to ask of this output for the least light
        self.floor_for = 0  # what least_duty() was when that was found

    def write(self, level: int) -> None:
        top = self.max_level
        self.put(level if top == _FULL else (level * _FULL + top // 2) // top)

    def put(self, duty: int) -> None:
        if 0 < duty < _ALWAYS_LIT:
            self.find_floor()
            duty = max(duty, self.floor)
        self.pwm.duty_cycle = duty

    def produced(self, level: int) -> int:
        return max(level, self.floor) if level and self.max_level == _FULL else level

    def least_duty(self) -> int:
        """One code of the decoder, or the 350 ns that the sinks take (FN7839 Eq. 3)."""
        if self.max_level != _FULL:
            return _FULL // self.max_level
        return (int(self.pwm.frequency) * 22938 + 999_999) // 1_000_000

    def find_floor(self) -> None:
        """Shows the least light for a moment, the first time and after a change of frequency."""
        least = self.least_duty()
        if least != self.floor_for:
            self.pwm.duty_cycle = self.floor = least
            if self.pwm.duty_cycle != least:
                import isl976xx._coarse as coarse  # once loaded, this form allocates nothing

                self.floor = coarse.lowest_duty(self, least)
            self.floor_for = least


class PinLight(Light):
    """Off is a duty of 0, and EN low.

    :param path: the output that takes the level
    """

    def __init__(self, path: "Output | ACTL", enable: "DigitalInOut | None") -> None:
        super().__init__(enable, path)
        self.path = path
        self.max_level = path.max_level
        found = path.pwm.duty_cycle / _FULL if isinstance(path, Output) else 0  # no DAC reads back
        self.enabled = bool(found and (self.enable is None or self.enable.pin.value))
        self.level = self.nearest(found if self.enabled else 1)

    def get_level(self) -> int:
        return self.level

    def set_level(self, level: int) -> None:
        self.level = level
        if self.enabled:
            self.path.write(level)

    def get_enabled(self) -> bool:
        return self.enabled

    def set_enabled(self, enabled: bool) -> None:
        if not enabled:
            self.shut_down()
        elif not self.enabled:
            if self.level or self.enable is not None:
                self.path.find_floor()  # now, while its trials cannot be seen
            self.path.write(0)  # EN must not rise on a stale duty
        self.enabled = enabled
        self.start_up()

    def shut_down(self) -> None:
        self.path.write(0)
        super().shut_down()

    def start_up(self) -> None:
        if self.enabled:
            if self.enable:
                self.enable.on()
            self.path.write(self.level)
