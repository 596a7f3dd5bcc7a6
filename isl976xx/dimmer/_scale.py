"""Lightness against the levels that a light really has."""

from collections import namedtuple

from micropython import const

from ..backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

FAINTEST = 1e-30
_ROUNDING = 1e-5  # what sums of a board's floats may be off by

#: Where codes are far apart, several step to one, and only this record tells which it was.
#: ``middle`` is the level at half lightness, which tells one scale from another.
Step = namedtuple("Step", ("start", "start_lightness", "change", "end", "middle"))


class Steps:
    """All the Dimmers of a driver share one, so that each can undo another's step."""

    last: "Step | None" = None


class Scale:
    """:param floor, ceiling: the brightness of the faintest lightness above 0, and of 1.0"""

    def __init__(
        self, backlight: Backlight, curve: "Callable[[float], float]", floor: float, ceiling: float
    ) -> None:
        self.backlight = backlight
        self.actual = backlight._actual_level
        self.steps = backlight._shared(Steps)
        self.curve = curve
        self.limits = floor, ceiling
        self.floor = floor
        self.span = ceiling - floor

    def brightness_at(self, lightness: float) -> float:
        share = self.curve(lightness)
        return self.floor + self.span * (0 if share < 0 else 1 if share > 1 else share)

    def level_at(self, lightness: float) -> int:
        """The nearest level that the chip really has. Only 0 is dark."""
        if not lightness:
            return 0
        level = self.backlight._nearest_level(self.brightness_at(lightness) or FAINTEST)
        above = self.actual(level)
        if above == level:
            return level
        nearer = self.actual(max(1, 2 * level - above + 1))  # on the other side, if there is one
        if nearer >= level:
            return above
        return nearer if self.actual(nearer + 1) >= level else self.below(level)

    def lightness_of(self, level: int) -> float:
        if not level:
            return 0.0
        brightness = level / self.backlight.max_level
        low, high = 0.0, 1.0
        if level < self.level_at(1):
            for _ in range(24):
                middle = (low + high) / 2
                if self.brightness_at(middle) < brightness:
                    low = middle
                else:
                    high = middle
        return high

    def below(self, level: int) -> int:
        """The highest level under ``level`` that the chip really has."""
        actual, reach = self.actual, 1
        while reach < level and actual(level - reach) >= level:
            reach *= 2
        low, high = max(0, level - reach), level - reach // 2
        while high - low > 1:
            middle = (low + high) // 2
            if actual(middle) < level:
                low = middle
            else:
                high = middle
        return low

    # Steps

    def step(self, level: int, known: "float | None", change: float) -> "tuple[int, float]":
        """The level and lightness that a step leads to.

        :param known: the lightness that gave ``level``, if there is a record of it
        """
        if not change:
            return level, self.lightness_of(level)
        start = self.lightness_of(level) if known is None else known
        middle, last = self.level_at(0.5), self.steps.last
        if last and (last.end, last.change, last.middle) == (level, -change, middle):
            result = last.start, last.start_lightness
        else:
            lightness = min(1.0, start + change) if start + change >= _ROUNDING or change > 0 else 0
            if change > 0:
                end = self.up(level, lightness)
            else:
                end = self.down(level, lightness)
                if known is None:
                    end = self.undo(level, -change, end)
            result = end, lightness if end == self.level_at(lightness) else self.lightness_of(end)
        within = not level or self.level_at(FAINTEST) <= level <= self.level_at(1)
        whole = within and result[0] != level and -_ROUNDING < start + change < 1 + _ROUNDING
        self.steps.last = Step(level, start, change, result[0], middle) if whole else None
        return result

    def up(self, level: int, lightness: float) -> int:
        """The level at that lightness, or the next one if that would not be a rise."""
        if level >= self.level_at(1):
            return level
        return max(self.level_at(lightness), self.actual(level + 1))

    def down(self, level: int, lightness: float) -> int:
        """The level at that lightness, or the next one if that would not be a fall."""
        if level <= self.level_at(FAINTEST):
            return 0
        return min(self.level_at(lightness), self.below(level))

    def undo(self, level: int, rise: float, nearest: int) -> int:
        """The level beside ``nearest`` from which a step up leads to ``level``, if there is one.

        Rounding both ways to the nearest would let pairs of steps creep in one direction.
        """
        faintest = self.level_at(FAINTEST)
        lower = self.below(nearest) if nearest > faintest else 0
        higher = max(faintest, self.actual(nearest + 1))
        for start in (nearest, lower, higher) if lower else (0, nearest, higher):
            if start < level and self.up(start, min(1, self.lightness_of(start) + rise)) == level:
                return start
        return nearest
