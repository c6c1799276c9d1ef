"""A plan as a short numbered list: a line for each run of like moves, with what happens on the way."""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby, pairwise
from typing import Any

from tileplan.model.game import Rules
from tileplan.model.replay import Step
from tileplan.model.scene import Run
from tileplan.printable import printable


def walkthrough(rules: Rules[Any], steps: Iterable[Step]) -> tuple[Run, ...]:
    """`steps` begin with the start."""
    gists = (rules.gist(before.state, step.action, step.state) for before, step in pairwise(steps))
    runs: list[Run] = []
    for move, group in groupby(gists, key=lambda gist: gist.move):
        alike = list(group)
        events = Counter(event for gist in alike for event in gist.events)
        text = ", ".join(_times(*each) for each in ((move, len(alike)), *events.items()))
        start = runs[-1].end if runs else 0
        runs.append(Run(len(runs) + 1, printable(text), start, start + len(alike)))
    return tuple(runs)


def _times(text: str, times: int) -> str:
    return text if times == 1 else f"{text} twice" if times == 2 else f"{text} {times} times"
