"""A finished design: its figures, its warnings with their remedies, and its line for the bench."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from ..errors import BadInput
from . import advice
from .cautions import cautions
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


class Remark(NamedTuple):
    """A line for the schematic and the list of parts, under the same reference on both."""

    reference: str
    kind: str
    text: str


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
    def notes(self) -> list[str]:
        return list(cautions(self))

    @property
    def remarks(self) -> list[Remark]:
        return [
            Remark(f"{kind[0]}{number}", kind, text)
            for kind, texts in (("Warning", self.warnings), ("Note", self.notes))
            for number, text in enumerate(texts, 1)
        ]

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
        if not self.has_one_supply:
            keywords.update(vin=self.chip_supply(needs.vin), boost_vin=needs.boost_range[0])
        if needs.ambient != Needs.ambient or needs.package != Needs.package:
            keywords.update(ambient=needs.ambient, theta_ja=self.ratings.theta_ja)
        arguments = ", ".join(f"{key}={value:.10g}" for key, value in keywords.items())
        return f'bench.add("{needs.chip}{"PWM" if needs.strapped else ""}", {arguments})'
