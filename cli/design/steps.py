"""Works a datasheet's design equations in order, and holds each result to its limits."""

from __future__ import annotations

from . import boost, components, losses, ovp, power, strings
from .sheet import Problem, Sheet


def _check_needs(sheet: Sheet) -> None:
    needs = sheet.needs
    sheet.require("the ambient", (-40, sheet.ratings.max_ambient), "C", *needs.ambient_range)
    sheet.require("the resistors' tolerance", (0, 5), "%", 100 * needs.tolerance)
    sheet.require("the ESR", (0, 1), "ohm", needs.esr)
    sheet.require("an LED's V_F", (1, 75), "V", *needs.vf_range)
    sheet.require("the inductor", (1e-6, 1e-3), "H", needs.inductor)
    sheet.require("the output capacitor", (100e-9, 1e-3), "F", needs.capacitor)


STEPS = (
    _check_needs,
    strings.size_current,
    strings.size_dimming,
    boost.check_supplies,
    boost.size_output,
    boost.size_switching,
    losses.size_resistances,
    boost.size_duty,
    boost.size_ripple,
    strings.check_matching,
    ovp.size_divider,
    power.size_switch,
    power.check_parts_at_limits,
    power.check_switch_conditions,
    boost.check_greatest_duty,
    power.size_heat,
    components.rate_inductor,
    components.rate_the_rest,
    components.check_compensation,
)


def worked(sheet: Sheet) -> Sheet:
    """Fills it in, as far as the first limit that is broken."""
    try:
        for step in STEPS:
            step(sheet)
            sheet.progress += 1
    except Problem as problem:
        sheet.refused = problem
    return sheet
