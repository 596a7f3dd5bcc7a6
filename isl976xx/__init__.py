"""Drivers for the ISL976xx LED backlight chips. Import your chip's class from here."""

import sys

__version__ = "0.1.0"

if sys.implementation.name == "cpython":
    from . import _blinka  # noqa: F401
del sys

# Each public module, and then its classes. As tuples, they would take 2 kB of a board's heap.
# __init__.pyi says the same to editors.
_PUBLIC = """
adapters DAC PWM
aio
backlight Backlight
basic
clock
dc DCDimmer
dimmer Dimmer
frame FrameFormat
isl97671 ISL97671
isl97671a ISL97671A
isl97677 ISL97677
isl97686 ISL97686
isl97687 ISL97687
isl97692 ISL97692
isl97693 ISL97693
isl97694a ISL97694A
panel Panel
selftest Check Report
smbus Status
strapped ISL97671PWM ISL97677PWM ISL97694APWM
supervisor Event Supervisor
"""


def __getattr__(name: str) -> object:
    """Loads only what the program's own import names. MicroPython asks here for modules too."""
    for line in _PUBLIC.split("\n"):
        names = line.split()
        if name in names:
            module = __import__("isl976xx." + names[0], None, None, ("",))
            return module if name == names[0] else getattr(module, name)
    raise AttributeError("module 'isl976xx' has no attribute '%s'" % name)
