"""Taking and driving the caller's digital pins."""

from . import clock
from ._types import Any, DigitalInOut, T


def digital(name: str, pin: "Any") -> "DigitalInOut | None":
    """A constructor's argument, with CircuitPython's API."""
    if pin is None or hasattr(pin, "switch_to_output"):
        return pin
    from ._machine import Pin

    return Pin(name, pin)


def require(output: "T | None", argument: str) -> "T":
    if output is None:
        raise RuntimeError("the driver lacks a pin for this: pass %s=" % argument)
    return output


def drive(pin: "DigitalInOut", value: bool) -> None:
    # Blinka's switch_to_output() passes through low, so a pin that works is left an output.
    try:
        pin.value = value
        if pin.value == value:
            return
    except AttributeError:
        pass
    pin.switch_to_output(value=value)
    pin.value = value


class Enable:
    """The host's output on a chip's EN pin."""

    def __init__(self, pin: "DigitalInOut") -> None:
        self.pin: DigitalInOut = digital("enable", pin)

    def on(self) -> None:
        drive(self.pin, True)
        clock.sleep(0.006)  # 4 ms (FN7631), and a board's sleep may end a tick early

    def off(self) -> None:
        drive(self.pin, False)
