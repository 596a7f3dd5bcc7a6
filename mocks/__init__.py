"""A simulated bench for the isl976xx drivers. It needs CPython, and no hardware."""

from . import _moved
from .bench import Bench
from .chips.frame import FrameFormat
from .core.readings import READINGS
from .core.world import Violation

__all__ = ["READINGS", "Bench", "FrameFormat", "Violation"]

_moved.install()
