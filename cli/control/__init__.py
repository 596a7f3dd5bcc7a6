"""Controlling a chip on a Linux I2C bus."""

from __future__ import annotations

from argparse import Namespace

from ..arguments import COMMANDS
from .commands import clear_faults, status, watch
from .connection import Connect, connected
from .light import get, idle, off, on, resume, set_level, toggle
from .registers import dump
from .self_test import selftest
from .settings import config

__all__ = [
    "clear_faults",
    "config",
    "dump",
    "get",
    "idle",
    "off",
    "on",
    "resume",
    "run",
    "selftest",
    "set_level",
    "status",
    "toggle",
    "watch",
]


def run(options: Namespace, connect: Connect = connected) -> int | None:
    """Runs one command, here or in the service."""
    if options.command == "selftest":  # for which connecting is the first check
        return selftest(options, connect)
    with connect(options) as backlight:
        found: int | None = globals()[COMMANDS[options.command][1]](backlight, options)
    return found
