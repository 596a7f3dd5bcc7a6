"""Checks on what users pass. Each returns the value, or raises and names what is allowed."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


def whole(name: str, value: "Any", low: int, high: int) -> int:
    if type(value) is not bool and hasattr(value, "__index__"):  # NumPy's integers
        value = value.__index__()
    if type(value) is int and low <= value <= high:
        return value
    error = ValueError if type(value) is int else TypeError
    raise error(f"{name} must be an int from {low} to {high}, not {repr(value)}")


def number(name: str, value: "Any", low: float = 0, high: float = 1) -> float:
    numeric = type(value) in (int, float) or hasattr(value, "__float__")
    if type(value) is bool or not numeric:
        error: type[Exception] = TypeError
    elif low <= value <= high:
        return float(value)
    else:
        error = ValueError
    raise error(f"{name} must be a number from {low} to {high}, not {repr(value)}")


def flag(name: str, value: "Any") -> bool:
    if type(value) in (bool, int) and value in (0, 1):
        return bool(value)
    raise TypeError(f"{name} must be True or False, not {repr(value)}")


def choice(name: str, value: "Any", allowed: "tuple[Any, ...]") -> int:
    """Returns its place among ``allowed``."""
    if value not in allowed:
        raise ValueError(f"{name} must be one of {allowed}, not {repr(value)}")
    return allowed.index(value)
