"""Draws a run: the light and V_OUT over time, and a few periods of each channel."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

from isl976xx_mocks import Bench
from isl976xx_mocks.physics.samples import Sample

from . import waves, zones
from .rests import resting

PERIODS = 3
TROUBLE = ("unpowered", "overheated", "overcurrent", "overvoltage", "output_short")
MOST_LANES = 16
LANE = 0.19  # inches
PROOF = 0.25  # seconds: a string that is dropped again sooner than this was only being retried

#: When something happened, and what.
Mark = tuple[float, str]
#: Each row's two panels, and its share of the figure's height in inches.
ONE_CHIP = [("light", "channels", 3.3), ("vout", "sum", 1.7)]
CHAIN = [("zones", "grid", 4.0), ("light", "channels", 2.0), ("vout", "sum", 2.0)]


def write(
    bench: Bench,
    path: Path,
    start: float,
    end: float,
    grid: zones.Grid | None = None,
    events: Sequence[Mark] = (),
) -> None:
    figure(bench, start, end, grid, events).savefig(path)


def figure(
    bench: Bench,
    start: float,
    end: float,
    grid: zones.Grid | None = None,
    events: Sequence[Mark] = (),
) -> Any:
    chips, channels = bench.chips, len(bench.chips[0].channels)
    chain = len(chips) > 1 or grid is not None
    histories = [_within(chip.history, start, end) for chip in chips]
    found = [mark for n, history in enumerate(histories) for mark in faults(history, n * channels)]
    lanes = _lanes(found, [event for event in events if start <= event[0] <= end])
    drawing, axes = _lay_out(CHAIN if chain else ONE_CHIP, len(lanes))
    _draw_light(axes, histories, start, end)
    _draw_lanes(axes, lanes)
    axes["vout"].axhline(chips[0].ovp, color="grey", linestyle=":", linewidth=1)
    axes["vout"].text(start, chips[0].ovp, " OVP", va="top", color="grey", fontsize="small")
    axes["light"].set(ylabel="All chips, mA" if chain else "Average LED current, mA")
    axes["vout"].set(ylabel="V_OUT, V", xlim=(start, end))
    axes["lanes" if lanes else "vout"].set(xlabel="Time, s")
    if chain:
        zones.draw(axes["zones"], axes["grid"], histories, (start, end), grid)
        _draw_one_of_a_chain(axes, histories, start, end)
    else:
        sample = most_telling(histories[0], end)
        _draw_periods(axes, sample, 0, "", f"from {sample.time:.2f} s" if sample else "")
    for name in ("light", "vout", "channels", "sum"):
        axes[name].spines[["top", "right"]].set_visible(False)
        axes[name].tick_params(labelbottom=name == "sum" or (name == "vout" and not lanes))
        if name != "channels":
            axes[name].set_ylim(bottom=0)
    title = f"{len(chips)} x {chips[0].name}" if chips[1:] else chips[0].name
    axes["zones" if chain else "light"].set(title=f"{title}, simulated")
    return drawing


def _lay_out(rows: list[tuple[str, str, float]], lanes: int) -> tuple[Any, Any]:
    from matplotlib.figure import Figure

    mosaic: Any = [[left, right] for left, right, _ in rows]
    heights = [height for *_, height in rows]
    if lanes:
        mosaic.append(["lanes", "sum"])
        heights.append(LANE * (lanes + 1))
    drawing = Figure(figsize=(12, sum(heights)), dpi=100, layout="constrained")
    axes = drawing.subplot_mosaic(mosaic, height_ratios=heights)
    for name in axes.keys() & {"zones", "vout", "lanes"}:
        axes[name].sharex(axes["light"])
    axes["sum"].sharex(axes["channels"])
    return drawing, axes


def _draw_light(axes: Any, histories: list[list[Sample]], start: float, end: float) -> None:
    """The light of all the chips together, and the highest V_OUT among them."""
    changes = sorted(
        ((s.time, n, s) for n, history in enumerate(histories) for s in history), key=itemgetter(0)
    )
    lights, vouts = [0.0] * len(histories), [0.0] * len(histories)
    points: list[tuple[float, float, float]] = []
    for time, chip, sample in changes:
        lights[chip], vouts[chip] = sample.light, sample.vout
        if histories[1:] and points and time <= points[-1][0]:  # one frame sets every chip at once
            points.pop()
        points.append((max(time, start), sum(lights), max(vouts)))
    times, light, vout = zip(*points, (end, *points[-1][1:]))
    axes["light"].step(times, light, where="post")
    axes["vout"].step(times, vout, where="post")


def _within(history: list[Sample], start: float, end: float) -> list[Sample]:
    earlier = [sample for sample in history if sample.time <= start]
    return earlier[-1:] + [sample for sample in history if start < sample.time <= end]


def faults(history: list[Sample], first_channel: int = 0) -> list[tuple[float, str]]:
    found = []
    for before, after in zip(history, history[1:]):
        dropped = sorted(first_channel + channel for channel in after.faulted - before.faulted)
        if dropped:
            found.append((after.time, f"channel {', '.join(map(str, dropped))} dropped"))
        if after.state in TROUBLE and after.state != before.state:
            found.append((after.time, after.state.replace("_", " ")))
    return found


def _recurrences(marks: Sequence[Mark]) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {}
    for time, text in sorted(set(marks)):
        times.setdefault(text, []).append(time)
    return {f"{text}, {len(at)} times" if at[1:] else text: at for text, at in times.items()}


def labels(marks: Sequence[Mark]) -> list[Mark]:
    """One for each fault, however often it recurs, at its first time."""
    return [(times[0], text) for text, times in _recurrences(marks).items()]


def _lanes(found: list[Mark], events: list[Mark]) -> list[tuple[str, list[float], str]]:
    """Each label with its times and its colour. Those that do not fit share the last lane."""
    lanes = [(text, at, "dimgrey") for text, at in _recurrences(events).items()]
    lanes += [(text, at, "tab:red") for text, at in _recurrences(found).items()]
    # A whole chip's faults are the last to go, and the events, which the user knows, the first.
    lanes.sort(key=lambda lane: (lane[2] != "tab:red", "dropped" in lane[0]))
    fit = len(lanes) if len(lanes) <= MOST_LANES else MOST_LANES - 1
    shown, rest = lanes[:fit], lanes[fit:]
    shown.sort(key=lambda lane: (lane[1][0], lane[2] == "tab:red"))  # a cause before its fault
    if rest:
        shown.append((f"{len(rest)} others", [time for _, at, _ in rest for time in at], "black"))
    return shown


def _draw_lanes(axes: Any, lanes: list[tuple[str, list[float], str]]) -> None:
    """The labels have a panel of their own, where they hide neither a trace nor each other."""
    if not lanes:
        return
    panel = axes["lanes"]
    panel.set_yticks(range(len(lanes)), [text for text, _, _ in lanes], fontsize="small")
    for place, (label, (_, times, colour)) in enumerate(zip(panel.get_yticklabels(), lanes)):
        label.set_color(colour)
        panel.plot(times, [place] * len(times), "o", color=colour, markersize=4, clip_on=False)
        for name in ("light", "vout", "lanes"):
            axes[name].axvline(times[0], color=colour, linestyle="--", linewidth=0.8, zorder=0)
    panel.set_ylim(len(lanes) - 0.5, -0.5)
    panel.grid(axis="y", linewidth=0.4)
    panel.spines[["top", "right"]].set_visible(False)


def _retries(history: list[Sample], end: float) -> list[tuple[float, float]]:
    """The spells in which a dropped string is lit again, but has not proved well."""
    spells, lit_since = [], {}
    for before, after in zip(history, history[1:]):
        lit_since.update(dict.fromkeys(before.faulted - after.faulted, after.time))
        for channel in (after.faulted - before.faulted) & lit_since.keys():
            spells.append((lit_since.pop(channel), after.time))
    spells += [(since, end) for since in lit_since.values()]
    return [(since, until) for since, until in spells if until - since < PROOF]


def _pulsing(sample: Sample) -> bool:
    return any(0.02 < duty < 0.98 for duty in sample.duties)


def most_telling(history: list[Sample], end: float) -> Sample | None:
    """The last lit sample; if possible, one outside any retry or fade, whose channels pulse."""
    ends = [sample.time for sample in history[1:]] + [end]
    retries, at_rest = _retries(history, end), set(map(id, resting(history, end)))

    def merit(pair: tuple[Sample, float]) -> tuple[Any, ...]:
        sample, until = pair
        steady = not any(since <= sample.time < over for since, over in retries)
        lasting = (until - sample.time) * sample.frequency >= PERIODS
        peak = math.inf if id(sample) in at_rest else sample.light  # where a fade turns, at least
        return steady, peak, _pulsing(sample), lasting, sample.time

    lit = [(sample, until) for sample, until in zip(history, ends) if sample.light]
    return max(lit, key=merit)[0] if lit else None


def summed_current(sample: Sample) -> tuple[list[float], list[list[float]]]:
    """Times in periods, and at each, every channel's current and then their sum."""
    pulses = list(zip(sample.duties, sample.phases, sample.currents))
    edges = (waves.pwm("", [waves.Span(0, PERIODS, duty, 1, phase)]) for duty, phase, _ in pulses)
    times = sorted({round(time, 9) for changes in edges for time, _, _ in changes} | {PERIODS})
    rows = [[peak * ((t + 1e-8 - phase) % 1 < duty) for t in times] for duty, phase, peak in pulses]
    return times, [*rows, [sum(column) for column in zip(*rows)]]


def _draw_one_of_a_chain(
    axes: Any, histories: list[list[Sample]], start: float, end: float
) -> None:
    """At the heat map's moment: the brightest chip, among those that pulse if any does."""
    moment, samples = zones.last_lit(histories, end)
    chip = max(range(len(samples)), key=lambda n: (_pulsing(samples[n]), samples[n].light))
    sample, when = samples[chip], f"at {max(moment, start):.2f} s"
    first = chip * len(sample.duties)
    _draw_periods(axes, sample if sample.light else None, first, f"Chip {chip}: ", when)
    axes["sum"].set(ylabel=f"Chip {chip}'s sum, mA" if sample.light else "")


def _draw_periods(axes: Any, sample: Sample | None, first: int, who: str, when: str) -> None:
    lanes, total = axes["channels"], axes["sum"]
    if sample is None:
        lanes.set(title="The LEDs were never lit", yticks=[])
        return
    periods, (*channels, summed) = summed_current(sample)
    times = [1000 * period / sample.frequency for period in periods]
    for n, currents in enumerate(channels):
        heights = [-n + 0.7 * (current > 0) for current in currents]
        lanes.fill_between(times, -n, heights, step="post", color=f"C{n}", linewidth=0.8)
    lanes.set(title=f"{who}{PERIODS} periods at {sample.frequency:.0f} Hz, {when}")
    names = [f"channel {first + n}{', out' * (n in sample.faulted)}" for n in range(len(channels))]
    lanes.set_yticks([0.35 - n for n in range(len(channels))], names)
    total.fill_between(times, summed, step="post", color="grey")
    together = sum(sample.currents)
    total.axhline(together, color="grey", linestyle=":", linewidth=1)
    total.text(0, together, " all channels at once", va="bottom", color="grey", fontsize="small")
    total.set(
        xlabel="Time, ms",
        ylabel="Sum, mA",
        xlim=(0, times[-1]),
        ylim=(0, 1.2 * together),
    )
