"""The switch's current, and the heat in the chip."""

from __future__ import annotations

import eseries

from isl976xx_mocks.chips import isl9768x
from isl976xx_mocks.physics import equations
from isl976xx_mocks.physics.spec import Spec

from ..units import engineering as shown
from . import remedies
from .ratings import MAX_JUNCTION, SENSE_RANGE
from .sheet import Problem, Sheet
from .strings import matching

SENSE_MARGIN = 1.35  # FN7953 advises 30 to 40%


def _boost_load(sheet: Sheet) -> float:
    return sheet.load + (sheet.spec.bias_current if sheet.bootstrapped else 0)


def peak_current(sheet: Sheet, hertz: float) -> float:
    """The inductor's, anywhere in the supply's range. Its ripple is greatest at half of V_OUT."""
    (low, high), vout = sheet.needs.boost_range, sheet.figures["vout"]
    supplies = {low + (high - low) * step / 100 for step in range(101)}
    load, inductor = _boost_load(sheet), sheet.needs.inductor
    return max(equations.peak_current(vin, vout, load, inductor, hertz) for vin in supplies)


def size_switch(sheet: Sheet) -> None:
    needs, figures, ratings = sheet.needs, sheet.figures, sheet.ratings
    peak = peak_current(sheet, figures["switching"])
    least, most = sheet.spec.limits["switch_limit"]
    if ratings.switch_limit is None:
        figures["r_sense"] = _sense_resistor(sheet, peak)
        limit = equations.reciprocal(isl9768x.SENSE_VOLTS, figures["r_sense"])
        least, most = (limit * amperes / sheet.spec.switch_limit for amperes in (least, most))
    else:
        limit = least = ratings.switch_limit
    average = equations.input_current(needs.boost_range[0], figures["vout"], _boost_load(sheet))
    if peak > least:
        text = (
            f"the inductor would peak at {peak:.2f} A, over the switch's {least:.3g} A, its "
            "guaranteed least limit"
        )
        ways = (remedies.higher_supply, remedies.larger_inductor, remedies.lower_load)
        raise Problem("peak", text, *ways)
    if average > ratings.lx_current:
        text = (
            f"the inductor would average {average:.2f} A, and the {needs.package} package's "
            f"absolute maximum into LX is {ratings.lx_current:g} A"
        )
        raise Problem("average", text, remedies.higher_supply, remedies.lower_load)
    figures.update(inductor=needs.inductor, peak_current=peak, switch_limit=limit)
    figures.update(switch_limit_min=least, switch_limit_max=most)


def check_switch_conditions(sheet: Sheet) -> None:
    """The peak and its limit hold only at some temperatures and frequencies."""
    figures, ratings, datasheet = sheet.figures, sheet.ratings, sheet.source
    limit, switching = figures["switch_limit_min"], figures["switching"]
    (coldest, hottest), (cold, hot) = ratings.switch_limit_ambient, sheet.needs.ambient_range
    if cold < coldest or hot > hottest:
        where = f"down to {coldest:g} C" if cold < coldest else f"up to {hottest:g} C"
        sheet.warn(
            f"{datasheet} guarantees the switch's {limit:g} A only {where} ambient, and this "
            f"board needs {figures['peak_current']:.2f} A"
        )
    slow_peak = peak_current(sheet, ratings.slowest * switching)
    if slow_peak > limit:
        sheet.warn(
            f"a slow chip switches at {shown(ratings.slowest * switching, 'Hz')}, where the "
            f"inductor peaks at {slow_peak:.2f} A, over the switch's {limit:.3g} A",
            remedies.larger_inductor,
            remedies.lower_load,
            rule="slow chip",
        )
    if not ratings.switching_gain and switching > ratings.switching[0]:
        _warn_of_the_first_frequency(sheet, ratings.switching[0], limit)


def _sense_resistor(sheet: Sheet, peak: float) -> float:
    ideal = equations.reciprocal(isl9768x.SENSE_VOLTS, SENSE_MARGIN * peak)
    if ideal < SENSE_RANGE[0]:
        sheet.warn("the least sense resistor, 20 mohm, leaves under 35% of margin")
    ohms = min(max(ideal, SENSE_RANGE[0]), SENSE_RANGE[1])
    return float(eseries.find_nearest(eseries.E96, ohms))


def _warn_of_the_first_frequency(sheet: Sheet, hertz: float, limit: float) -> None:
    slow = sheet.ratings.slowest * hertz
    peak, slow_peak = peak_current(sheet, hertz), peak_current(sheet, slow)
    start = (
        f"the chip starts at {shown(hertz, 'Hz')} after every reset, and stays there when strapped"
    )
    if slow_peak <= limit:
        sheet.warn(
            f"{start}. There this board works too: the inductor peaks at {peak:.2f} A, or "
            f"{slow_peak:.2f} A on a slow chip"
        )
        return
    outcome = f"There this board fails, as the inductor peaks at {peak:.2f} A"
    if peak <= limit:
        outcome = (
            f"There a slow chip fails, as at {shown(slow, 'Hz')} the inductor peaks at "
            f"{slow_peak:.2f} A"
        )
    sheet.warn(
        f"{start}. {outcome}, over the switch's {limit:g} A, unless you set "
        "switching_frequency = 1_200_000 before each time it is switched on",
        remedies.larger_inductor,
        remedies.lower_load,
        rule="first frequency",
    )


def _dissipation(sheet: Sheet, chip: Spec) -> float:
    """That of a chip at one corner, at whichever end of the supply's range is the hotter."""
    needs, vout = sheet.needs, sheet.figures["vout"]
    load = sheet.load * chip.current_gain / sheet.spec.current_gain
    return sheet.headroom * load + max(
        sheet.chip_supply(vin) * chip.bias_current
        + equations.switch_loss(needs.boost_vin or vin, vout, load, chip.switch_resistance)
        for vin in needs.vin_range
    )


def size_heat(sheet: Sheet) -> None:
    needs, figures, load = sheet.needs, sheet.figures, sheet.load
    watts = _dissipation(sheet, sheet.spec)
    junction = needs.ambient + watts * sheet.ratings.theta_ja
    if junction > MAX_JUNCTION:
        text = f"the junction would reach {junction:.0f} C, over {MAX_JUNCTION} C"
        raise Problem("heat", text, remedies.lower_load)
    figures.update(dissipation=watts, junction=junction)
    worst = needs.ambient + _dissipation(sheet, sheet.spec.at("max")) * sheet.ratings.theta_ja
    if worst > MAX_JUNCTION:
        sheet.warn(f"a chip at the datasheet's maxima reaches {worst:.1f} C, over {MAX_JUNCTION} C")
    # With one string at the highest V_F, each of the others burns its difference in the chip.
    per_volt = (load - figures["current"]) * sheet.ratings.theta_ja
    if junction + per_volt * (figures["vout"] - figures["vout_min"]) > MAX_JUNCTION:
        sheet.warn(
            f"strings at the two ends of --vf would heat the junction over {MAX_JUNCTION} C: "
            f"{matching((MAX_JUNCTION - junction) / per_volt)}"
        )
