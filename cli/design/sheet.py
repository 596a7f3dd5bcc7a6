"""The sheet that each step of a design reads and adds to."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import eseries

from isl976xx_mocks.bench import MODELS
from isl976xx_mocks.physics import equations

from ..errors import BadInput
from ..units import engineering as shown
from .needs import Needs, Remedy
from .ratings import RATINGS

ROUNDING = 1e-9


#: Yields the remedies of one kind, for ``advice`` to try.
Way = Callable[["Sheet"], Iterator[Remedy]]


class Problem(Exception):
    """A limit that is broken, if raised, or a doubt. Its ``rule`` is the same on every design."""

    def __init__(self, rule: str, text: str, *ways: Way) -> None:
        self.rule, self.text, self.ways = rule, text, ways


class Sheet:
    def __init__(self, needs: Needs) -> None:
        if needs.chip not in RATINGS:
            raise BadInput(f"no chip {needs.chip!r}: choose from {', '.join(RATINGS)}")
        needs.check_signs()
        self.needs = needs
        self.spec = MODELS[needs.chip].spec
        self.ratings = RATINGS[needs.chip].in_package(needs.package)
        #: The datasheet whose text we have.
        self.source = self.ratings.assumed_from or self.spec.datasheet
        low = needs.boost_vin is None and needs.vin < self.ratings.vin[0]
        #: Whether the chip runs from V_OUT, as its supply is too low for it.
        self.bootstrapped = low and bool(self.ratings.bootstrapped)
        if self.bootstrapped:
            self.ratings = self.ratings.when_bootstrapped()
        #: The parts, and what they give.
        self.figures: dict[str, Any] = {}
        self.progress = 0  # the steps that are done
        self.refused: Problem | None = None
        self.hazard: Problem | None = None  # the doubt that concerns an absolute maximum
        self.doubts: list[Problem] = []
        if needs.caveat:
            self.warn(needs.caveat)

    @property
    def obstacle(self) -> Problem | None:
        """What no remedy may leave behind."""
        return self.refused or self.hazard

    def has_any(self, rules: tuple[str, ...]) -> bool:
        return any(one and one.rule in rules for one in (self.refused, *self.doubts))

    @property
    def has_one_supply(self) -> bool:
        """Whether the VIN pin and the boost are fed together."""
        return self.needs.boost_vin is None and not self.bootstrapped

    def chip_supply(self, vin: float) -> float:
        """The voltage on the VIN pin, when the board has that supply."""
        return float(self.figures["vout"]) if self.bootstrapped else vin

    @property
    def load(self) -> float:
        """The current of all the strings."""
        return float(self.figures["current"] * self.figures["strings"])

    @property
    def most_load(self) -> float:
        """That, with the chip and R_SET at their limits."""
        return float(self.figures["current_max"] * self.figures["strings"])

    @property
    def headroom(self) -> float:
        return self.spec.headroom_at(self.figures["current"] / self.needs.ganged)

    def warn(self, text: str, *ways: Way, rule: str = "") -> Problem:
        self.doubts.append(Problem(rule or text, text, *ways))
        return self.doubts[-1]

    def require(
        self,
        what: str,
        limits: tuple[float, float],
        unit: str,
        *values: float,
        ways: tuple[Way, ...] = (),
    ) -> None:
        low, high = limits
        for value in values:
            if not low - abs(low) * ROUNDING <= value <= high + abs(high) * ROUNDING:
                allowed = " to ".join(shown(limit, unit, 4) for limit in limits)
                broken = f"{what} must be {allowed}, not {shown(value, unit, 5)}"
                raise Problem(what, broken, *ways)


def resistor(gain: float, wanted: float, limits: tuple[float, float]) -> tuple[float, float]:
    """The nearest E96 resistor that keeps within the limits, and the value that it sets."""
    ohms = eseries.find_nearest(eseries.E96, equations.reciprocal(gain, wanted))
    result = equations.reciprocal(gain, ohms)
    if result > limits[1]:
        ohms = eseries.find_greater_than(eseries.E96, ohms * 1.001)
    elif result < limits[0]:
        ohms = eseries.find_less_than(eseries.E96, ohms * 0.999)
    return ohms, equations.reciprocal(gain, ohms)
