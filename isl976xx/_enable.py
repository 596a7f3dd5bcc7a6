"""The host's output on a chip's EN pin."""

from micropython import const

from . import _pins, clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from digitalio import DigitalInOut

    from ._light import Light


class Enable:
    def __init__(self, pin: "DigitalInOut") -> None:
        self.pin: DigitalInOut = _pins.digital("enable", pin)

    def on(self) -> None:
        _pins.drive(self.pin, True)
        clock.sleep(0.006)  # 4 ms (FN7631), and a board's sleep may end a tick early

    def off(self) -> None:
        _pins.drive(self.pin, False)


def reset(light: "Light") -> None:
    _pins.require(light.enable, "enable")
    light.shut_down()
    clock.sleep(0.04)  # the ISL97671 ignores EN for 30.5 ms
    light.start_up()
