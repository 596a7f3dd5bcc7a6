"""A simulated bench for the isl976xx drivers. It needs CPython, and no hardware."""

from .bench import Bench
from .frame import FrameFormat
from .readings import READINGS
from .world import Violation

__all__ = ["READINGS", "Bench", "FrameFormat", "Violation"]
