"""Controlling a chip on a Linux I2C bus."""

from .commands import clear_faults, config, get, off, on, set_level, status, watch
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
    "watch",
]
