"""Checks on what users pass. Each returns a plain value, or raises and names what is allowed."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ._types import T


def checked_int(name: str, value: "Any", low: int, high: int) -> int:
    if type(value) is not bool and hasattr(value, "__index__"):  # NumPy's integers
        value = value.__index__()
    if type(value) is int and low <= value <= high:
        return value
    error = ValueError if type(value) is int else TypeError
    raise error("%s must be an int from %d to %d, not %r" % (name, low, high, value))


def checked_number(name: str, value: "Any", low: float = 0, high: float = 1) -> float:
    numeric = type(value) in (int, float) or hasattr(value, "__float__")
    if type(value) is bool or not numeric:
        error: type[Exception] = TypeError
    elif low <= value <= high:
        return float(value)
    else:
        error = ValueError
    raise error("%s must be a number from %s to %s, not %r" % (name, low, high, value))


def checked_flag(name: str, value: "Any") -> bool:
    if getattr(value, "shape", None) == ():  # NumPy's scalars
        value = value.item()
    if (type(value) is bool or type(value) is int) and value in (0, 1):
        return bool(value)
    raise TypeError("%s must be True or False, not %r" % (name, value))


def checked_choice(name: str, value: "Any", allowed: "tuple[T, ...]") -> "T":
    if value not in allowed:
        raise ValueError("%s must be one of %s, not %r" % (name, allowed, value))
    return allowed[allowed.index(value)]
