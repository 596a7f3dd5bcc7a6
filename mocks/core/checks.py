"""Checks on the numbers that tests hand to the bench."""

from __future__ import annotations

import math


def number(name: str, value: float, low: float = 0.0, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not (low <= value <= high and math.isfinite(value)):
        allowed = f"{low:g} or more" if high == math.inf else f"{low:g} to {high:g}"
        raise ValueError(f"{name} must be {allowed}, not {value!r}")
    return value


def positive(name: str, value: float) -> float:
    if number(name, value) == 0:
        raise ValueError(f"{name} must be above 0")
    return value


def whole(name: str, value: int, low: int = 0, high: float = math.inf) -> int:
    if not isinstance(value, int):
        raise TypeError(f"{name} must be an int, not {value!r}")
    number(name, value, low, high)
    return value
