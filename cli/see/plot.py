"""Draws a run: the light and V_OUT over time, and a few periods of each channel."""

from __future__ import annotations

import math
from operator import itemgetter
from pathlib import Path
from typing import Any

from isl976xx_mocks import Bench
from isl976xx_mocks.physics.samples import Sample

from . import waves, zones

PERIODS = 3
TROUBLE = ("unpowered", "overheated", "overcurrent", "overvoltage", "output_short")
MOST_LABELS = 6
PROOF = 0.25  # seconds: a string that is dropped again sooner than this was only being retried

ONE_CHIP: Any = [["light", "channels"], ["light", "channels"], ["vout", "sum"]]
CHAIN: Any = [["zones", "grid"], ["zones", "grid"], ["light", "channels"], ["vout", "sum"]]


def write(
    bench: Bench, path: Path, start: float, end: float, grid: zones.Grid | None = None
) -> None:
    from matplotlib.figure import Figure

    chips = bench.chips
    chain = len(chips) > 1 or grid is not None
    figure = Figure(figsize=(11, 8 if chain else 5), dpi=100, layout="constrained")
    axes = figure.subplot_mosaic(CHAIN if chain else ONE_CHIP)
    axes["vout"].sharex(axes["light"])
    axes["sum"].sharex(axes["channels"])
    histories = [_within(chip.history, start, end) for chip in chips]
    _draw_light(axes, histories, start, end)
    _mark_faults(axes, histories, len(chips[0].channels))
    axes["vout"].axhline(chips[0].ovp, color="grey", linestyle=":", linewidth=1)
    axes["vout"].text(start, chips[0].ovp, " OVP", va="top", color="grey", fontsize="small")
    axes["light"].set(ylabel="All chips, mA" if chain else "Average LED current, mA")
    axes["vout"].set(xlabel="Time, s", ylabel="V_OUT, V", xlim=(start, end))
    brightest = max(range(len(chips)), key=lambda n: max(s.light for s in histories[n]))
    first_channel = brightest * len(chips[0].channels)
    _draw_periods(axes["channels"], axes["sum"], histories[brightest], end, first_channel)
    for name in ("light", "vout", "channels", "sum"):
        axes[name].spines[["top", "right"]].set_visible(False)
        axes[name].tick_params(labelbottom=name in ("vout", "sum"))
        if name != "channels":
            axes[name].set_ylim(bottom=0)
    if chain:
        zones.draw(axes["zones"], axes["grid"], histories, (start, end), grid)
    title = f"{len(chips)} x {chips[0].name}" if chips[1:] else chips[0].name
    axes["zones" if chain else "light"].set(title=f"{title}, simulated")
    figure.savefig(path)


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


def labels(marks: list[tuple[float, str]]) -> list[tuple[float, str]]:
    """One for each fault, however often it recurs. Those of a whole chip are the last to go."""
    times: dict[str, list[float]] = {}
    for time, text in sorted(set(marks)):
        times.setdefault(text, []).append(time)
    chosen = sorted(times, key=lambda text: text.endswith("dropped"))[:MOST_LABELS]
    return sorted(
        (times[text][0], f"{text}, {len(times[text])} times" if times[text][1:] else text)
        for text in chosen
    )


def _mark_faults(axes: Any, histories: list[list[Sample]], channels: int) -> None:
    marks = [mark for n, history in enumerate(histories) for mark in faults(history, n * channels)]
    named = labels(marks)
    for time in {time for time, _ in marks}:
        first = any(time == labelled for labelled, _ in named)
        for name in ("light", "vout"):
            style = {"linestyle": "--", "linewidth": 1, "alpha": 1 if first else 0.3}
            axes[name].axvline(time, color="tab:red", **style)
    start, end = histories[0][0].time, max(history[-1].time for history in histories)
    free_from = -math.inf
    for time, text in named:
        place = max(time, free_from)  # a label that would cover the last one stands beside it
        free_from = place + 0.035 * (end - start)
        upright = {"rotation": 90, "ha": "right", "va": "bottom", "fontsize": "small"}
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0, "alpha": 0.8}
        along_time = axes["light"].get_xaxis_transform()
        axes["light"].text(
            place, 0.05, text, color="tab:red", transform=along_time, bbox=backing, **upright
        )


def _retries(history: list[Sample], end: float) -> list[tuple[float, float]]:
    """The spells in which a dropped string is lit again, but has not proved well."""
    spells, lit_since = [], {}
    for before, after in zip(history, history[1:]):
        lit_since.update(dict.fromkeys(before.faulted - after.faulted, after.time))
        for channel in (after.faulted - before.faulted) & lit_since.keys():
            spells.append((lit_since.pop(channel), after.time))
    spells += [(since, end) for since in lit_since.values()]
    return [(since, until) for since, until in spells if until - since < PROOF]


def most_telling(history: list[Sample], end: float) -> Sample | None:
    """The last lit sample; if possible, one outside any retry, whose channels pulse for a while."""
    ends = [sample.time for sample in history[1:]] + [end]
    retries = _retries(history, end)

    def merit(pair: tuple[Sample, float]) -> tuple[Any, ...]:
        sample, until = pair
        steady = not any(since <= sample.time < over for since, over in retries)
        pulsing = any(0.02 < duty < 0.98 for duty in sample.duties)
        return steady, pulsing, (until - sample.time) * sample.frequency >= PERIODS, sample.time

    lit = [(sample, until) for sample, until in zip(history, ends) if sample.light]
    return max(lit, key=merit)[0] if lit else None


def summed_current(sample: Sample) -> tuple[list[float], list[list[float]]]:
    """Times in periods, and at each, every channel's current and then their sum."""
    pulses = list(zip(sample.duties, sample.phases, sample.currents))
    edges = (waves.pwm("", [waves.Span(0, PERIODS, duty, 1, phase)]) for duty, phase, _ in pulses)
    times = sorted({round(time, 9) for changes in edges for time, _, _ in changes} | {PERIODS})
    rows = [[peak * ((t + 1e-8 - phase) % 1 < duty) for t in times] for duty, phase, peak in pulses]
    return times, [*rows, [sum(column) for column in zip(*rows)]]


def _draw_periods(lanes: Any, total: Any, history: list[Sample], end: float, first: int) -> None:
    sample = most_telling(history, end)
    if sample is None:
        lanes.set(title="The LEDs were never lit", yticks=[])
        return
    periods, (*channels, summed) = summed_current(sample)
    times = [1000 * period / sample.frequency for period in periods]
    for n, currents in enumerate(channels):
        heights = [-n + 0.7 * (current > 0) for current in currents]
        lanes.fill_between(times, -n, heights, step="post", color=f"C{n}", linewidth=0.8)
    lanes.set(title=f"{PERIODS} periods at {sample.frequency:.0f} Hz, from {sample.time:.2f} s")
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
