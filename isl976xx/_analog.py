"""Taking the caller's DACs."""

from ._types import AnalogOut, Any


def analog_output(name: str, dac: "Any") -> "AnalogOut":
    """A constructor's argument, with CircuitPython's API."""
    if not hasattr(dac, "on"):  # a machine.Pin or a gpiozero output has a value too
        if hasattr(type(dac), "value") or hasattr(dac, "value"):  # a board's cannot be read
            return dac
        if hasattr(dac, "write"):
            from .adapters import DAC

            return DAC(dac)
    raise TypeError("%s must be an AnalogOut or a machine.DAC, not %r" % (name, dac))
