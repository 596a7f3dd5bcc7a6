"""Dimming as the eye sees it: steps and fades, for any backlight."""

from micropython import const

from . import _checks, clock
from .backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_BRIGHTNESS = const(0x00)
_CONTROL = const(0x01)

_FAINTEST = 1e-9
_ROUNDING = 1e-5  # what sums of a board's floats may be off by
_LONGEST_FADE = const(86_400)

# A fade is 32 straight segments, so that update() needs only ints that fit in 31 bits:
# 10 bits for the place in a segment, and 3 for fractions of a level.
_SEGMENTS = const(32)
_PLACE_BITS = const(10)
_FRACTION_BITS = const(3)


def cie1931(lightness: float) -> float:
    """The CIE's L*: a lightness of 0.5 is 18.4% of the light."""
    return lightness / 9.033 if lightness <= 0.08 else ((lightness + 0.16) / 1.16) ** 3


def linear(lightness: float) -> float:
    """Lightness is the share of the current."""
    return lightness


def gamma(exponent: float) -> "Callable[[float], float]":
    """The curve ``lightness ** exponent``."""
    exponent = _checks.number("exponent", exponent, 0.1, 10)
    return lambda lightness: lightness**exponent


class Dimmer:
    """Sets a backlight's level. It never switches the backlight on or off.

    :param curve: a rising function from lightness to light, both 0.0 to 1.0
    :param floor: the brightness of the faintest lightness above 0
    :param ceiling: the brightness of lightness 1.0
    """

    def __init__(
        self,
        backlight: Backlight,
        *,
        curve: "Callable[[float], float]" = cie1931,
        floor: float = 0.0,
        ceiling: float = 1.0,
    ) -> None:
        if not isinstance(backlight, Backlight):
            raise TypeError(f"backlight must be an isl976xx driver, not {repr(backlight)}")
        if not callable(curve):
            raise TypeError(f"curve must be a function such as cie1931, not {repr(curve)}")
        self._floor = _checks.number("floor", floor)
        self._ceiling = _checks.number("ceiling", ceiling)
        if floor >= ceiling:
            raise ValueError(f"floor must be below ceiling, but {floor} is not below {ceiling}")
        self._backlight = backlight
        self._registers = getattr(backlight, "register_accessor", None)
        self._curve = curve
        self._lightness = 0.0  # the last that was asked for
        self._fades = 0  # how many have been started
        self._knots: list[int] = []  # empty unless a fade is running
        self._began = self._duration = self._shift = self._span = 0
        self._sent = self._target = self._max_level = 0

    @property
    def lightness(self) -> float:
        """0.0 to 1.0. Only 0 is dark. Setting it ends a fade."""
        return self._lightness_of(self._present())

    @lightness.setter
    def lightness(self, lightness: float) -> None:
        lightness = _checks.number("lightness", lightness)
        self._set(self._level_at(lightness), lightness)

    def step(self, change: float) -> None:
        """Adds -1.0 to 1.0 to the lightness. The light moves, unless it is at that end."""
        change = _checks.number("change", change, -1, 1)
        if change:
            self._set(*self._stepped(change))

    def fade_to(self, lightness: float, seconds: float) -> None:
        """Starts a fade from the present light. ``update()`` or ``wait()`` carries it on."""
        lightness = _checks.number("lightness", lightness)
        seconds = _checks.number("seconds", seconds, 0, _LONGEST_FADE)
        self._plan(lightness, int(seconds * 1000 + 0.5))
        self._fades += 1
        self.update()

    @property
    def fading(self) -> bool:
        """Whether a fade has yet to write its last level."""
        return bool(self._knots)

    def update(self) -> bool:
        """Brings a fade up to the present time. Returns ``fading``. Allocates nothing."""
        if not self._knots:
            return False
        backlight = self._backlight
        if backlight.max_level != self._max_level:  # the resolution or the mode has changed
            self._plan(self._lightness, self._remaining())
        remaining = self._remaining()
        level = self._target
        if remaining:
            elapsed = self._duration - remaining >> self._shift
            place = elapsed * (_SEGMENTS << _PLACE_BITS) // self._span
            start, end = self._knots[place >> _PLACE_BITS], self._knots[(place >> _PLACE_BITS) + 1]
            fine = start + ((end - start) * (place & (1 << _PLACE_BITS) - 1) >> _PLACE_BITS)
            level = backlight._produced(fine + (1 << _FRACTION_BITS - 1) >> _FRACTION_BITS)
        if level != self._sent:
            self._sent = -1  # unknown, should the write fail
            backlight.level = level
            self._sent = level
        if not remaining:
            self.stop()
        return remaining > 0

    def wait(self) -> None:
        """Blocks until the fade has ended."""
        while self.update():
            clock.sleep(self._pause())

    def stop(self) -> None:
        """Ends a fade where it is."""
        self._knots.clear()

    def _present(self) -> int:
        backlight: Any = self._backlight
        level = backlight.level
        if self._registers is not None:
            with backlight._guard:
                # A chip that has silently reset reads full, which is no light to start from.
                if not self._registers.read(_CONTROL) and self._registers.read(_BRIGHTNESS) == 0xFF:
                    level = backlight._asked_level()
        return self._backlight._produced(level)

    def _stepped(self, change: float) -> "tuple[int, float]":
        """The level and lightness that a step leads to."""
        present = self._present()
        lightness = min(1.0, self._lightness_of(present) + change)
        if change < 0 and lightness < _ROUNDING:
            lightness = 0.0
        level = self._level_at(lightness)
        if change > 0 and level <= present:
            at_top = present >= self._level_at(1)
            level = present if at_top else self._backlight._produced(present + 1)
        elif change < 0 and level >= present:
            level = self._below(present) if present > self._level_at(_FAINTEST) else 0
        return level, lightness if level == self._level_at(lightness) else self._invert(level)

    def _set(self, level: int, lightness: float) -> None:
        self.stop()
        self._lightness = lightness
        self._backlight.level = level

    def _light_at(self, lightness: float) -> float:
        return max(0.0, min(1.0, self._curve(lightness)))

    def _level_at(self, lightness: float) -> int:
        """The nearest level that the chip really has."""
        if not lightness:
            return 0
        brightness = self._floor + (self._ceiling - self._floor) * self._light_at(lightness)
        level = self._backlight._nearest(max(brightness, _FAINTEST))
        above = self._backlight._produced(level)
        below = self._below(level) if above != level else 0
        return below if below and level - below < above - level else above

    def _below(self, level: int) -> int:
        """The highest level under ``level`` that the chip really has."""
        low, high = 0, level
        while high - low > 1:
            middle = (low + high) // 2
            if self._backlight._produced(middle) < level:
                low = middle
            else:
                high = middle
        return low

    def _lightness_of(self, level: int) -> float:
        return self._lightness if self._level_at(self._lightness) == level else self._invert(level)

    def _invert(self, level: int) -> float:
        if not level:
            return 0.0
        light = (level / self._backlight.max_level - self._floor) / (self._ceiling - self._floor)
        low, high = 0.0, 1.0
        if level < self._level_at(1):
            for _ in range(24):
                middle = (low + high) / 2
                if self._light_at(middle) < light:
                    low = middle
                else:
                    high = middle
        return high

    def _plan(self, lightness: float, milliseconds: int) -> None:
        present, target = self._present(), self._level_at(lightness)
        origin = self._lightness_of(present)
        lights = [
            self._light_at(max(0.0, origin + (lightness - origin) * knot / _SEGMENTS))
            for knot in range(_SEGMENTS + 1)
        ]
        if lights[0] == lights[-1]:  # both ends are past the floor, or past the ceiling
            lights = list(range(_SEGMENTS + 1))
        # A fade is lit from its first moment to its last, and the curve is stretched to fit.
        faintest = self._level_at(_FAINTEST)
        start = (present or min(faintest, target)) << _FRACTION_BITS
        end = (target or min(faintest, present)) << _FRACTION_BITS
        stretch = (end - start) / (lights[-1] - lights[0])
        low, high = min(start, end), max(start, end)
        knots = [start + round((light - lights[0]) * stretch) for light in lights]
        self._knots = [max(low, min(high, knot)) for knot in knots]
        self._lightness, self._target = lightness, target
        self._sent = -1 if self._registers is not None and self._registers.behind else present
        self._max_level = self._backlight.max_level
        self._shift = 0
        while milliseconds >> self._shift >= _SEGMENTS << _PLACE_BITS:
            self._shift += 1
        self._span = (milliseconds - 1 >> self._shift) + 1
        self._duration, self._began = milliseconds, clock.ticks_ms()

    def _remaining(self) -> int:
        return max(0, self._duration - clock._since(self._began))

    def _pause(self) -> float:
        return min(10, self._remaining()) / 1000
