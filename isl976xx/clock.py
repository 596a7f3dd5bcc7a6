"""All waiting and timing. Call as ``clock.sleep(...)``, so that a bench can supply the time."""

from time import sleep

from adafruit_ticks import ticks_diff, ticks_ms
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable


def _wait_for(ready: "Callable[[], bool]", milliseconds: int) -> bool:
    start = ticks_ms()
    while milliseconds and ticks_diff(ticks_ms(), start) <= milliseconds:
        sleep(0.001)
        if ready():
            return True
    return False
