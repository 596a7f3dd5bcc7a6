"""MicroPython's pins and gpiozero's outputs, with as much of CircuitPython's API as we use."""

from micropython import const

from . import clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Protocol

    class MachinePWM(Protocol):
        def duty_u16(self, duty: int = ...) -> int: ...
        def freq(self, hertz: int = ...) -> int: ...


def adapted_pin(name: str, pin: "Any") -> "Pin | Switch":
    if hasattr(pin, "on") and not isinstance(pin, type) and not getattr(pin, "closed", False):
        value = getattr(pin, "value", None)
        if callable(value):
            return Pin(pin)
        if isinstance(value, (bool, int, float)):  # a group of gpiozero's outputs has a tuple
            return Switch(pin)
    raise TypeError(
        "%s must be a DigitalInOut or a machine.Pin, or one open gpiozero output such as a "
        "DigitalOutputDevice, not %r" % (name, pin)
    )


class Pin:
    """A ``machine.Pin`` or ``Signal``. An output keeps its mode, as it may be an open drain."""

    def __init__(self, pin: "Any") -> None:
        self.pin = pin
        self.driven: "bool | None" = None  # reading an output is undefined on some ports
        self.is_output = not hasattr(pin, "init")  # a Signal's maker has seen to it

    @property
    def drive_mode(self) -> str:
        """The mode's name, such as "OUT" or "OPEN_DRAIN", or "" where the port does not tell."""
        pin = self.pin
        if not hasattr(pin, "OPEN_DRAIN"):
            return "IN"  # there is then no mode to lose
        if callable(getattr(pin, "mode", None)) and pin.mode() == pin.OPEN_DRAIN:
            return "OPEN_DRAIN"
        parts = repr(pin).split("mode=")
        return parts[1].split(",")[0].split(".")[-1].rstrip(")>") if parts[1:] else ""

    def switch_to_output(self, value: bool) -> None:
        self.value = value

    @property
    def value(self) -> bool:
        return bool(self.pin.value()) if self.driven is None else self.driven

    @value.setter
    def value(self, value: bool) -> None:
        if self.is_output:
            self.pin.value(value)
        else:
            self.take(value)
        self.driven = value

    def take(self, value: bool) -> None:
        """Writes a pin that may yet be an input."""
        pin = self.pin
        mode = self.drive_mode if self.driven is None else ""
        if mode:
            follows = mode in ("OUT", "OPEN_DRAIN")
            if follows:
                pin.value(value)
        else:  # only an output follows a write, and only a change of level shows that
            unchanged = pin.value() == value
            pin.value(value)
            if unchanged:
                return
            if value and not pin.value():
                clock.sleep(0.002)  # a pull-up is slow
            follows = pin.value() == value
        if not follows:
            pin.init(pin.OUT, value=value)
        self.is_output = True


class Switch:
    """One of gpiozero's outputs."""

    def __init__(self, device: "Any") -> None:
        self.device = device

    def switch_to_output(self, value: bool) -> None:
        self.device.value = value

    value = property(lambda self: bool(self.device.value), switch_to_output)


class PWM:
    def __init__(self, name: str, pwm: "Any") -> None:
        if not hasattr(pwm, "duty_u16"):
            raise TypeError("%s must be a PWMOut or a machine.PWM, not %r" % (name, pwm))
        self.pwm: MachinePWM = pwm

    @property
    def duty_cycle(self) -> int:
        return self.pwm.duty_u16()

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self.pwm.duty_u16(duty)

    @property
    def frequency(self) -> int:
        return self.pwm.freq()

    @frequency.setter
    def frequency(self, hertz: int) -> None:
        self.pwm.freq(hertz)
