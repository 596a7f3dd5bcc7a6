"""The overvoltage divider, which sets the most that the chip's pins ever see."""

from __future__ import annotations

import math
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import eseries

from isl976xx_mocks.physics import equations

from ..units import engineering as shown
from .sheet import Sheet

AIM = 1.15  # times V_OUT
FAR_ABOVE = 1.2  # FN7953 advises 20% at most
C_UPPER = 100e-12
TIGHT = 0.001  # the tolerance of the best common resistors
WASTEFUL = 0.05  # watts in the divider


class Divider(NamedTuple):
    r_upper: float
    r_lower: float
    ovp: float
    ovp_min: float
    ovp_max: float

    @property
    def options(self) -> str:
        upper, lower = (shown(ohms, "").replace(" ", "") for ohms in (self.r_upper, self.r_lower))
        return f"--r-upper {upper} --r-lower {lower}, which gives {self.ovp:.1f} V"


def size_divider(sheet: Sheet) -> None:
    needs = sheet.needs
    r_upper = needs.r_upper or sheet.ratings.r_upper
    sheet.require("the upper OVP resistor", (1e3, 1e7), "ohm", r_upper)
    best = _best(sheet, r_upper)
    if needs.r_lower:
        divider = _divider(sheet, r_upper, needs.r_lower)
        broken = ", and ".join(_broken_rules(sheet, divider))
        if broken:
            best = best or _best_of_any_upper(sheet, r_upper)
            raise sheet.refusal(f"{broken}: {f'use {best.options}' if best else _no_fit(sheet)}")
    else:
        best = best or _best_of_any_upper(sheet, r_upper)
        if not best:
            raise sheet.refusal(_no_fit(sheet))
        if needs.r_upper and best.r_upper != r_upper:
            raise sheet.refusal(f"no E96 resistor fits under that --r-upper: use {best.options}")
        divider = best
    _warn(sheet, divider, best)
    c_lower = eseries.find_nearest(eseries.E24, C_UPPER * divider.r_upper / divider.r_lower)
    sheet.figures.update(divider._asdict(), c_upper=C_UPPER, c_lower=c_lower)


def _divider(sheet: Sheet, r_upper: float, r_lower: float) -> Divider:
    typical = equations.ovp_level(sheet.spec.ovp_reference, r_upper, r_lower)
    references, tolerance = sheet.ratings.ovp_reference, sheet.needs.tolerance
    worst = equations.ovp_range(references, r_upper, r_lower, tolerance)
    return Divider(r_upper, r_lower, typical, *worst)


def _broken_rules(sheet: Sheet, divider: Divider) -> Iterator[str]:
    maximum, floor = sheet.ratings.absolute_vout, sheet.spec.ovp_floor
    least, most = sheet.figures["vout_min"], sheet.figures["vout"]
    if divider.ovp > maximum:
        yield f"OVP would be {divider.ovp:.1f} V, over the absolute maximum of {maximum} V"
    if divider.ovp_min <= most:
        yield f"OVP may be as low as {divider.ovp_min:.2f} V, under V_OUT's {most:.2f} V"
    if least < floor * divider.ovp_max:
        yield f"V_OUT must be at least {floor:.0%} of OVP, which may be {divider.ovp_max:.2f} V"


def _best(sheet: Sheet, r_upper: float) -> Divider | None:
    """Of those that fit: within the rating at worst, or nearest to that; then nearest the aim."""
    ideal = r_upper / (AIM * sheet.figures["vout"] / sheet.spec.ovp_reference - 1)
    lowers = eseries.erange(eseries.E96, ideal / 1.3, ideal * 1.5)
    dividers = (_divider(sheet, r_upper, r_lower) for r_lower in lowers)
    return min(
        (divider for divider in dividers if not any(_broken_rules(sheet, divider))),
        key=lambda one: (max(sheet.ratings.vout, one.ovp_max), abs(one.r_lower - ideal)),
        default=None,
    )


def _best_of_any_upper(sheet: Sheet, r_upper: float) -> Divider | None:
    """Another upper resistor may hit a window that is narrower than a step of the series."""
    uppers = eseries.erange(eseries.E96, r_upper / 2, r_upper * 2)
    nearest_first = sorted(uppers, key=lambda ohms: abs(ohms - r_upper))
    return next(filter(None, (_best(sheet, ohms) for ohms in nearest_first)), None)


def _no_fit(sheet: Sheet) -> str:
    least, most = sheet.figures["vout_min"], sheet.figures["vout"]
    above = f"no divider keeps OVP above V_OUT's {most:.1f} V"
    trial = _divider(sheet, AIM * most, sheet.spec.ovp_reference)
    if least < sheet.spec.ovp_floor * most * trial.ovp_max / trial.ovp_min * 1.01:
        share = f"{sheet.spec.ovp_floor:.0%} of OVP"
        return f"{above} with its lowest, {least:.1f} V, at least {share}; narrow --vf"
    maximum = f"the absolute maximum of {sheet.ratings.absolute_vout} V"
    return f"{above} and under {maximum}; use {_other_remedy(sheet)}"


def _other_remedy(sheet: Sheet, most: float = math.inf) -> str:
    """Offers tighter resistors only if they give a divider whose worst case is within ``most``."""
    tighter = copy(sheet)
    tighter.needs = replace(sheet.needs, tolerance=min(TIGHT, sheet.needs.tolerance))
    divider = _best_of_any_upper(tighter, sheet.ratings.r_upper)
    return "fewer LEDs, or 0.1% resistors" if divider and divider.ovp_max <= most else "fewer LEDs"


def _warn(sheet: Sheet, divider: Divider, best: Divider | None) -> None:
    ratings, vout = sheet.ratings, sheet.figures["vout"]
    if divider.ovp_max > ratings.vout:
        limit = f"the chip's {ratings.vout} V"
        if divider.ovp_max > ratings.absolute_vout:
            same = ratings.absolute_vout == ratings.vout
            limit += " absolute maximum" if same else f" and its absolute {ratings.absolute_vout} V"
        fits = best and best.ovp_max <= ratings.vout
        remedy = best.options if best and fits else _other_remedy(sheet, ratings.vout)
        sheet.warn(
            f"at worst an open string drives V_OUT to {divider.ovp_max:.1f} V, over {limit}: "
            f"use {remedy}"
        )
    watts = divider.ovp_max**2 / (divider.r_upper + divider.r_lower)
    if watts > WASTEFUL:
        sheet.warn(f"the OVP divider burns up to {shown(watts, 'W')}: raise both its resistors")
    if divider.ovp > FAR_ABOVE * vout:
        sheet.warn(
            f"OVP is {divider.ovp / vout - 1:.0%} above V_OUT, so an open string stresses every "
            f"part more than it need{f': use {best.options}' if best else ''}"
        )
