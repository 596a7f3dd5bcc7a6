"""The overvoltage divider, which sets the most that the chip's pins ever see."""

from __future__ import annotations

from collections.abc import Iterator

import eseries

from ..units import engineering as shown
from . import remedies
from .dividers import Divider, Window, best_near, best_under
from .needs import Needs, Remedy
from .ratings import DIODE_DROP
from .sheet import Problem, Sheet, Way

FAR_ABOVE = 1.2  # FN7953 advises 20% at most
C_UPPER = 100e-12
WASTEFUL = 0.05  # watts in the divider


def _window(sheet: Sheet, needs: Needs) -> Window:
    spec, ratings = sheet.spec, sheet.ratings
    least, most = (needs.leds * vf + sheet.headroom for vf in needs.vf_range)
    # An external FET takes the diode's drop, and a bootstrapped chip's VIN gives way before LX.
    drop = 0.0 if ratings.switch_limit is None or sheet.bootstrapped else DIODE_DROP
    limits = (spec.ovp_floor, ratings.vout, ratings.absolute_vout, drop)
    return Window(least, most, *limits, spec.ovp_reference, ratings.ovp_reference, needs.tolerance)


def size_divider(sheet: Sheet) -> None:
    needs, window = sheet.needs, _window(sheet, sheet.needs)
    r_upper = needs.r_upper or sheet.ratings.r_upper
    sheet.require("the upper OVP resistor", (1e3, 1e7), "ohm", r_upper)
    divider = best = best_near(window, r_upper)
    if needs.r_lower:
        divider = window.divider(r_upper, needs.r_lower)
        broken = ", and ".join(window.broken_rules(divider))
        if broken and best:
            raise Problem("divider", broken, _other_dividers)
        if broken:
            raise _no_fit(window, f"{broken}, and ")
    elif needs.r_upper and best:
        divider = best_under(window, r_upper)
        if not divider:
            raise Problem("divider", "no E96 resistor fits under that --r-upper", _other_dividers)
    if not divider:
        raise _no_fit(window)
    _warn(sheet, window, divider)
    c_lower = eseries.find_nearest(eseries.E24, C_UPPER * divider.r_upper / divider.r_lower)
    sheet.figures.update(divider._asdict(), c_upper=C_UPPER, c_lower=c_lower)
    sheet.figures.update(diode_drop=DIODE_DROP, switch_voltage=divider.ovp_max + DIODE_DROP)


def _other_dividers(sheet: Sheet) -> Iterator[Remedy]:
    """For the board as it is, then with tighter resistors, and then with fewer LEDs."""
    others = (*remedies.tighter_resistors(sheet), *remedies.fewer_leds(sheet))
    for changes in ({}, *(other.changes for other in others)):
        window = _window(sheet, sheet.needs.changed(changes))
        for r_upper in filter(None, (sheet.needs.r_upper, sheet.ratings.r_upper)):
            divider = best_near(window, r_upper)
            if divider:
                pair = {"r_upper": divider.r_upper, "r_lower": divider.r_lower}
                sentence = f"use {{}}, which gives {divider.ovp:.1f} V"
                yield Remedy("change the divider", {**pair, **changes}, sentence=sentence)


def _no_fit(window: Window, preface: str = "") -> Problem:
    above = f"{preface}no divider keeps OVP above V_OUT's {window.vout:.1f} V"
    if window.vout_min < window.floor * window.lowest.ovp_max * 1.01:
        share = f"at least {window.floor:.0%} of OVP"
        text = f"{above} with its lowest, {window.vout_min:.1f} V, {share}"
        return Problem("span of V_OUT", text, remedies.narrower_vf)
    pin = "LX " if window.drop else ""
    text = f"{above} and {pin}under the absolute maximum of {window.absolute} V"
    return Problem("room for OVP", text, remedies.fewer_leds, remedies.tighter_resistors)


def _warn(sheet: Sheet, window: Window, divider: Divider) -> None:
    ways: tuple[Way, ...] = (remedies.fewer_leds, remedies.tighter_resistors)
    if sheet.needs.r_upper or sheet.needs.r_lower:
        ways = (_other_dividers,)
    worst = f"at worst an open string drives V_OUT to {divider.ovp_max:.2f} V"
    limit = f"over the chip's {window.rating} V"
    if divider.ovp_max + window.drop > window.absolute:
        if window.drop:
            worst += f" and LX, a diode's drop above it, to {divider.ovp_max + window.drop:.2f} V"
        same = window.absolute == window.rating
        limit += " absolute maximum" if same else f" and its absolute {window.absolute} V"
        sheet.hazard = sheet.warn(f"{worst}, {limit}", *ways, rule="absolute maximum")
    elif divider.ovp_max > window.rating:
        sheet.warn(f"{worst}, {limit}", *ways, rule="rating")
    watts = divider.ovp_max**2 / (divider.r_upper + divider.r_lower)
    if watts > WASTEFUL:
        text = f"the OVP divider burns up to {shown(watts, 'W')}"
        sheet.warn(text, _other_dividers, rule="divider's power")
    if divider.ovp > FAR_ABOVE * window.vout:
        text = (
            f"OVP is {divider.ovp / window.vout - 1:.0%} above V_OUT, so an open string stresses "
            "every part more than it need"
        )
        sheet.warn(text, _other_dividers, rule="far above")
