"""The modes of the ISL97671 and ISL97677, and the ISL97671's resolutions: which path each takes."""

from micropython import const

from ._i2c import RegisterPath
from ._rerouting import reroute
from ._settings import choice
from ._smbus import BRIGHTNESS, CONTROL, MODE

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from pwmio import PWMOut

    from ._fields import Field
    from ._i2c import Path
    from ._smbus import SMBusLight

_FULL = const(0xFFFF)
_PWM_TIMES_DC = const(255 * 255)


def connect(light: "SMBusLight", arguments: "tuple[PWMOut | None, str | None, int]") -> None:
    """Adopts a chip, for a constructor that has been given a pin, a mode or a resolution."""
    pwm, mode, bits = arguments
    if mode is not None:
        _check_mode(light, mode)
    bits = choice("resolution", bits, (8, 16))
    if pwm is not None:
        from ._pwm_pin import PWMPin

        light.pin = PWMPin(pwm, light)
    route(light, "i2c", bits)
    light.connect()
    if light.pin:
        light.pin.adopt(hold_high=mode is None)
    if mode is not None:
        set_mode(light, mode)


def follow(light: "SMBusLight") -> None:
    """Takes the mode that the chip was found in."""
    route(light, light.selected_mode(), light.bits)
    if not light.path.wired:  # the register is the best guess at another source's duty
        light.duty = light.registers.wanted[BRIGHTNESS] * 257


def route(light: "SMBusLight", mode: str, bits: int) -> None:
    light.mode, light.bits = mode, bits
    light.path = _path(light, mode, bits)
    light.max_level = light.path.max_level
    if light.pin:
        light.pin.follow_mode()


def _path(light: "SMBusLight", mode: str, bits: int) -> "Path":
    path: Path = RegisterPath(light.registers, BRIGHTNESS)
    if mode in ("pwm", "direct"):
        from ._pin_path import PinPath

        path = PinPath(light, _FULL if mode == "direct" else 255)
    if bits == 16 and mode != "direct":
        from ._times_dc import TimesDC

        path = TimesDC(light.registers, path)
    return path


def _direct() -> "Field":
    from .isl97671 import _DIRECT

    return _DIRECT


def _check_mode(light: "SMBusLight", mode: str) -> str:
    modes = ("i2c", "pwm", "dpst", "direct") if light.HAS_DIRECT else ("i2c", "pwm", "dpst")
    return str(choice("mode", mode, modes))


def get_mode(light: "SMBusLight") -> str:
    if light.pin and light.pin.has_forgotten():
        return light.mode
    if light.HAS_DIRECT and _direct().read(light):
        return "direct"
    return str(MODE.decode(light.registers.read(CONTROL)))


def set_mode(light: "SMBusLight", mode: str) -> None:
    mode = _check_mode(light, mode)
    if mode == "i2c" and not light.path.wired and light.CARRIES_DUTY:
        route(light, mode, light.bits)
        light.change(MODE, mode)
        light.adopt()
    else:
        _change(light, mode, light.bits)


def get_resolution(light: "SMBusLight") -> int:
    return light.bits


def set_resolution(light: "SMBusLight", bits: int) -> None:
    _change(light, None, choice("resolution", bits, (8, 16)))


def _change(light: "SMBusLight", mode: "str | None", bits: int) -> None:
    def switch(brightness: float) -> float:
        had_dc = light.path.max_level == _PWM_TIMES_DC
        route(light, mode or light.mode, bits)
        if light.HAS_DIRECT:
            light.registers.want(_direct(), light.mode == "direct")
        if had_dc or bits == 16:
            from ._times_dc import free_current

            share = free_current(light.registers)
            return brightness if had_dc else brightness * share
        return brightness

    reroute(light, _path(light, mode or light.mode, bits).max_level, switch)
