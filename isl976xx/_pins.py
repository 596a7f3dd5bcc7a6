"""Taking and driving the caller's pins."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from digitalio import DigitalInOut
    from pwmio import PWMOut


def accept(name: str, thing: "Any", kind: str, member: str, adapter: str, method: str) -> "Any":
    """CircuitPython's object, known by ``member``; or ``machine``'s, by ``method``, adapted."""
    if hasattr(type(thing), member) or hasattr(thing, member):
        return thing
    if hasattr(thing, method):
        from . import adapters

        return getattr(adapters, adapter)(thing)
    raise TypeError(
        f"{name} must be a {kind} or a machine.{adapter.lstrip('_')}, not {repr(thing)}"
    )


def digital(name: str, pin: "DigitalInOut | None") -> "DigitalInOut | None":
    return (
        None if pin is None else accept(name, pin, "DigitalInOut", "switch_to_output", "_Pin", "on")
    )


def pwm(name: str, output: "PWMOut") -> "PWMOut":
    return accept(name, output, "PWMOut", "duty_cycle", "_PWM", "duty_u16")


def require(output: "Any", argument: str) -> "Any":
    if output is None:
        raise RuntimeError(f"the driver lacks a pin for this: pass {argument}=")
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


def check_frequency(output: "PWMOut", low: int, high: int) -> None:
    if not low <= output.frequency <= high:
        raise ValueError(f"the PWM frequency must be {low} to {high} Hz, not {output.frequency}")


def direct_duty(output: "PWMOut", level: int) -> int:
    """``level``, stretched if need be to the 350 ns that the sinks take (FN7839 Eq. 3)."""
    if not 0 < level < 689:  # 350 ns at 30 kHz
        return level
    return max(level, (int(output.frequency) * 22938 + 999_999) // 1_000_000)
