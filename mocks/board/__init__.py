"""The stand-ins for a board's modules, and the runner of its programs."""

from .. import _OLD_NAMES

__path__.append(_OLD_NAMES)
