"""The isl976xx command. It needs CPython, and has a folder for each of its three jobs."""

from . import _moved

_moved.install()
