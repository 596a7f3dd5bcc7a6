"""A sheet's boost at the ends of its ranges, and with its parts at their limits.

The duty, the peak and the ripple all grow as the supply falls and as V_OUT rises, in either mode
of conduction, so two corners bound them.
"""

from __future__ import annotations

from functools import lru_cache

from ..units import engineering as shown
from . import remedies
from .cycle import Cycle, Stage, steady_cycle
from .ratings import DIODE_DROP, INDUCTOR_TOLERANCE, PROTECTION_OHMS
from .sheet import Problem, Sheet


def has_protection_fet(sheet: Sheet) -> bool:
    """FAULT stays near the VIN pin, so it can switch no other supply."""
    return sheet.source == "FN7631" and sheet.has_one_supply


def heaviest(sheet: Sheet) -> Stage:
    """A typical chip, at the lowest supply and the highest V_F."""
    needs, figures = sheet.needs, sheet.figures
    return Stage(
        vin=needs.boost_range[0],
        vout=figures["vout"],
        load=sheet.load + (sheet.spec.bias_current if sheet.bootstrapped else 0),
        hertz=figures["switching"],
        inductor=needs.inductor,
        inductor_resistance=figures["inductor_resistance"],
        switch_resistance=figures["switch_resistance"] + figures.get("r_sense", 0),
        diode_drop=DIODE_DROP,
        capacitor=needs.capacitor,
        esr=needs.esr,
    )


def lightest(sheet: Sheet) -> Stage:
    return heaviest(sheet)._replace(vin=sheet.needs.boost_range[1], vout=sheet.figures["vout_min"])


def at_limits(sheet: Sheet, stage: Stage) -> Stage:
    """With the most LED current, a slow chip, its poorest switch and the least inductance.

    The optional protection FET is fitted.
    """
    in_series = PROTECTION_OHMS if has_protection_fet(sheet) else 0
    poorer = sheet.spec.at("max").switch_resistance - sheet.spec.switch_resistance
    return stage._replace(
        load=stage.load + sheet.most_load - sheet.load,
        hertz=stage.hertz * sheet.ratings.slowest,
        inductor=stage.inductor * (1 - INDUCTOR_TOLERANCE),
        inductor_resistance=stage.inductor_resistance + in_series,
        switch_resistance=stage.switch_resistance + poorer,
    )


@lru_cache(maxsize=1024)
def solved(stage: Stage) -> Cycle:
    cycle = steady_cycle(stage)
    if cycle is None:
        text = (
            f"at no duty can the boost deliver {shown(stage.vout * stage.load, 'W')} from "
            f"{stage.vin:g} V, as its switch and its inductor lose too much"
        )
        ways = (remedies.higher_supply, remedies.larger_inductor, remedies.lower_load)
        raise Problem("losses", text, *ways)
    return cycle
