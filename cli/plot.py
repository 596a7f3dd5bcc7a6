"""Draws a run: the light and V_OUT over time, and a few periods of each channel."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from isl976xx_mocks import Bench
from isl976xx_mocks.physics.samples import Sample

from . import waves

PERIODS = 3
TROUBLE = ("unpowered", "overheated", "overcurrent", "overvoltage", "output_short")
MOST_CHIPS = 8
MOST_LABELS = 6


def write(bench: Bench, path: Path, start: float, end: float) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 5), dpi=100, layout="constrained")
    axes = figure.subplot_mosaic([["light", "channels"], ["light", "channels"], ["vout", "sum"]])
    axes["vout"].sharex(axes["light"])
    axes["sum"].sharex(axes["channels"])
    chips = bench.chips[:MOST_CHIPS]
    histories = [_within(chip.history, start, end) for chip in chips]
    for place, history in enumerate(histories):
        times = [max(sample.time, start) for sample in history] + [end]
        for name in ("light", "vout"):
            values = [getattr(sample, name) for sample in history]
            axes[name].step(times, values + values[-1:], where="post", label=f"chip {place}")
    _mark_faults(axes, histories, len(chips[0].channels))
    if len(chips) > 1:
        axes["light"].legend(fontsize="small", ncols=2)
    axes["vout"].axhline(chips[0].ovp, color="grey", linestyle=":", linewidth=1)
    axes["vout"].text(start, chips[0].ovp, " OVP", va="top", color="grey", fontsize="small")
    axes["light"].set(title=f"{chips[0].name}, simulated", ylabel="Average LED current, mA")
    axes["vout"].set(xlabel="Time, s", ylabel="V_OUT, V", xlim=(start, end))
    _draw_periods(axes["channels"], axes["sum"], histories[0], end)
    for name, plot in axes.items():
        plot.spines[["top", "right"]].set_visible(False)
        plot.tick_params(labelbottom=name in ("vout", "sum"))
        if name != "channels":
            plot.set_ylim(bottom=0)
    figure.savefig(path)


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


def _mark_faults(axes: Any, histories: list[list[Sample]], channels: int) -> None:
    marks = [mark for n, history in enumerate(histories) for mark in faults(history, n * channels)]
    for place, (time, text) in enumerate(sorted(set(marks))):
        for name in ("light", "vout"):
            axes[name].axvline(time, color="tab:red", linestyle="--", linewidth=1)
        if place < MOST_LABELS:
            style = {"color": "tab:red", "rotation": 90, "ha": "right", "va": "bottom"}
            axes["light"].text(
                time, 0.3, text, transform=axes["light"].get_xaxis_transform(), **style
            )


def most_telling(history: list[Sample], end: float) -> Sample | None:
    """The last lit sample; if possible, one that shows every channel pulsing for some time."""
    ends = [sample.time for sample in history[1:]] + [end]

    def merit(pair: tuple[Sample, float]) -> tuple[Any, ...]:
        sample, until = pair
        pulsing = sum(0.02 < duty < 0.98 for duty in sample.duties)
        return pulsing, (until - sample.time) * sample.frequency >= PERIODS, sample.time

    lit = [(sample, until) for sample, until in zip(history, ends) if sample.light]
    return max(lit, key=merit)[0] if lit else None


def summed_current(sample: Sample) -> tuple[list[float], list[list[float]]]:
    """Times in periods, and at each, every channel's current and then their sum."""
    pulses = list(zip(sample.duties, sample.phases, sample.currents))
    edges = (waves.pwm("", [waves.Span(0, PERIODS, duty, 1, phase)]) for duty, phase, _ in pulses)
    times = sorted({round(time, 9) for changes in edges for time, _, _ in changes} | {PERIODS})
    rows = [[peak * ((t + 1e-8 - phase) % 1 < duty) for t in times] for duty, phase, peak in pulses]
    return times, [*rows, [sum(column) for column in zip(*rows)]]


def _draw_periods(lanes: Any, total: Any, history: list[Sample], end: float) -> None:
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
    lanes.set_yticks(
        [0.35 - n for n in range(len(channels))], [f"channel {n}" for n in range(len(channels))]
    )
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
