"""Taking the caller's DACs."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ._types import DACOutput


def analog_output(name: str, dac: "Any") -> "DACOutput":
    """A constructor's argument, with CircuitPython's API."""
    if not hasattr(dac, "on"):  # a machine.Pin or a gpiozero output has a value too
        if hasattr(type(dac), "value") or hasattr(dac, "value"):  # a board's cannot be read
            output: DACOutput = dac
            return output
        if hasattr(dac, "write"):
            from .adapters import DAC

            return DAC(dac)
    raise TypeError("%s must be an AnalogOut or a machine.DAC, not %r" % (name, dac))
