"""All waiting and timing. Call as ``clock.sleep(...)``, so that a bench can supply the time."""

from time import sleep

try:
    from time import ticks_ms  # type: ignore[attr-defined]
except ImportError:  # only MicroPython has it
    from adafruit_ticks import ticks_ms


def _since(start: int) -> int:
    """Milliseconds since ``ticks_ms()`` was ``start``. Every port wraps at a multiple of 2**29."""
    elapsed: int = ticks_ms() - start & 0x1FFFFFFF
    return elapsed


def _wait_for_lock(bus: object, milliseconds: int) -> bool:
    start = ticks_ms()
    while milliseconds and _since(start) <= milliseconds:
        sleep(0.001)
        if bus.try_lock():  # type: ignore[attr-defined]
            return True
    return False
