"""Taking and driving the caller's digital pins."""

from micropython import const

from . import clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ._types import DigitalInOut, DigitalPin


def adapted(name: str, output: "Any", member: str) -> "Any":
    """A constructor's argument, with the API of the CircuitPython class that has ``member``."""
    if hasattr(output, member):
        return output
    from ._machine import PWM, adapted_pin

    return PWM(name, output) if member == "duty_cycle" else adapted_pin(name, output)


def drive(pin: "DigitalPin", value: bool) -> None:
    # Blinka's switch_to_output() passes through low, so a pin that works is left an output.
    try:
        pin.value = value
        # An open drain reads the line, which may rise slowly, or be held low by the board.
        if pin.value == value or "OPEN_DRAIN" in str(pin.drive_mode):
            return
    except AttributeError:
        pass
    pin.switch_to_output(value=value)
    pin.value = value


class Enable:
    """The host's output on a chip's EN pin."""

    def __init__(self, pin: "DigitalInOut") -> None:
        self.pin: DigitalPin = adapted("enable", pin, "switch_to_output")

    def on(self) -> None:
        drive(self.pin, True)
        clock.sleep(0.006)  # 4 ms (FN7631), and a board's sleep may end a tick early

    def off(self) -> None:
        drive(self.pin, False)
