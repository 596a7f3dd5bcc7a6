"""Local dimming: a chain of ISL97686 as a grid of zones, lit to suit a picture."""

from micropython import const

from .. import clock
from .._checks import checked_int, checked_number
from .._ticks import since
from .._types import Any
from ..isl97686 import ISL97686
from ._images import zone_greys
from ._wiring import channels_by_zone

_FULL = const(1023)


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
        self._decay = checked_number("decay", decay, 0, 3600)
        self._spread = checked_number("spread", spread)
        self._budget = checked_number("budget", budget)
        self._glow = [0.0] * len(self._zones)  # the last picture's levels, for the decay
        self._shown_at = clock.ticks_ms()

    @property
    def columns(self) -> int:
        """How many zones there are from left to right."""
        return self._columns

    @property
    def rows(self) -> int:
        """How many zones there are from top to bottom."""
        return self._rows

    def __getitem__(self, place: "tuple[int, int]") -> int:
        return int(self._chain[self._zone_at(place)[0]])

    def __setitem__(self, place: "tuple[int, int]", level: int) -> None:
        channels, show = self._zone_at(place), self._chain.auto_write
        levels = [level] * len(channels)
        self._chain._run(lambda chain: chain._edit(channels, levels, show))

    def show_image(self, image: "Any", width: "int | None" = None) -> None:
        """Gives each zone the light that its part of the picture needs.

        :param image: rows of 0 to 255, a buffer of such bytes, a NumPy array or a Pillow image
        :param width: the pixels in a row, for a buffer
        """
        greys = zone_greys(image, width, self._columns, self._rows, self._blend)
        gamma = self._gamma
        levels = [_FULL * (grey / 255) ** gamma for grey in greys]
        levels = [1 if grey and level < 1 else level for grey, level in zip(greys, levels)]
        if self._spread:
            levels = self._with_spread(levels)
        self._chain._run(self._show, levels)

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

    def _show(self, chain: ISL97686, levels: "list[float]") -> None:
        if self._decay:
            levels = self._with_decay(levels)
        codes = [int(levels[zone] + 0.5) for zone in self._owners]
        chain._edit(self._channels, _within_budget(codes, self._budget), True)

    def _with_spread(self, levels: "list[float]") -> "list[float]":
        columns, result = self._columns, []
        for zone, level in enumerate(levels):
            x, y = zone % columns, zone // columns
            brightest = max(
                levels[row * columns + column]
                for row in range(max(0, y - 1), min(self._rows, y + 2))
                for column in range(max(0, x - 1), min(columns, x + 2))
            )
            result.append(max(level, self._spread * brightest))
        return result

    def _with_decay(self, levels: "list[float]") -> "list[float]":
        elapsed = since(self._shown_at)
        self._shown_at = self._shown_at + elapsed & 0x1FFFFFFF
        left = 0.5 ** (elapsed / 1000 / self._decay)
        self._glow = [new + max(0, old - new) * left for new, old in zip(levels, self._glow)]
        return self._glow


def _within_budget(codes: "list[int]", budget: float) -> "list[int]":
    """Dims all channels alike, but keeps the lowest level for every one that is lit."""
    allowed, total = int(budget * _FULL * len(codes)), sum(codes)
    if total <= allowed:
        return codes
    lit = sum(1 for code in codes if code)
    share = max(0, allowed - lit) / max(1, total - lit)
    return [1 + int((code - 1) * share) if code else 0 for code in codes]
