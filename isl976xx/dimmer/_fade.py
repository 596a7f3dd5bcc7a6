"""The course of a fade, in ints of 31 bits, so that following it allocates nothing."""

from micropython import const

from .. import clock
from .._ticks import since
from ._scale import FAINTEST, Scale

_PIECES = const(64)
_PLACE_BITS = const(10)  # a place is a lightness, in 1024ths of a piece
_TOP_PLACE = const(_PIECES << _PLACE_BITS)
_FINE_BITS = const(3)  # a fine level is in eighths of a level
_TIME_BITS = const(13)
_NEARLY_THE_SAME = 0.05
_NOTICEABLY_SLOWER = 1.25


class Table:
    """A scale's curve as straight pieces, worked out once for all of a Dimmer's fades."""

    def __init__(self, scale: Scale) -> None:
        top = scale.backlight.max_level << _FINE_BITS
        self.knots = [
            int(scale.brightness_at(knot / _PIECES or FAINTEST) * top + 0.5)
            for knot in range(_PIECES + 1)
        ]

    def fine_at(self, place: int) -> int:
        piece = place >> _PLACE_BITS if place < _TOP_PLACE else _PIECES - 1
        start, end = self.knots[piece], self.knots[piece + 1]
        return start + ((end - start) * (place - (piece << _PLACE_BITS)) >> _PLACE_BITS)

    def lightness_of(self, level: int) -> float:
        fine, knots = level << _FINE_BITS, self.knots
        if not knots[0] < fine < knots[-1]:
            return 0.0 if fine <= knots[0] else 1.0
        low, high = 0, _PIECES
        while high - low > 1:
            middle = low + high >> 1
            if knots[middle] < fine:
                low = middle
            else:
                high = middle
        return (low + (fine - knots[low]) / (knots[high] - knots[low])) / _PIECES


class Fade:
    """Moves evenly in lightness along the table, plus an offset that makes both ends exact.

    The offset is a fraction of a level, unless the light starts outside the floor or the ceiling.
    One object serves for all of a Dimmer's fades, until ``max_level`` or a limit changes.
    """

    lightness: float  # the target, and ``level`` its level
    seconds: float  # the longest that has been asked of this fade
    origin: float  # the lightness at the start
    duration: int  # in milliseconds, like ``elapsed``, which is as of the last ``follow()``
    elapsed: int
    began: int
    offset: float
    last_offset: int
    shown: int  # the last level that was given out

    def __init__(self, scale: Scale) -> None:
        self.scale = scale
        self.table = Table(scale)
        self.max_level = scale.backlight.max_level
        self.faintest = scale.level_at(FAINTEST)

    def start(self, level: int, known: "float | None", lightness: float, seconds: float) -> None:
        """From a light that is at rest, at a lightness that may be ``known``."""
        self.aim(lightness, seconds)
        self.origin = self.table.lightness_of(level) if known is None else known
        self.shown = level or min(self.faintest, self.level)  # lit from first moment to last
        fine = self.table.fine_at(int(self.origin * _TOP_PLACE))
        self.plan((self.shown << _FINE_BITS) - fine)

    def redirect(self, lightness: float, seconds: float) -> None:
        """From where the running fade is, which may be between two levels.

        A program that asks again and again would otherwise start again and again from one level.
        """
        if lightness == self.lightness and seconds == self.seconds:
            return
        span = self.lightness - self.origin
        followed = self.elapsed / self.duration if self.elapsed < self.duration else 1
        same_way = span * (lightness - self.origin - span * followed) >= 0
        done = followed
        if same_way and self.duration:  # the time since the last follow() counts too
            new_end = (lightness - self.origin) / span if span else 1
            done = min(1, since(self.began) / self.duration, new_end)
        offset = self.offset + (self.last_offset - self.offset) * done
        self.origin += span * done
        unfinished = done < 1 or lightness == self.lightness  # its last level is still to come
        same_fade = same_way and unfinished and self.is_repeat(lightness, seconds)
        duration, longest = self.duration, max(seconds, self.seconds)
        self.aim(lightness, seconds)
        if same_fade:  # so it keeps its pace
            share_left = (lightness - self.origin) / span if span else 1 - done
            self.duration = int(max(0, min(self.duration, share_left * duration)) + 0.5)
            self.seconds = longest
        self.shown = self.shown or min(self.faintest, self.level)
        self.plan(offset)

    def carried_to(self, scale: Scale) -> "Fade":
        """The rest of this fade, within other limits."""
        fade = Fade(scale)
        left = self.remaining()
        to_go = left / self.duration if left else 0
        fade.aim(self.lightness, self.seconds)
        fade.duration = left
        fade.origin = self.lightness - (self.lightness - self.origin) * to_go
        fade.shown = scale.level_at(fade.origin) or min(fade.faintest, fade.level)
        fade.plan((fade.shown << _FINE_BITS) - fade.table.fine_at(int(fade.origin * _TOP_PLACE)))
        return fade

    def is_repeat(self, lightness: float, seconds: float) -> bool:
        """Whether this asks for much the same target, and no slower a fade."""
        near = abs(lightness - self.lightness) <= _NEARLY_THE_SAME
        return near and seconds <= self.seconds * _NOTICEABLY_SLOWER

    def aim(self, lightness: float, seconds: float) -> None:
        self.level = self.scale.level_at(lightness)
        self.lightness, self.seconds = lightness, seconds
        self.duration = int(seconds * 1000 + 0.5)

    def plan(self, offset: float) -> None:
        self.last_lit = self.level or min(self.faintest, self.shown)
        self.first_place = int(self.origin * _TOP_PLACE)
        self.last_place = int(self.lightness * _TOP_PLACE)
        self.offset, self.first_offset = offset, int(offset)
        self.last_offset = (self.last_lit << _FINE_BITS) - self.table.fine_at(self.last_place)
        self.shift = 0
        while self.duration >> self.shift >> _TIME_BITS:
            self.shift += 1
        self.began, self.elapsed = clock.ticks_ms(), 0

    def reached(self) -> float:
        """The lightness as of the last ``follow()``."""
        if self.elapsed >= self.duration:
            return self.lightness
        return self.origin + (self.lightness - self.origin) * self.elapsed / self.duration

    def remaining(self) -> int:
        """In milliseconds."""
        return max(0, self.duration - since(self.began))

    def follow(self) -> int:
        """The level for the present time. It never turns back, nor passes the end."""
        self.elapsed = since(self.began)
        if self.elapsed >= self.duration:
            return self.level
        done = (self.elapsed >> self.shift << _TIME_BITS) // (self.duration >> self.shift)
        place = self.first_place + ((self.last_place - self.first_place) * done >> _TIME_BITS)
        drift = (self.last_offset - self.first_offset) * (done >> 3) >> _TIME_BITS - 3
        fine = self.table.fine_at(place) + self.first_offset + drift
        level = fine + (1 << _FINE_BITS - 1) >> _FINE_BITS
        if self.shown < self.last_lit and self.shown < level:
            self.shown = self.scale.actual(min(level, self.last_lit))
        elif self.shown > self.last_lit and self.shown > level:
            self.shown = self.scale.actual(max(level, self.last_lit))
        return self.shown
