"""The light at the end of a run, in words that fit a screen."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...physics.samples import Sample

_MOST_ROWS = 16


def _state(sample: Sample) -> str:
    """A soft-start waits for the first pulse, so without one it is "starting" for ever."""
    if not sample.frequency or any(sample.duties):
        return sample.state
    why = "a fault has stopped its channels" if sample.faulted else "every duty is 0"
    return f"{'on but ' * (sample.state == 'on')}dark, as {why}"


def one_chip(name: str, sample: Sample) -> Iterator[str]:
    yield f"{name}: {_state(sample)}, V_OUT {sample.vout:.1f} V, {sample.light:.2f} mA in all"
    for index, (duty, current) in enumerate(zip(sample.duties, sample.currents)):
        light = f"{duty:.3%} of {current:.1f} mA, phase {360 * sample.phases[index]:.0f} degrees"
        dark = "faulted" if index in sample.faulted else "dark"
        yield f"  channel {index}: {light if duty else dark}"


def chain(name: str, samples: Sequence[Sample]) -> Iterator[str]:
    """Chips are numbered from the host, and neighbours that are alike share an entry."""
    yield f"{len(samples)} x {name}: {sum(sample.light for sample in samples):.2f} mA in all"
    for state in dict.fromkeys(map(_state, samples)):
        yield f"  {state}: chip {_numbers([_state(sample) == state for sample in samples])}"
    failed = [n in sample.faulted for sample in samples for n in range(len(sample.duties))]
    if any(failed):
        yield f"  faulted: channel {_numbers(failed)}"
    yield "Each chip's duties, in percent:"
    entries = [f"  chip {span:>7}:{row}" for span, row in _runs([_row(one) for one in samples])]
    shown = entries[: 2 * _MOST_ROWS]
    half = len(shown) if len(shown) <= _MOST_ROWS else (len(shown) + 1) // 2
    for row in range(half):
        yield "".join(shown[row::half])
    if len(shown) < len(entries):
        yield "  The rest do not fit here: isl976xx run --plot draws them all."


def _row(sample: Sample) -> str:
    duties = enumerate(sample.duties)
    return "".join(" fault" if n in sample.faulted else f"{100 * duty:6.1f}" for n, duty in duties)


def _runs(values: Sequence[object]) -> Iterator[tuple[str, object]]:
    """Each run of equal values, as its places and the value."""
    for value, run in groupby(range(len(values)), values.__getitem__):
        first, *rest = run
        yield f"{first}-{rest[-1]}" if rest else str(first), value


def _numbers(chosen: Sequence[bool]) -> str:
    spans = [span for span, picked in _runs(chosen) if picked]
    return ", ".join(spans[:10]) + (" and more" if spans[10:] else "")
