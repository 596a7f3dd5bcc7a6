"""All waiting and timing. Call as ``clock.sleep(...)``, so that a bench can supply the time."""

from time import sleep  # noqa: F401

try:
    from time import ticks_ms  # type: ignore[attr-defined]
except ImportError:  # only MicroPython has it
    from adafruit_ticks import ticks_ms  # noqa: F401
