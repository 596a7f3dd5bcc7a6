"""Controlling a chip on a Linux I2C bus."""

from .commands import clear_faults, config, status, watch
from .light import get, off, on, set_level, toggle
from .registers import dump
from .self_test import selftest

__all__ = [
    "clear_faults",
    "config",
    "dump",
    "get",
    "off",
    "on",
    "selftest",
    "set_level",
    "status",
    "toggle",
    "watch",
]
