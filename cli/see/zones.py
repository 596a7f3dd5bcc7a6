"""Heat maps of a chain: every zone over time, and the zones in their grid."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from isl976xx import Panel, _inspection
from isl976xx_mocks.core.attributes import replaced
from isl976xx_mocks.physics.samples import Sample

from .rests import resting

#: Rows of zones, each of which is its channels in the chain.
Grid = list[list[tuple[int, ...]]]

COLUMNS = 600  # of time
PER_CHIP = 4
FAULTED = float("nan")


@contextmanager
def watching_panels() -> Iterator[list[Grid]]:
    """Yields a list, which gains the grid of each Panel that a program makes."""
    grids: list[Grid] = []
    construct = Panel.__init__

    def watched(panel: Panel, *arguments: Any, **options: Any) -> None:
        construct(panel, *arguments, **options)
        zones, columns = _inspection.zones(panel), panel.columns
        grids.append([zones[start : start + columns] for start in range(0, len(zones), columns)])

    with replaced(Panel, "__init__", watched):
        yield grids


def over_time(histories: list[list[Sample]], start: float, end: float) -> list[list[float]]:
    """Each channel's greatest average mA in each column of time, so that no flash is missed."""
    borders = [start + (end - start) * n / COLUMNS for n in range(COLUMNS + 1)]
    rows: list[list[float]] = []
    for history in histories:
        times = [sample.time for sample in history]
        places = [max(0, bisect_right(times, border) - 1) for border in borders]
        columns = [history[first : last + 1] for first, last in zip(places, places[1:])]
        rows += ([_greatest(column, n) for column in columns] for n in range(PER_CHIP))
    return rows


def _greatest(samples: list[Sample], channel: int) -> float:
    if channel in samples[-1].faulted:
        return FAULTED
    return max(sample.duties[channel] * sample.currents[channel] for sample in samples)


def last_lit(histories: list[list[Sample]], end: float) -> tuple[float, list[Sample]]:
    """The last moment at which any zone was lit, if possible at rest; and each chip then."""
    lit = [s for history in histories for s in resting(history, end)]
    lit = lit or [s for history in histories for s in history if s.light]
    moment = max((sample.time for sample in lit), default=end)
    places = (bisect_right([s.time for s in history], moment) - 1 for history in histories)
    return moment, [history[max(0, place)] for history, place in zip(histories, places)]


def draw(
    timeline: Any,
    still: Any,
    histories: list[list[Sample]],
    window: tuple[float, float],
    grid: Grid | None,
) -> None:
    from matplotlib import colormaps
    from matplotlib.colors import PowerNorm

    rows = over_time(histories, *window)
    most = max((value for row in rows for value in row if value > 0), default=1)
    style = {
        "cmap": colormaps["cividis"].with_extremes(bad="tab:red"),
        "norm": PowerNorm(1 / 2.2, 0, most),  # as the eye sees it, so that faint zones show
        "interpolation": "nearest",
    }
    image = timeline.imshow(rows, extent=(*window, len(rows) - 0.5, -0.5), aspect="auto", **style)
    timeline.set(ylabel="Channel")

    moment, samples = last_lit(histories, window[1])
    picture = [_greatest([sample], n) for sample in samples for n in range(PER_CHIP)]
    chips = range(len(histories))
    cells = grid or [[(PER_CHIP * chip + n,) for chip in chips] for n in range(PER_CHIP)]
    wired = picture + [0.0] * max(max(zone) for row in cells for zone in row)  # if --chips is short
    still.imshow([[wired[zone[0]] for zone in row] for row in cells], aspect="auto", **style)
    still.set(
        title=f"The {'panel' if grid else 'zones'} at {max(moment, window[0]):.2f} s",
        xlabel="x" if grid else "Chip",
        ylabel="y" if grid else "Its channel",
    )
    for axis in (still.xaxis, still.yaxis, timeline.yaxis):
        axis.get_major_locator().set_params(integer=True)
    still.figure.colorbar(image, ax=still, label="Average mA (red is faulted)")
