"""What the level generator needs to know of Helltaker: which drafts are levels, and which are appealing.

model/draft.py explains *draft*, *sketch* and *free* cell, and the members that the support class overrides.
"""

from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

from tileplan.errors import LevelError
from tileplan.games.grid_generator import GridGeneratorSupport, Sketch, make_blank_sketch, read_sketch
from tileplan.games.helltaker.palette import extend_legend
from tileplan.games.helltaker.reader import make_file_format, read_grid
from tileplan.games.helltaker.rules import HelltakerRules, HelltakerState
from tileplan.games.helltaker.scene import APPEARANCES
from tileplan.model.draft import WALL, Draft, GeneratorSpec, SearchProblem, score_up_to
from tileplan.model.game import INFINITE_COST, collect_added_things, map_to_game_signs
from tileplan.reading.text import Line


class HelltakerGeneratorSupport(GridGeneratorSupport):
    """The generator's support for Helltaker, on one grid."""

    required_things = ("hero", "demoness")
    additions: Sequence[tuple[tuple[str, ...], float]] = (
        ((WALL,), 8), (("block",), 8), (("mob",), 3), (("spikes",), 2), (("lowered",), 0.6),
        (("raised",), 0.6), (("key", "lock"), 1.5),
    )  # fmt: skip
    density = 0.6

    def __init__(self, sketch: Sketch, spec: GeneratorSpec) -> None:
        mod_things = collect_added_things(spec.added_signs) - APPEARANCES.keys()
        super().__init__(extend_legend(spec.added_signs), sketch, spec.signs, mod_things)
        self._counts_as = map_to_game_signs(spec.added_signs)
        self.additions = [
            *self.additions,
            *(((thing,), 3 / len(self.mod_things)) for thing in self.mod_things),
        ]

    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([title, str(cost), *(row.rstrip() for row in self.format_rows(draft)), ""])

    def make_search_problem(self, draft: Draft) -> SearchProblem | None:
        """Return the search problem, or None if the draft is not a valid level or has a needless key."""
        rows = self.format_rows(draft)
        # A row or an outer column of nothing but floor is blank in a file, so the reader would drop it.
        first_column = "".join(row[:1] for row in rows)
        last_column = "".join(row[self.width - 1 :] for row in rows)
        if not all(signs.strip() for signs in (*rows, first_column, last_column)):
            return None
        try:
            rules, start = read_grid([Line(0, row) for row in rows], self._counts_as)
        except LevelError:
            return None
        _, _, _, locks, _, _ = start
        # One key opens all locks. Reject a second key, or one without a lock, unless the designer wants it.
        if rules.keys and len(rules.keys) > max(self.count_required("key"), 1 if locks else 0):
            return None
        return SearchProblem(rules, start, _make_walking_bound(rules, locks))

    def score_appeal(self, problem: SearchProblem, states: Sequence[HelltakerState]) -> float:
        """Score a plan by its kicks, its steps away from the goal, its changes of direction and its revisits.

        Here a kick is any move that shifts a block, or shifts or kills a mob. A level also scores for having
        several kinds of pieces.
        """
        rules, moves = problem.rules, len(states) - 1
        assert isinstance(rules, HelltakerRules)
        _, blocks, mobs, locks, _, _ = states[0]
        _, _, _, _, ends_with_key, _ = states[-1]
        kickable = [(blocks, mobs) for _, blocks, mobs, _, _, _ in states]
        kicks = sum(before != after for before, after in pairwise(kickable))
        steps_away = sum(after > before for before, after in pairwise(map(problem.lower_bound, states)))
        path = [cell for cell, _ in groupby(hero for hero, _, _, _, _, _ in states)]
        turns = len(list(groupby(after - before for before, after in pairwise(path)))) - 1
        revisits = len(path) - len(set(path))
        kinds = sum(map(bool, (blocks, mobs, locks, rules.spikes, rules.all_traps)))
        appeal = (
            0.3 * score_up_to(kicks, moves / 3.5)
            + 0.2 * score_up_to(steps_away, moves / 6)
            + 0.25 * score_up_to(turns, moves / 3)
        )
        appeal += 0.15 * score_up_to(revisits, moves / 12) + 0.1 * score_up_to(kinds, 1 + moves / 10)
        # If the plan never fetches the key, the lock is no more than a wall.
        return 0.3 * appeal if locks and not ends_with_key else appeal

    def tidy(self, draft: Draft) -> Draft:
        """Wall up the free cells that are cut off from the hero or, if there is no key, that have a lock."""
        if ("key",) not in draft:
            free = set(self.grid.free)
            draft = tuple(
                (WALL,) if cell == ("lock",) and index in free else cell for index, cell in enumerate(draft)
            )
        return self.wall_off_unreachable(draft, "hero")


def _make_walking_bound(rules: HelltakerRules, locks: int) -> Callable[[HelltakerState], int]:
    """Return a lower bound that counts the steps to a win, ignoring blocks, mobs, spikes and traps.

    It is weaker than the bound in bounds.py, but quicker to set up for each draft.
    """
    with_key = without_key = _count_steps(rules, dict.fromkeys(rules.goals, 0), 0)
    if locks:
        # Without a key, the hero walks either to a key or to a goal, and passes no lock on the way.
        ends = {key: with_key[key] for key in rules.keys if key in with_key}
        ends |= {goal: 0 for goal in rules.goals if not locks >> goal & 1}
        without_key = _count_steps(rules, ends, locks)

    def compute_bound(state: HelltakerState) -> int:
        hero, _, _, _, has_key, _ = state
        return (with_key if has_key else without_key).get(hero, INFINITE_COST)

    return compute_bound


def _count_steps(rules: HelltakerRules, ends: dict[int, int], closed: int) -> dict[int, int]:
    """Return the fewest steps to a win from each cell, on a path that avoids the bit set `closed`.

    `ends` maps each cell on which the path may end to the number of steps from there to a win.
    """
    steps, queue, offsets = dict(ends), list(ends), tuple(rules.offsets.values())
    for cell in queue:
        for offset in offsets:
            neighbour = cell + offset
            is_open = neighbour in rules.floor and not closed >> neighbour & 1
            if is_open and steps[cell] + 1 < steps.get(neighbour, INFINITE_COST):
                steps[neighbour] = steps[cell] + 1
                queue.append(neighbour)
    return steps


def _choose_size(cost: int) -> tuple[int, int]:
    """Return the default width and height, including the walls, for a level of this least cost."""
    if cost < 25:
        return 8, 7
    if cost < 35:
        return 8, 8
    return 9, 8 + cost // 50


def make_generator_support(spec: GeneratorSpec) -> HelltakerGeneratorSupport:
    """Return the generator's support for the designer's sketch, or for an empty room if there is none."""
    if spec.sketch is None:
        sketch = make_blank_sketch(spec.size or _choose_size(spec.cost), "#")
    else:
        layout = make_file_format(map_to_game_signs(spec.added_signs)).layout
        assert layout is not None
        sketch = read_sketch(spec.sketch, layout, "#")
    return HelltakerGeneratorSupport(sketch, spec)
