"""The switch's current, and the heat in the chip."""

from __future__ import annotations

from isl976xx_mocks.chips import isl9768x
from isl976xx_mocks.physics import equations

from ..units import engineering as shown
from . import remedies
from .corners import at_limits, heaviest, solved
from .ratings import INDUCTOR_TOLERANCE, MAX_JUNCTION
from .sheet import Problem, Sheet
from .strings import matching


def peak_current(sheet: Sheet, hertz: float) -> float:
    """The inductor's, anywhere in the supply's range."""
    return solved(heaviest(sheet)._replace(hertz=hertz)).peak


def size_switch(sheet: Sheet) -> None:
    needs, figures, ratings = sheet.needs, sheet.figures, sheet.ratings
    stage = heaviest(sheet)
    peak, average = solved(stage).peak, solved(stage).average
    least, most = sheet.spec.limits["switch_limit"]
    if ratings.switch_limit is None:
        limit = equations.reciprocal(isl9768x.SENSE_VOLTS, figures["r_sense"])
        scale = limit / sheet.spec.switch_limit
        least, most = round(scale * least, 9), round(scale * most, 9)
    else:
        limit = least = ratings.switch_limit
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
    figures.update(switch_limit_min=least, switch_limit_max=most, input_current=average)
    figures["datasheet_peak_current"] = equations.peak_current(
        stage.vin, stage.vout, stage.load, stage.inductor, stage.hertz
    )


def check_parts_at_limits(sheet: Sheet) -> None:
    figures, ratings = sheet.figures, sheet.ratings
    worst, limit = solved(at_limits(sheet, heaviest(sheet))), figures["switch_limit_min"]
    figures.update(peak_current_worst=worst.peak, input_current_worst=worst.average)
    peak = worst.peak
    when = (
        f"with parts at their limits (a slow chip at {shown(worst.stage.hertz, 'Hz')}, "
        f"{INDUCTOR_TOLERANCE:.0%} less inductance and {sheet.most_load / sheet.load - 1:.1%} "
        "more LED current)"
    )
    # The datasheets' equation allows for switching loss, but holds only in continuous conduction.
    if worst.continuous and figures["datasheet_peak_current"] > peak:
        peak = figures["datasheet_peak_current"]
        when = f"at the {equations.EFFICIENCY:.0%} efficiency that the datasheets assume"
    if peak > limit:
        text = f"{when} the inductor peaks at {peak:.2f} A, over the switch's {limit:.3g} A"
        ways = (remedies.higher_supply, remedies.larger_inductor, remedies.lower_load)
        sheet.warn(text, *ways, rule="peak at the limits")
    if worst.average > ratings.lx_current:
        text = (
            f"with parts at their limits the inductor averages {worst.average:.2f} A, over the "
            f"absolute maximum of {ratings.lx_current:g} A into LX"
        )
        doubt = sheet.warn(text, remedies.higher_supply, remedies.lower_load, rule="LX's average")
        sheet.hazard = sheet.hazard or doubt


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
    if not ratings.switching_gain and switching > ratings.switching[0]:
        _warn_of_the_first_frequency(sheet, ratings.switching[0], limit)


def _warn_of_the_first_frequency(sheet: Sheet, hertz: float, limit: float) -> None:
    slow = at_limits(sheet, heaviest(sheet)._replace(hertz=hertz))
    peak, slow_peak = peak_current(sheet, hertz), solved(slow).peak
    start = (
        f"the chip starts at {shown(hertz, 'Hz')} after every reset, and stays there when strapped"
    )
    if slow_peak <= limit:
        sheet.warn(
            f"{start}. There this board works too: the inductor peaks at {peak:.2f} A, or "
            f"{slow_peak:.2f} A on a slow chip with parts at their limits"
        )
        return
    outcome = f"There this board fails, as the inductor peaks at {peak:.2f} A"
    if peak <= limit:
        outcome = (
            f"There a slow chip fails, as at {shown(slow.hertz, 'Hz')} with parts at their limits "
            f"the inductor peaks at {slow_peak:.2f} A"
        )
    sheet.warn(
        f"{start}. {outcome}, over the switch's {limit:g} A, unless you set "
        "switching_frequency = 1_200_000 before each time it is switched on",
        remedies.larger_inductor,
        remedies.lower_load,
        rule="first frequency",
    )


def _dissipation(sheet: Sheet, worst: bool = False) -> float:
    """The chip's, at whichever end of the supply's range is the hotter."""
    needs, chip = sheet.needs, sheet.spec.at("max" if worst else "typical")
    watts = []
    for vin in needs.vin_range:
        stage = heaviest(sheet)._replace(vin=needs.boost_vin or vin)
        cycle = solved(at_limits(sheet, stage) if worst else stage)
        switch = cycle.switch_mean_square * chip.switch_resistance
        watts.append(switch + sheet.chip_supply(vin) * chip.bias_current)
    return max(watts) + sheet.headroom * (sheet.most_load if worst else sheet.load)


def size_heat(sheet: Sheet) -> None:
    needs, figures, load = sheet.needs, sheet.figures, sheet.load
    watts = _dissipation(sheet)
    junction = needs.ambient + watts * sheet.ratings.theta_ja
    if junction > MAX_JUNCTION:
        text = f"the junction would reach {junction:.0f} C, over {MAX_JUNCTION} C"
        raise Problem("heat", text, remedies.lower_load, remedies.higher_supply)
    switch_loss = solved(heaviest(sheet)).switch_mean_square * figures["switch_resistance"]
    figures.update(dissipation=watts, junction=junction, switch_loss=switch_loss)
    worst = needs.ambient + _dissipation(sheet, worst=True) * sheet.ratings.theta_ja
    if worst > MAX_JUNCTION:
        sheet.warn(f"a chip at the datasheet's maxima reaches {worst:.1f} C, over {MAX_JUNCTION} C")
    # With one string at the highest V_F, each of the others burns its difference in the chip.
    per_volt = (load - figures["current"]) * sheet.ratings.theta_ja
    if junction + per_volt * (figures["vout"] - figures["vout_min"]) > MAX_JUNCTION:
        sheet.warn(
            f"strings at the two ends of --vf would heat the junction over {MAX_JUNCTION} C: "
            f"{matching((MAX_JUNCTION - junction) / per_volt)}"
        )
