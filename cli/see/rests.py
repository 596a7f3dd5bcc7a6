"""Telling a light that is at rest from one in the middle of a fade."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from isl976xx_mocks.physics.samples import Sample

BRIEF, LONG = 0.05, 1.0  # seconds: a light that lasts less is always moving, and more never is
SMALL_STEP = 0.05  # of the brightest channel's light


class _Spell(NamedTuple):
    lights: list[float]  # of each channel
    seconds: float
    samples: list[Sample]


def resting(history: list[Sample], end: float) -> list[Sample]:
    """The lit samples, but for those that last little longer than a small step beside them."""
    groups = [list(group) for _, group in groupby(history, lambda s: (s.duties, s.currents))]
    ends = [group[0].time for group in groups[1:]] + [end]
    spells = [
        _Spell(
            [d * c for d, c in zip(group[0].duties, group[0].currents)], end - group[0].time, group
        )
        for group, end in zip(groups, ends)
    ]
    small = SMALL_STEP * max((max(spell.lights) for spell in spells), default=0)
    found = []
    for n, spell in enumerate(spells):
        fading = any(
            0 < _step(spell, other) <= small and spell.seconds < 4 * other.seconds
            for other in spells[max(0, n - 1) : n + 2]
        )
        if any(spell.lights) and spell.seconds >= (LONG if fading else BRIEF):
            found += spell.samples
    return found


def _step(one: _Spell, other: _Spell) -> float:
    return max(abs(a - b) for a, b in zip(one.lights, other.lights))
