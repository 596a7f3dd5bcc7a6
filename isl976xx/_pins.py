"""Taking and driving the caller's digital pins."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from digitalio import DigitalInOut


def digital(name: str, pin: "Any") -> "DigitalInOut | None":
    if pin is None or hasattr(pin, "switch_to_output"):
        return pin
    from ._machine_pins import Pin

    return Pin(name, pin)


def require(output: "Any", argument: str) -> "Any":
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
