"""A simulated bench for the isl976xx drivers. It needs CPython, and no hardware."""

from importlib import import_module
from typing import TYPE_CHECKING

from . import _moved

__all__ = ["READINGS", "Bench", "FrameFormat", "Violation"]

if TYPE_CHECKING:
    from .bench import Bench
    from .chips.frame import FrameFormat
    from .core.readings import READINGS
    from .core.world import Violation
else:
    # Loaded on first use: every command imports from core, and the bench is slow to import on a Pi.
    _HOMES = {
        "Bench": ".bench",
        "FrameFormat": ".chips.frame",
        "READINGS": ".core.readings",
        "Violation": ".core.world",
    }

    def __getattr__(name: str) -> object:
        for member, home in _HOMES.items():
            globals()[member] = getattr(import_module(home, __name__), member)
        if name not in globals():  # which by now holds the bench's folders too
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


_OLD_NAMES = _moved.path_entry()
__path__.append(_OLD_NAMES)
