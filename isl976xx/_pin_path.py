"""The path of an ISL97671 or ISL97677 on which the level is the duty at the PWM pin."""

from micropython import const

from . import _pins
from ._smbus import CONTROL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._smbus import SMBusLight

_FULL = const(0xFFFF)


class PinPath:
    """PWM mode, in which the chip decodes the pin to 255 steps; or direct mode, with 65535."""

    def __init__(self, light: "SMBusLight", max_level: int) -> None:
        self.light = light
        self.max_level = max_level
        self.duty_per_level = _FULL // max_level
        self.wired = light.pin is not None

    def produced(self, level: int) -> int:
        pin = self.light.pin
        return pin.output.produced(level) if pin else level

    def wanted(self) -> int:
        return (self.light.duty + self.duty_per_level // 2) // self.duty_per_level

    def read(self) -> int:
        _pins.require(self.light.pin, "pwm")
        return self.wanted()

    def want(self, level: int) -> None:
        self.light.duty = level * self.duty_per_level

    def send(self, level: int) -> None:
        light = self.light
        self.want(level)
        woken = _pins.require(light.pin, "pwm").drive()
        if woken and not light.registers.read(CONTROL):  # it forgot its registers while shut down
            light.restore()
