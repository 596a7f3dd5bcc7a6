"""Dimming as the eye sees it: steps and fades, for any backlight."""

from micropython import const

from .. import clock
from .._arguments import fixed
from .._checks import checked_number
from ..backlight import BUSY_PAUSE, NOT_A_DRIVER, Backlight
from ._fade import Fade
from ._scale import Scale

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

_LONGEST_FADE = const(86_400)
_PAUSE = const(10)  # milliseconds between the updates of a wait
_IDLE_PAUSE = 0.02  # seconds between two looks for a new fade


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


def _checked_limits(floor: float, ceiling: float) -> "tuple[float, float]":
    floor, ceiling = checked_number("floor", floor), checked_number("ceiling", ceiling)
    if floor >= ceiling:
        raise ValueError("floor must be below ceiling, but %s is not below %s" % (floor, ceiling))
    return floor, ceiling


class _Latest:
    """The Dimmer that last started a fade of a driver, so that ``aio.run()`` can carry it on."""

    dimmer: "Dimmer | None" = None


@fixed("backlight curve")
class Dimmer:
    """Sets a backlight's level. It never switches the backlight on or off.

    Threads and callbacks may share it: each change is made inside the bus lock.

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
            raise TypeError(NOT_A_DRIVER % (backlight,))
        if not callable(curve):
            raise TypeError("curve must be a function such as cie1931, not %r" % (curve,))
        self._limits = _checked_limits(floor, ceiling)
        self._backlight = backlight
        self._scale = self._chip_scale = Scale(self._backlight, curve, *self._limits)
        self._course = Fade(self._scale)
        # _limits     The floor and ceiling last asked for. _scale follows, inside the bus lock.
        # _lightness  The last that was asked for.
        # _token      The last fade token that this Dimmer took. The backlight knows if it holds.
        # _running    Whether that token's fade has started, and has yet to write its last level.
        # _sent       The level that the fade last wrote; or -1, while a write may have failed, and
        #             once a lightness has been set.
        # _chip_scale The last scale whose limits are known to have reached the chip.
        #
        # stop() and _fade_in_rounds() end a fade from anywhere. All else is inside the bus lock.
        self._lightness = 0.0
        self._token: object = None
        self._running = False
        self._sent = -1
        self._follower = self._follow  # bound once, as binding allocates
        self._limiter = self._follow_limits
        self._latest = backlight._shared(_Latest)

    @property
    def lightness(self) -> float:
        """0.0 to 1.0. Only 0 is dark. Setting it ends a fade."""
        return self._backlight._run(self._get)

    @lightness.setter
    def lightness(self, lightness: float) -> None:
        lightness = checked_number("lightness", lightness)
        self._backlight._run_or_defer(
            lambda _: self._set(self._scale.level_at(lightness), lightness)
        )

    @property
    def ceiling(self) -> float:
        """The brightness of lightness 1.0.

        Setting it keeps the lightness, and the light follows at once. A fade still ends on time.
        """
        return self._limits[1]

    @ceiling.setter
    def ceiling(self, ceiling: float) -> None:
        self._set_limits(self._limits[0], ceiling)

    @property
    def floor(self) -> float:
        """The brightness of the faintest lightness above 0. It can be set as ``ceiling`` can."""
        return self._limits[0]

    @floor.setter
    def floor(self, floor: float) -> None:
        self._set_limits(floor, self._limits[1])

    def step(self, change: float) -> None:
        """Adds -1.0 to 1.0 to the lightness. The light moves, unless it is at that end."""
        change = checked_number("change", change, -1, 1)
        if change:
            self._backlight._run_or_defer(lambda _: self._step(change))

    def fade_to(self, lightness: float, seconds: float) -> None:
        """Starts a fade from the present light. ``update()`` or ``wait()`` carries it on."""
        lightness = checked_number("lightness", lightness)
        seconds = checked_number("seconds", seconds, 0, _LONGEST_FADE)
        self._backlight._run_or_defer(lambda _: self._start(lightness, seconds))

    @property
    def fading(self) -> bool:
        """Whether a fade has yet to write its last level. Any other request for a level ends it."""
        return self._is_fading()

    def update(self) -> bool:
        """Brings a fade up to the present time. Returns ``fading``. Allocates nothing."""
        if self._is_fading():
            self._backlight._run_or_defer(self._follower)
        return self._is_fading()

    def wait(self) -> None:
        """Blocks until the fade has ended, and its last level is on the panel."""
        pause = self._carry_on()
        while pause is not None:
            clock.sleep(pause)
            pause = self._carry_on()

    def stop(self) -> None:
        """Ends a fade where it is."""
        if not self._running:  # an aio.fade may be waiting for the bus
            self._token = None
        self._running = False
        if self._backlight._is_mid_call():  # a new fade may be waiting to start
            self._backlight._run_or_defer(self._stop)

    def _set_limits(self, floor: float, ceiling: float) -> None:
        limits = _checked_limits(floor, ceiling)
        if not self._backlight._closed:  # in which case the next line raises
            self._limits = limits
        self._backlight._run_or_defer(self._limiter)

    def _is_fading(self) -> bool:
        return self._running and self._backlight._holds_fade_token(self._token)

    def _carry_on(self) -> "float | None":
        """One round of a wait. Returns the seconds until the next, or None at the end."""
        if self._is_fading() or self._backlight._has_unsent_frame():
            return self._backlight._run(self._wait_a_round)
        return None

    def _carry_on_any_fade(self) -> "float | None":
        """A round of ``aio.run()``: the seconds until the next, or None after ``deinit()``."""
        dimmer, backlight = self._latest.dimmer or self, self._backlight
        if backlight._closed:
            return None
        if not (dimmer._is_fading() or backlight._has_unsent_frame()):
            return _IDLE_PAUSE
        return BUSY_PAUSE if backlight._bus_is_busy() else dimmer._carry_on() or 0

    def _fade_in_rounds(self, lightness: float, seconds: float) -> "Generator[float, None, None]":
        """All of ``aio.fade()`` but its sleeps, which it yields. Closing it stops the fade."""
        backlight = self._backlight

        def is_latest() -> bool:
            return token is self._token and backlight._holds_fade_token(token)

        if backlight._bus_is_busy():
            checked_number("lightness", lightness)
            checked_number("seconds", seconds, 0, _LONGEST_FADE)
            self._running = False
            token = self._token = backlight._new_fade_token()  # now, so that a later request wins
            while backlight._bus_is_busy():
                yield BUSY_PAUSE
            if not is_latest():
                return
        self.fade_to(lightness, seconds)
        token = self._token
        while is_latest():
            pause = BUSY_PAUSE if backlight._bus_is_busy() else self._carry_on()
            if pause is None:
                return
            try:
                yield pause
            except GeneratorExit:
                if is_latest():
                    self.stop()
                raise

    # The rest runs inside the bus lock.

    def _known(self, level: int) -> "float | None":
        """Many lightnesses give one level, above all under a low ceiling."""
        lightness = self._course.reached() if level == self._sent else self._lightness
        return lightness if self._scale.level_at(lightness) == level else None

    def _present_level(self) -> int:
        """A level that was written within other limits says nothing of the lightness."""
        if not self._backlight._is_dirty():
            self._chip_scale = self._scale
        return self._backlight._present_level(ask_chip=self._chip_scale is self._scale)

    def _lightness_of(self, level: int) -> float:
        known = self._known(level)
        return self._scale.lightness_of(level) if known is None else known

    def _get(self, backlight: Backlight) -> float:
        return self._lightness_of(self._present_level())

    def _follow_limits(self, backlight: Backlight) -> None:
        if self._limits == self._scale.limits and not backlight._is_dirty():
            return
        scale = Scale(backlight, self._scale.curve, *self._limits)
        if self._is_fading():
            self._course, self._scale = self._course.carried_to(scale), scale
            self._follow(backlight)
            return
        try:
            level = backlight._present_level(ask_chip=not backlight._is_dirty())
        except OSError:  # a limit must hold when the bus is back
            level = backlight._present_level(ask_chip=False)
        lightness = self._lightness_of(level)
        self._scale = scale
        self._set(scale.level_at(lightness), lightness)
        self._chip_scale = scale

    def _set(self, level: int, lightness: float) -> None:
        self._backlight._end_fade()
        self._lightness, self._sent = lightness, -1
        self._backlight._show_level(level)

    def _step(self, change: float) -> None:
        level = self._present_level()
        self._set(*self._scale.step(level, self._known(level), change))

    def _start(self, lightness: float, seconds: float) -> None:
        self._plan(lightness, seconds)
        self._token, self._running = self._backlight._new_fade_token(), True
        self._latest.dimmer = self
        self._follow(self._backlight)

    def _stop(self, backlight: Backlight) -> None:
        self._running = False

    def _plan(self, lightness: float, seconds: float) -> None:
        present = self._present_level()
        known = self._known(present)
        if (
            self._course.max_level != self._backlight.max_level
            or self._course.scale is not self._scale
        ):
            self._course, self._sent = Fade(self._scale), -1
        if present == self._sent and self._is_fading():
            self._course.redirect(lightness, seconds)
        else:
            self._course.start(present, known, lightness, seconds)
        self._lightness = lightness
        self._sent = -1 if self._backlight._is_dirty() else present

    def _wait_a_round(self, backlight: Backlight) -> "float | None":
        self._follow(backlight)
        fading = self._is_fading()
        pause = backlight._send_due_frame(
            min(_PAUSE, self._course.remaining()) if fading else _PAUSE
        )
        return pause / 1000 if fading or backlight._has_unsent_frame() else None

    def _follow(self, backlight: Backlight) -> None:
        if not self._is_fading():
            return
        if self._course.max_level != backlight.max_level:
            self._plan(self._course.lightness, self._course.remaining() / 1000)
        course = self._course
        level = course.follow()
        if level != self._sent:
            self._sent = -1  # unknown, should the write fail
            backlight._show_level(level)
            self._sent = level
        if course.elapsed >= course.duration:
            self._running = False
