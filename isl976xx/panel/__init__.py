"""Local dimming: a chain of ISL97686 as a grid of zones, lit to suit a picture."""

from array import array

from micropython import const

from .._arguments import fixed
from .._checks import checked_int, checked_number
from ..isl97686 import ISL97686
from ._effects import FINE_BITS, Decay, Spread, keep_within
from ._images import Reducer
from ._wiring import channels_by_zone

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_FULL = const(1023)


@fixed("chain wiring gamma blend decay spread")
class Panel:
    """``panel[x, y]`` is a zone from 0 to 1023, with 0, 0 at the top left.

    :param wiring: ``"rows"``, ``"columns"`` or ``"serpentine"``; or, for each zone in reading
        order, its channel in the chain, or a tuple of channels if they are ganged
    :param gamma: the exponent from a pixel's value to its light
    :param blend: 0.0 lights a zone for its brightest pixel, and 1.0 for the mean of its pixels
    :param decay: the seconds in which a zone falls halfway to a lower level. It rises at once.
    :param spread: the share of its brightest neighbour's light that a zone has at least
    :param budget: the most that a picture may draw, as a share of all zones at full
    """

    def __init__(
        self,
        chain: ISL97686,
        columns: int,
        rows: int,
        *,
        wiring: "Any" = "rows",
        gamma: float = 2.2,
        blend: float = 0.0,
        decay: float = 0.0,
        spread: float = 0.0,
        budget: float = 1.0,
    ) -> None:
        if not isinstance(chain, ISL97686):
            raise TypeError("chain must be an ISL97686, not %r" % (chain,))
        self._chain = chain
        self._columns = checked_int("columns", columns, 1, 2048)
        self._rows = checked_int("rows", rows, 1, 2048)
        self._zones = channels_by_zone(wiring, self._columns, self._rows, len(chain))
        self._channels = [channel for zone in self._zones for channel in zone]
        self._owners = [place for place, zone in enumerate(self._zones) for _ in zone]
        self._gamma = checked_number("gamma", gamma, 0.1, 10)
        self._blend = checked_number("blend", blend)
        decay, spread = checked_number("decay", decay, 0, 3600), checked_number("spread", spread)
        self._budget = checked_number("budget", budget)
        self._spread = Spread(spread, self._columns, self._rows) if spread else None
        self._decay = Decay(decay, len(self._zones)) if decay else None
        self._allowed = self._total_for(self._budget)
        self._light_of = [self._fine_level(grey) for grey in range(256)]
        self._levels = [0] * len(self._zones)  # fine ones, of the picture in hand
        self._reducer: "Reducer | None" = None
        self._shower, self._painter = self._show, self._paint  # bound once, as binding allocates

    @property
    def columns(self) -> int:
        """How many zones there are from left to right."""
        return self._columns

    @property
    def rows(self) -> int:
        """How many zones there are from top to bottom."""
        return self._rows

    @property
    def budget(self) -> float:
        """As in the constructor. A new one applies at once, to the picture that is showing."""
        return self._budget

    @budget.setter
    def budget(self, budget: float) -> None:
        budget = checked_number("budget", budget)
        self._chain._run(lambda chain: chain._redraw(lambda codes: self._rebudget(codes, budget)))

    def __getitem__(self, place: "tuple[int, int]") -> int:
        return self._chain[self._zone_at(place)[0]]

    def __setitem__(self, place: "tuple[int, int]", level: int) -> None:
        channels, show = self._zone_at(place), self._chain.auto_write
        levels = [level] * len(channels)
        self._chain._run(lambda chain: chain._edit(channels, levels, show))

    def show_image(self, image: "Any", width: "int | None" = None, format: str = "grey") -> None:
        """Gives each zone the light that its part of the picture needs.

        :param image: rows of pixels, a flat list or buffer of them, or NumPy's or Pillow's picture
        :param width: the pixels in a row, for a flat list or a buffer
        :param format: a buffer's layout: ``"grey"``, ``"rgb565"``, ``"rgb565_swapped"``,
            ``"rgb888"``, ``"bgr888"``, ``"rgba8888"``, ``"bgra8888"``, ``"xrgb8888"`` or
            ``"argb8888"``
        """
        # It works outside the bus lock, so that frames go on. Whoever comes meanwhile gets another.
        reducer, self._reducer = self._reducer, None
        reducer = reducer or Reducer(self._columns, self._rows, bool(self._blend))
        reducer.reduce(image, width, format)
        self._chain._run(self._shower, reducer)
        reducer.peaks = reducer.means = ()  # they may be the caller's own buffer
        self._reducer = reducer

    def _zone_at(self, place: "Any") -> "tuple[int, ...]":
        if not isinstance(place, tuple) or len(place) != 2:
            raise TypeError("a zone is panel[x, y], not panel[%r]" % (place,))
        try:
            x = checked_int("x", place[0], -self._columns, self._columns - 1)
            y = checked_int("y", place[1], -self._rows, self._rows - 1)
        except ValueError:
            raise IndexError(
                "the zones are 0, 0 to %d, %d, not %s, %s"
                % (self._columns - 1, self._rows - 1, place[0], place[1])
            )
        return self._zones[y % self._rows * self._columns + x % self._columns]

    def _fine_level(self, grey: float) -> int:
        """A lit pixel never has a dark zone."""
        return int(max(1, _FULL * (grey / 255) ** self._gamma) * (1 << FINE_BITS)) if grey else 0

    def _total_for(self, budget: float) -> "int | None":
        return int(budget * _FULL * len(self._channels)) if budget < 1 else None

    def _rebudget(self, codes: "array[int]", budget: float) -> None:
        """A zone that is not as it was painted has been set since, and is part of the picture."""
        painted = array("H", codes)
        self._paint(painted)
        for place, zone in enumerate(self._zones):
            if any(codes[channel] != painted[channel] for channel in zone):
                self._levels[place] = max(codes[channel] for channel in zone) << FINE_BITS
        self._budget, self._allowed = budget, self._total_for(budget)
        self._paint(codes)

    def _show(self, chain: ISL97686, picture: Reducer) -> None:
        levels, peaks = self._levels, picture.peaks
        if self._blend:
            for zone, mean in enumerate(picture.means):
                levels[zone] = self._fine_level(peaks[zone] + (mean - peaks[zone]) * self._blend)
        else:
            light_of = self._light_of
            for zone in range(len(levels)):
                levels[zone] = light_of[peaks[zone]]
        if self._spread:
            self._spread.apply(levels)
        if self._decay:
            self._decay.apply(levels)
        chain._draw(self._painter)

    def _paint(self, codes: "array[int]") -> None:
        levels, half = self._levels, 1 << FINE_BITS - 1
        channels, owners = self._channels, self._owners
        for place in range(len(channels)):
            codes[channels[place]] = levels[owners[place]] + half >> FINE_BITS
        if self._allowed is not None:
            keep_within(self._allowed, codes, channels)
