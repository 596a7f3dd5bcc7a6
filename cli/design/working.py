"""Works a datasheet's design equations in order, and holds each result to its limits."""

from __future__ import annotations

from . import boost, components, ovp, power, strings
from .needs import Needs
from .sheet import Sheet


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
    boost.size_duty,
    strings.check_matching,
    ovp.size_divider,
    power.size_switch,
    power.check_switch_conditions,
    power.size_heat,
    components.rate_inductor,
    components.rate_the_rest,
)


class Design(Sheet):
    """A finished sheet. A broken limit raises ``BadInput``."""

    def __init__(self, needs: Needs) -> None:
        super().__init__(needs)
        for step in STEPS:
            step(self)

    @property
    def bench_line(self) -> str:
        """The board on the bench, at its lowest supply and highest V_F."""
        needs = self.needs
        keywords = {"vin": needs.vin, "leds": needs.leds, "vf": needs.vf}
        for key in ("strings", "r_set", "r_pwm", "r_upper", "r_lower", "r_sense"):
            if key in self.figures:
                keywords[key] = self.figures[key]
        if "r_sense" in keywords:
            keywords["r_set2"] = keywords["r_set"]
        if needs.ganged > 1:
            keywords["ganged"] = needs.ganged
        if needs.boost_vin is not None:
            keywords["boost_vin"] = needs.boost_vin
        arguments = ", ".join(f"{key}={value:.10g}" for key, value in keywords.items())
        return f'bench.add("{needs.chip}{"PWM" if needs.strapped else ""}", {arguments})'
