"""The ratings of the inductor, the diode and the capacitors, and the parts that are fixed."""

from __future__ import annotations

from isl976xx_mocks.physics import equations

from ..units import engineering as shown
from .ratings import inductors_at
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
    least_rating = LEAST_MARGIN * figures["peak_current"]
    figures["saturation_current"] = max(min(rating, ALWAYS_ADEQUATE), least_rating)
    least, most = inductors_at(needs.switching)
    if not least * 0.999 <= needs.inductor <= most * 1.001:
        sheet.warn(f"FN7839 Table 4 asks for {shown(least, 'H')} to {shown(most, 'H')}")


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
