"""The sheet that each step of a design reads and adds to."""

from __future__ import annotations

from typing import Any

import eseries

from isl976xx_mocks.bench import MODELS
from isl976xx_mocks.physics import equations

from ..errors import BadInput
from ..units import engineering as shown
from .needs import Needs
from .ratings import RATINGS

ROUNDING = 1e-9


class Sheet:
    def __init__(self, needs: Needs) -> None:
        if needs.chip not in RATINGS:
            raise BadInput(f"no chip {needs.chip!r}: choose from {', '.join(RATINGS)}")
        needs.check_signs()
        self.needs = needs
        self.spec = MODELS[needs.chip].spec
        self.ratings = RATINGS[needs.chip].in_package(needs.package)
        #: The parts, and what they give.
        self.figures: dict[str, Any] = {}
        self.warnings: list[str] = [needs.caveat] if needs.caveat else []

    @property
    def load(self) -> float:
        """The current of all the strings."""
        return float(self.figures["current"] * self.figures["strings"])

    @property
    def headroom(self) -> float:
        return self.spec.headroom_at(self.figures["current"] / self.needs.ganged)

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def refusal(self, limit: str) -> BadInput:
        caveat = f". Note that {self.needs.caveat}" if self.needs.caveat else ""
        return BadInput(f"{self.needs.chip} ({self.spec.datasheet}): {limit}{caveat}")

    def require(
        self, what: str, limits: tuple[float, float], unit: str, *values: float, remedy: str = ""
    ) -> None:
        low, high = limits
        for value in values:
            if not low - abs(low) * ROUNDING <= value <= high + abs(high) * ROUNDING:
                allowed = " to ".join(shown(limit, unit, 4) for limit in limits)
                broken = f"{what} must be {allowed}, not {shown(value, unit, 5)}"
                raise self.refusal(f"{broken}: {remedy}" if remedy else broken)


def resistor(gain: float, wanted: float, limits: tuple[float, float]) -> tuple[float, float]:
    """The nearest E96 resistor that keeps within the limits, and the value that it sets."""
    ohms = eseries.find_nearest(eseries.E96, equations.reciprocal(gain, wanted))
    result = equations.reciprocal(gain, ohms)
    if result > limits[1]:
        ohms = eseries.find_greater_than(eseries.E96, ohms * 1.001)
    elif result < limits[0]:
        ohms = eseries.find_less_than(eseries.E96, ohms * 0.999)
    return ohms, equations.reciprocal(gain, ohms)
