"""The host's output on the PWM pin of an ISL97671 or ISL97677."""

from micropython import const

# _coarse is loaded now, as the pin may first need it in the middle of a fade.
from . import _checks, _coarse, _pins, clock  # noqa: F401
from ._pwm import Output
from ._smbus import CONTROL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from pwmio import PWMOut

    from ._smbus import SMBusLight

_FULL = const(0xFFFF)
_DUTY_PER_CODE = const(257)


class PWMPin:
    """Puts ``light.duty`` on the pin: the level, the DPST scale, or full in I2C mode."""

    def __init__(self, pwm: "PWMOut", light: "SMBusLight") -> None:
        self.light = light
        self.output = Output(pwm, 200, light.MAX_INPUT, 255)
        self.scale = _FULL  # the duty for DPST mode
        self.low = not self.output.pwm.duty_cycle

    def adopt(self, hold_high: bool) -> None:
        light = self.light
        if light.mode != "i2c":
            light.duty = self.output.pwm.duty_cycle
        elif hold_high:
            self.drive()  # as FN7631's Method 1 asks
        if light.mode == "dpst":
            self.scale = light.duty

    def follow_mode(self) -> None:
        mode, output = self.light.mode, self.output
        output.max_level = _FULL if mode == "direct" else 255
        if output.least_duty() != output.floor_for:  # it was found for another mode, if at all
            output.floor, output.floor_for = output.least_duty(), 0
        if mode in ("i2c", "dpst"):
            self.light.duty = _FULL if mode == "i2c" else self.scale

    def dim(self, direct_changes: bool, lit: bool) -> None:
        """Takes the pin down, if that is where it is going, ahead of a change of mode."""
        output = self.output
        pwm, duty = output.pwm, output.pwm.duty_cycle
        if direct_changes:
            if not lit and self.light.mode == "direct":
                output.find_floor()  # now, while its trials cannot be seen
                self.wait_if_woken()
            # A whole code, so that the chip's decoder has nothing to round up.
            duty = min(duty, output.produced(self.light.duty))
            pwm.duty_cycle = duty = duty // _DUTY_PER_CODE * _DUTY_PER_CODE
            self.low = not duty
        elif output.produced(self.light.duty) < duty:
            self.drive()

    def drive(self) -> bool:
        """True if that may have woken the chip."""
        duty = self.light.duty
        self.output.put(duty)
        woken = duty > 0 and self.wait_if_woken()
        self.low = not duty
        return woken

    def wait_if_woken(self) -> bool:
        woken = self.low and self.light.SLEEPS
        if woken:
            clock.sleep(0.006)  # the bus may need the 4 ms that it needs after EN rises
        return woken

    def is_resting(self) -> bool:
        """Whether the level holds the pin low, which shuts the chip down and may reset it."""
        light = self.light
        return light.SLEEPS and light.mode in ("pwm", "direct") and not light.duty

    def has_forgotten(self) -> bool:
        return self.is_resting() and not self.light.registers.read(CONTROL)


def get_scale(light: "SMBusLight") -> float:
    return float(_pins.require(light.pin, "pwm").scale / _FULL)


def set_scale(light: "SMBusLight", scale: float) -> None:
    scale = _checks.number("dpst_scale", scale)
    pin = _pins.require(light.pin, "pwm")
    pin.scale = max(_DUTY_PER_CODE, int(scale * _FULL + 0.5)) if scale else 0
    if light.mode == "dpst":
        light.duty = pin.scale
        if light.behind:
            light.restore()
        else:
            pin.drive()
