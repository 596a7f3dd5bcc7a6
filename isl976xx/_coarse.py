"""Finding the least light on a PWM output that drops the low bits of its duty, as many do."""

from micropython import const

from . import clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._pwm import Output

#: What may have to be added to a duty before an output of as few as 4 bits takes notice.
_NUDGES = const((0, 1, 3, 7, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191))


def lowest_duty(output: "Output", least: int) -> int:
    """Tries rising duties from ``least``, until one reads back as enough."""
    pwm = output.pwm
    enough = least if output.max_level == 0xFFFF else least - 2  # a decoder rounds
    for nudge in _NUDGES:
        pwm.duty_cycle = least + nudge
        for _ in range(1000 // int(pwm.frequency) + 2):  # an ESP32 reads the old duty for a period
            clock.sleep(0.001)
        if pwm.duty_cycle >= enough:
            return least + nudge
    return least  # this output does not read back
