"""A finished design: its figures, its warnings with their remedies, and its line for the bench."""

from __future__ import annotations

from functools import cached_property

from ..errors import BadInput
from . import advice
from .needs import Needs, Remedy
from .sheet import Problem, Sheet
from .steps import worked


class Refusal(BadInput):
    """A broken limit. Its remedies are sought only when they are read, as that takes time."""

    def __init__(self, sheet: Sheet, problem: Problem) -> None:
        self.sheet, self.problem = sheet, problem

    @cached_property
    def remedies(self) -> list[Remedy]:
        return advice.remedies(self.sheet, self.problem)

    def __str__(self) -> str:
        needs, text = self.sheet.needs, advice.worded(self.problem, self.remedies)
        caveat = f". Note that {needs.caveat}" if needs.caveat else ""
        return f"{needs.chip} ({self.sheet.spec.datasheet}): {text}{caveat}"


class Design(Sheet):
    """A finished sheet. A broken limit raises ``Refusal``."""

    def __init__(self, needs: Needs) -> None:
        super().__init__(needs)
        worked(self)
        if self.refused:
            raise Refusal(self, self.refused)

    @cached_property
    def warnings(self) -> list[str]:
        return [advice.worded(doubt, advice.remedies(self, doubt)) for doubt in self.doubts]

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
        keywords["c_out"] = needs.capacitor
        if needs.ganged > 1:
            keywords["ganged"] = needs.ganged
        if needs.boost_vin is not None or self.bootstrapped:
            keywords.update(vin=self.chip_supply(needs.vin), boost_vin=needs.boost_range[0])
        if needs.ambient != Needs.ambient or needs.package != Needs.package:
            keywords.update(ambient=needs.ambient, theta_ja=self.ratings.theta_ja)
        arguments = ", ".join(f"{key}={value:.10g}" for key, value in keywords.items())
        return f'bench.add("{needs.chip}{"PWM" if needs.strapped else ""}", {arguments})'
