"""Dimming as the eye sees it: steps and fades, for any backlight."""

from micropython import const

from .. import clock
from .._checks import checked_number
from .._types import Callable
from ..backlight import Backlight
from ._fade import Fade
from ._scale import Scale

_LONGEST_FADE = const(86_400)
_PAUSE = const(10)  # milliseconds between the updates of a wait


def cie1931(lightness: float) -> float:
    """The CIE's L*: a lightness of 0.5 is 18.4% of the light."""
    return lightness / 9.033 if lightness <= 0.08 else ((lightness + 0.16) / 1.16) ** 3


def linear(lightness: float) -> float:
    """Lightness is the share of the current."""
    return lightness


def gamma(exponent: float) -> "Callable[[float], float]":
    """The curve ``lightness ** exponent``."""
    exponent = checked_number("exponent", exponent, 0.1, 10)
    return lambda lightness: lightness**exponent


class Dimmer:
    """Sets a backlight's level. It never switches the backlight on or off.

    Threads and callbacks may share it: each change is made in the backlight's turn.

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
            raise TypeError("backlight must be an isl976xx driver, not %r" % (backlight,))
        if not callable(curve):
            raise TypeError("curve must be a function such as cie1931, not %r" % (curve,))
        floor = checked_number("floor", floor)
        ceiling = checked_number("ceiling", ceiling)
        if floor >= ceiling:
            raise ValueError(
                "floor must be below ceiling, but %s is not below %s" % (floor, ceiling)
            )
        self._backlight = backlight
        self._scale = Scale(self._backlight, curve, floor, ceiling)
        self._course = Fade(self._scale)
        self._lightness = 0.0  # the last that was asked for
        self._claim: object = None  # on the backlight's level, while a fade is unfinished
        self._awaited: object = self  # the claim of an aio.fade that has yet to start
        self._sent = -1  # the level that the fade last wrote, if that is sure
        self._follower = self._follow  # bound once, as binding allocates

    @property
    def lightness(self) -> float:
        """0.0 to 1.0. Only 0 is dark. Setting it ends a fade."""
        return self._backlight._run(self._get)

    @lightness.setter
    def lightness(self, lightness: float) -> None:
        lightness = checked_number("lightness", lightness)
        self._backlight._request(lambda _: self._set(self._scale.level_at(lightness), lightness))

    def step(self, change: float) -> None:
        """Adds -1.0 to 1.0 to the lightness. The light moves, unless it is at that end."""
        change = checked_number("change", change, -1, 1)
        if change:
            self._backlight._request(lambda _: self._step(change))

    def fade_to(self, lightness: float, seconds: float) -> None:
        """Starts a fade from the present light. ``update()`` or ``wait()`` carries it on."""
        lightness = checked_number("lightness", lightness)
        seconds = checked_number("seconds", seconds, 0, _LONGEST_FADE)
        self._backlight._request(lambda _: self._start(lightness, seconds))

    @property
    def fading(self) -> bool:
        """Whether a fade has yet to write its last level. Any other request for a level ends it."""
        return self._is_fading()

    def update(self) -> bool:
        """Brings a fade up to the present time. Returns ``fading``. Allocates nothing."""
        if self._is_fading():
            self._backlight._request(self._follower)
        return self._is_fading()

    def wait(self) -> None:
        """Blocks until the fade has ended, and its last level is on the panel."""
        pause = self._carry_on()
        while pause is not None:
            clock.sleep(pause)
            pause = self._carry_on()

    def stop(self) -> None:
        """Ends a fade where it is."""
        if self._backlight._claim is self._awaited:
            self._backlight._claim = None
        self._claim = None
        if self._backlight._is_mid_call():  # a new fade may be waiting to start
            self._backlight._request(self._stop)

    def _is_fading(self) -> bool:
        return self._claim is not None and self._claim is self._backlight._claim

    def _carry_on(self) -> "float | None":
        """One round of a wait. Returns the seconds until the next, or None at the end."""
        if self._is_fading() or self._backlight._unsent:
            return self._backlight._run(self._wait_a_round)
        return None

    # The rest runs in the backlight's turn.

    def _present(self) -> int:
        held = self._backlight._held_level
        return self._scale.produced(self._backlight._level_to_move_from() if held is None else held)

    def _known(self, level: int) -> "float | None":
        return self._lightness if self._scale.level_at(self._lightness) == level else None

    def _get(self, backlight: Backlight) -> float:
        level = self._present()
        known = self._known(level)
        return self._scale.lightness_of(level) if known is None else known

    def _set(self, level: int, lightness: float) -> None:
        self._backlight._claim, self._lightness = None, lightness
        self._backlight._show(level)

    def _step(self, change: float) -> None:
        level = self._present()
        self._set(*self._scale.step(level, self._known(level), change))

    def _start(self, lightness: float, seconds: float) -> None:
        self._plan(lightness, seconds)
        self._claim = self._backlight._claim = object()
        self._follow(self._backlight)

    def _stop(self, backlight: Backlight) -> None:
        self._claim = None

    def _plan(self, lightness: float, seconds: float) -> None:
        present = self._present()
        if self._course.max_level != self._backlight._max_level:  # a new mode or resolution
            self._course, self._sent = Fade(self._scale), -1
        if present == self._sent and self._is_fading():
            self._course.redirect(lightness, seconds)
        else:
            self._course.start(present, lightness, seconds)
        self._lightness = lightness
        registers = self._backlight._registers
        self._sent = -1 if registers and registers.behind else present

    def _wait_a_round(self, backlight: Backlight) -> "float | None":
        self._follow(backlight)
        fading = self._is_fading()
        pause = backlight._keep_going(min(_PAUSE, self._course.remaining()) if fading else _PAUSE)
        return pause / 1000 if fading or backlight._unsent else None

    def _follow(self, backlight: Backlight) -> None:
        if not self._is_fading():
            return
        if self._course.max_level != backlight._max_level:
            self._plan(self._course.lightness, self._course.remaining() / 1000)
        course = self._course
        level = course.follow()
        if level != self._sent:
            self._sent = -1  # unknown, should the write fail
            backlight._show(level)
            self._sent = level
        if course.elapsed >= course.duration:
            self._claim = None
