"""The host's output on the PWM pin of an ISL97671 or ISL97677."""

from micropython import const

from .. import clock
from .._pwm import Output

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from .._types import PWMOut

_FULL = const(0xFFFF)
_DUTY_PER_CODE = const(257)


class PWMPin:
    """Its duty is full in I2C mode, and the scale in DPST mode.

    In the other two modes the duty is the level, and this is the chip's level control: with 255
    steps in PWM mode, and 65535 in direct mode.

    :param on_waking: for a chip that shuts down while the pin is low, what a rising level calls
    """

    wired = True

    def __init__(
        self, pwm: "PWMOut", max_hertz: int, on_waking: "Callable[[], None] | None" = None
    ) -> None:
        self.output = Output(pwm, 200, max_hertz, 255)
        self.on_waking = on_waking
        self.max_level = 255
        # duty   The target, which is recorded before the pin is written.
        # scale  The target in DPST mode, which is kept while the chip is in another.
        # low    Whether the pin was last left at 0, so that the chip may have shut down.
        self.duty = self.scale = _FULL
        self.low = not self.output.pwm.duty_cycle

    # As a level control

    def target(self) -> int:
        step = _FULL // self.max_level
        return (self.duty + step // 2) // step

    read = target

    def set_target(self, level: int) -> None:
        self.duty = level * (_FULL // self.max_level)

    def write(self, level: int) -> None:
        self.set_target(level)
        if self.drive() and self.on_waking:
            self.on_waking()

    def actual(self, level: int) -> int:
        return self.output.actual(level)

    # Modes

    def follow(self, mode: str) -> None:
        self.max_level = _FULL if mode == "direct" else 255
        self.output.rescale(self.max_level)
        if mode in ("i2c", "dpst"):
            self.duty = _FULL if mode == "i2c" else self.scale

    def adopt(self, mode: str, hold_high: bool) -> None:
        if mode != "i2c":
            self.duty = self.output.pwm.duty_cycle
        elif hold_high:
            self.drive()  # as FN7631's Method 1 asks
        if mode == "dpst":
            self.scale = self.duty

    def set_scale(self, scale: float) -> None:
        self.scale = max(_DUTY_PER_CODE, int(scale * _FULL + 0.5)) if scale else 0

    # Driving it

    def drive(self) -> bool:
        """True if that may have woken the chip."""
        self.output.put(self.duty)
        woken = self.duty > 0 and self.wait_if_woken()
        self.low = not self.duty
        return woken

    def rest(self) -> None:
        """Takes the pin low for a sleep, and keeps its target."""
        self.output.put(0)
        self.low = True

    def dim(self) -> None:
        """Takes the pin down, if that is where it is going, ahead of a change of mode."""
        if self.actual(self.duty) < self.output.pwm.duty_cycle:
            self.drive()

    def dim_for_direct(self, lit: bool) -> None:
        """The same, as direct mode begins or ends."""
        pwm, duty = self.output.pwm, self.output.pwm.duty_cycle
        if not lit and self.max_level == _FULL:
            self.output.find_floor()  # now, while its trials cannot be seen
            self.wait_if_woken()
        # A whole code, so that the chip's decoder has nothing to round up.
        duty = min(duty, self.actual(self.duty))
        pwm.duty_cycle = duty = duty // _DUTY_PER_CODE * _DUTY_PER_CODE
        self.low = not duty

    def wait_if_woken(self) -> bool:
        woken = self.low and self.on_waking is not None
        if woken:
            clock.sleep(0.006)  # the bus may need the 4 ms that it needs after EN rises
        return woken
