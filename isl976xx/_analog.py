"""Taking the caller's DACs."""

from ._types import AnalogOut, Any
from .adapters import DAC


def analog_output(name: str, dac: "Any") -> "AnalogOut":
    """A constructor's argument, with CircuitPython's API."""
    if hasattr(type(dac), "value") or hasattr(dac, "value"):  # a board's cannot be read
        return dac
    if not hasattr(dac, "write"):
        raise TypeError("%s must be an AnalogOut or a machine.DAC, not %r" % (name, dac))
    return DAC(dac)
