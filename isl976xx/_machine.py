"""MicroPython's ``Pin``, ``Signal`` and ``PWM``, with as much of CircuitPython's API as we use."""

from ._types import Any


class Pin:
    def __init__(self, name: str, pin: "Any") -> None:
        if not hasattr(pin, "on"):
            raise TypeError("%s must be a DigitalInOut or a machine.Pin, not %r" % (name, pin))
        self.pin = pin
        self.driven: "bool | None" = None  # reading an output is undefined on some ports

    def switch_to_output(self, value: bool) -> None:
        if hasattr(self.pin, "init"):
            self.pin.init(self.pin.OUT, value=value)
        else:  # a Signal, whose pin its maker has made an output
            self.pin.value(value)
        self.driven = value

    @property
    def value(self) -> bool:
        return bool(self.pin.value()) if self.driven is None else self.driven

    @value.setter
    def value(self, value: bool) -> None:
        if self.driven is None:
            self.switch_to_output(value)
        else:
            self.pin.value(value)
            self.driven = value


class PWM:
    def __init__(self, name: str, pwm: "Any") -> None:
        if not hasattr(pwm, "duty_u16"):
            raise TypeError("%s must be a PWMOut or a machine.PWM, not %r" % (name, pwm))
        self.pwm = pwm

    @property
    def duty_cycle(self) -> "Any":
        return self.pwm.duty_u16()

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self.pwm.duty_u16(duty)

    @property
    def frequency(self) -> "Any":
        return self.pwm.freq()

    @frequency.setter
    def frequency(self, hertz: int) -> None:
        self.pwm.freq(hertz)
