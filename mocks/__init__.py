"""A simulated bench for the isl976xx drivers. It needs CPython, and no hardware."""

from .bench import Bench
from .readings import READINGS
from .world import Violation

__all__ = ["READINGS", "Bench", "Violation"]
