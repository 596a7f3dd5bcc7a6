"""The ratings of the inductor, the diode and the capacitors, and the parts that are fixed."""

from __future__ import annotations

from isl976xx_mocks.physics import equations

from ..units import engineering as shown
from . import remedies
from .boost import least_duty
from .ratings import (
    INDUCTOR_TOLERANCE,
    USUAL_CAPACITOR,
    USUAL_ESR,
    USUAL_INDUCTOR,
    inductors_at,
    is_within,
)
from .sheet import Sheet

ALWAYS_ADEQUATE = 3.0  # amperes of saturation current: FN7839, under Eq. 16
LEAST_MARGIN = 1.1  # over the peak: our choice


def rate_inductor(sheet: Sheet) -> None:
    """An open string or a step in load takes the current up to the switch's limit."""
    needs, figures = sheet.needs, sheet.figures
    if sheet.source != "FN7839":
        figures["saturation_current"] = figures["switch_limit_max"]
        return
    # Its Eq. 17 takes the least OVP, and at light loads falls under the peak.
    rating = equations.saturation_current(needs.boost_range[0], figures["ovp_min"], sheet.load)
    figures["datasheet_saturation_current"] = min(rating, ALWAYS_ADEQUATE)
    figures["saturation_current"] = max(
        figures["datasheet_saturation_current"],
        LEAST_MARGIN * figures["peak_current"],
        figures["peak_current_worst"],
        min(_shortest_pulse_peak(sheet), figures["switch_limit_max"]),
    )
    least, most = inductors_at(needs.switching)
    if not is_within(needs.inductor, least, most):
        sheet.warn(f"FN7839 Table 4 asks for {shown(least, 'H')} to {shown(most, 'H')}")


def _shortest_pulse_peak(sheet: Sheet) -> float:
    """A boost that skips pulses reaches this, however light its load."""
    seconds: float = least_duty(sheet) / (sheet.figures["switching"] * sheet.ratings.slowest)
    return sheet.needs.boost_range[1] * seconds / (sheet.needs.inductor * (1 - INDUCTOR_TOLERANCE))


def rate_the_rest(sheet: Sheet) -> None:
    figures, ratings = sheet.figures, sheet.ratings
    figures.update(
        diode_voltage=figures["ovp_max"],
        diode_current=figures["saturation_current"],
        input_capacitor=ratings.input_capacitor,
        input_capacitor_voltage=sheet.needs.boost_range[1],
        output_capacitor_voltage=figures["ovp_max"],
    )
    if ratings.compensation:
        names = ("compensation_resistor", "compensation_capacitor", "compensation_parallel")
        figures.update({name: part for name, part in zip(names, ratings.compensation) if part})


def check_compensation(sheet: Sheet) -> None:
    """The datasheets give one network, and nothing from which to work out the loop's margin."""
    needs = sheet.needs
    unusual = [
        f"{part} of {shown(value, unit)} is not within {shown(least, unit)} to {shown(most, unit)}"
        for part, value, (least, most), unit in (
            ("an inductor", needs.inductor, USUAL_INDUCTOR, "H"),
            ("an output capacitor", needs.capacitor, USUAL_CAPACITOR, "F"),
            ("an ESR", needs.esr, USUAL_ESR, "ohm"),
        )
        if not is_within(value, least, most)
    ]
    if unusual:
        text = (
            "the datasheet's compensation suits only parts near its own, so the boost may "
            f"oscillate: {', and '.join(unusual)}"
        )
        sheet.warn(text, remedies.usual_parts, rule="compensation")
