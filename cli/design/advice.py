"""Tries each remedy on the whole design, so that only those that work are offered."""

from __future__ import annotations

from collections.abc import Iterator

from .needs import Remedy
from .sheet import Problem, Sheet
from .steps import worked


def remedies(sheet: Sheet, problem: Problem, solved: tuple[str, ...] = ()) -> list[Remedy]:
    """The least change of each way that ends the problem, and leaves no obstacle.

    Where none is enough alone, one is joined with a remedy for what stands behind it.
    """
    solved = (*solved, problem.rule)
    # The remedy for a doubt need not also end an obstacle that has its own.
    known = sheet.obstacle.rule if sheet.obstacle and problem is not sheet.obstacle else None
    whole, partial = [], []
    for way in problem.ways:
        trials = []
        for remedy in way(sheet):
            trial = worked(Sheet(sheet.needs.changed(remedy.changes)))
            if trial.progress < sheet.progress or trial.has_any(solved):
                continue
            if not trial.obstacle or trial.obstacle.rule == known:
                whole.append(remedy)
                break
            trials.append((remedy, trial))
        if trials:
            partial.append(max(trials, key=lambda pair: pair[1].progress))
    if whole or problem is not sheet.obstacle:
        return whole
    for remedy, trial in partial:
        for joined in _joined(remedy, trial, solved):
            return [joined]
    # What is left has no remedy of ours, such as another option that is out of its range.
    beyond = [one for one, trial in partial if trial.refused and trial.progress > sheet.progress]
    return [remedy._replace(enough=False) for remedy in beyond[:1]]


def _joined(first: Remedy, trial: Sheet, solved: tuple[str, ...]) -> Iterator[Remedy]:
    assert trial.obstacle
    for second in remedies(trial, trial.obstacle, solved):
        overruled = first.changes.keys() == second.changes.keys()
        words = second.words if overruled else f"{first.words}, and {second.words}"
        yield Remedy(words, {**first.changes, **second.changes}, second.enough)


def worded(problem: Problem, offered: list[Remedy]) -> str:
    if not offered:
        return problem.text
    if len(offered) == 1 and offered[0].sentence:
        return f"{problem.text}: {offered[0].sentence.format(offered[0].options)}"
    phrases, verb = [], ""
    for remedy in offered:
        first, _, rest = remedy.words.partition(" ")
        phrases.append(rest if first == verb else remedy.words)
        verb = first
    options = ", or with ".join(remedy.options for remedy in offered)
    works = "It works" if offered[0].enough else "That limit is met"
    return f"{problem.text}. {works} with {options}, so {', or '.join(phrases)}"
