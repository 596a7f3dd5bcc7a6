"""Finding the least light on a PWM output that drops the low bits of its duty, as many do."""

from micropython import const

from . import clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from pwmio import PWMOut

#: What may have to be added to a duty before an output of as few as 6 bits takes notice.
_NUDGES = const((0, 1, 3, 7, 15, 31, 63, 127, 255, 511, 1023))


def lowest_duty(pwm: "PWMOut", least: int, enough: int) -> int:
    """Tries rising duties from ``least``, until one reads back as ``enough``."""
    for nudge in _NUDGES:
        pwm.duty_cycle = least + nudge
        for _ in range(1000 // int(pwm.frequency) + 2):  # an ESP32 reads the old duty for a period
            clock.sleep(0.001)
        if pwm.duty_cycle >= enough:
            return least + nudge
    return least  # this output does not read back
