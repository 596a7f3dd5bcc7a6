"""Finds the pair of E96 resistors that best sets the overvoltage limit."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import eseries

from isl976xx_mocks.physics import equations

AIM = 1.15  # times V_OUT


class Divider(NamedTuple):
    r_upper: float
    r_lower: float
    ovp: float
    ovp_min: float
    ovp_max: float


class Window(NamedTuple):
    """What a divider must fit."""

    vout_min: float
    vout: float
    floor: float  # the least V_OUT, as a share of OVP
    rating: float  # the most V_OUT in operation
    absolute: float  # the absolute maximum of the pins
    drop: float  # from LX to V_OUT; 0 where that is not the nearest limit
    reference: float
    references: tuple[float, float]
    tolerance: float

    @property
    def ceiling(self) -> float:
        return min(self.rating, self.absolute - self.drop)

    def divider(self, r_upper: float, r_lower: float) -> Divider:
        typical = equations.ovp_level(self.reference, r_upper, r_lower)
        worst = equations.ovp_range(self.references, r_upper, r_lower, self.tolerance)
        return Divider(r_upper, r_lower, typical, *worst)

    @property
    def lowest(self) -> Divider:
        """The divider, of any resistors, whose least OVP just clears V_OUT."""
        slack = (1 + self.tolerance) / (1 - self.tolerance)
        return self.divider((self.vout / self.references[0] - 1) * slack * (1 + 1e-9), 1)

    def broken_rules(self, divider: Divider) -> Iterator[str]:
        if divider.ovp + self.drop > self.absolute:
            lx = f" and LX {divider.ovp + self.drop:.2f} V" if self.drop else ""
            yield (
                f"OVP would be {divider.ovp:.2f} V{lx}, "
                f"over the absolute maximum of {self.absolute} V"
            )
        if divider.ovp_min <= self.vout:
            yield f"OVP may be as low as {divider.ovp_min:.2f} V, under V_OUT's {self.vout:.2f} V"
        if self.vout_min < self.floor * divider.ovp_max:
            share = f"{self.floor:.0%} of OVP"
            yield f"V_OUT must be at least {share}, which may be {divider.ovp_max:.2f} V"


@lru_cache(maxsize=1024)
def best_under(window: Window, r_upper: float) -> Divider | None:
    """Of those that fit: within the ceiling at worst, or nearest to that; then nearest the aim."""
    ideal = r_upper / (AIM * window.vout / window.reference - 1)
    lowers = eseries.erange(eseries.E96, ideal / 1.3, ideal * 1.5)
    dividers = (window.divider(r_upper, r_lower) for r_lower in lowers)
    return min(
        (divider for divider in dividers if not any(window.broken_rules(divider))),
        key=lambda one: (max(window.ceiling, one.ovp_max), abs(one.r_lower - ideal)),
        default=None,
    )


def best_near(window: Window, r_upper: float) -> Divider | None:
    """Another upper resistor may hit a window that is narrower than a step of the series."""
    if window.vout <= window.references[0] or any(window.broken_rules(window.lowest)):
        return None
    limits = (window.ceiling, window.absolute - window.drop, float("inf"))
    uppers = sorted(
        eseries.erange(eseries.E96, r_upper / 2, r_upper * 2), key=lambda ohms: abs(ohms - r_upper)
    )
    found = (
        divider
        for limit in limits
        if window.lowest.ovp_max <= limit
        for divider in (best_under(window, ohms) for ohms in (r_upper, *uppers))
        if divider and divider.ovp_max <= limit
    )
    return next(found, None)
