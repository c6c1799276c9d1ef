"""Measure drafts by a game's quick rules."""

import math

from tileplan.generator.annealing import OVERSHOOT, Measure, Target
from tileplan.generator.survey import survey
from tileplan.model.kit import Draft, Kit, share

_SETTING_UP = 40  # as much work as so many states


def measure_quickly(kit: Kit, target: Target, draft: Draft) -> Measure:
    if (puzzle := kit.puzzle(draft)) is None:
        return Measure(work=_SETTING_UP // 4)
    cost, plans, states, route = survey(puzzle, target.cost + OVERSHOOT, kit.most_states)
    if not cost:
        return Measure(cost, plans, work=_SETTING_UP + states)
    appeal = 0.7 * kit.appeal(puzzle, route) + 0.3 * ways_to_go_wrong(states, cost)
    return Measure(cost, plans, appeal * share(cost, target.cost), _SETTING_UP + states)


def ways_to_go_wrong(states: float, cost: int) -> float:
    """From 0 to 1, by how many states look as promising as those of the plan."""
    return share(math.log2(max(1, states / (1 + cost))), math.log2(1 + cost) * 1.1)
