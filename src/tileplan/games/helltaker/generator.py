"""Helltaker for the generator."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from tileplan.errors import LevelError
from tileplan.games.grid_generator import GridKit, blank_sketch, read_sketch
from tileplan.games.helltaker import GAME
from tileplan.games.helltaker.palette import LEGEND
from tileplan.games.helltaker.reader import read_grid
from tileplan.games.helltaker.rules import Helltaker, State
from tileplan.model.draft import WALL, Draft, GeneratorSpec, SearchProblem, score_up_to
from tileplan.model.game import INFINITE_COST
from tileplan.reading.text import Line


class HelltakerKit(GridKit):
    required_things = ("hero", "demoness")
    additions = (
        ((WALL,), 8), (("block",), 8), (("mob",), 3), (("spikes",), 2), (("lowered",), 0.6),
        (("raised",), 0.6), (("key", "lock"), 1.5),
    )  # fmt: skip
    density = 0.6

    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([title, str(cost), *(row.rstrip() for row in self.format_rows(draft)), ""])

    def make_search_problem(self, draft: Draft) -> SearchProblem | None:
        rows = self.format_rows(draft)
        # In a file, a row or an outer column of nothing but floor would be lost.
        edges = *rows, [row[0] for row in rows], [row[self.width - 1 :] for row in rows]
        if not all("".join(edge).strip() for edge in edges):
            return None
        try:
            rules, start = read_grid([Line(0, row) for row in rows])
        except LevelError:
            return None
        if len(rules.keys) > max(1, self.least("key")) or (
            rules.keys and not start[3] and not self.least("key")
        ):
            return None
        walks = _walks(rules, start[3])
        return SearchProblem(rules, start, lambda state: walks[state[4]].get(state[0], INFINITE_COST))

    def score_appeal(self, puzzle: SearchProblem, states: Sequence[State]) -> float:
        rules, steps, moves = puzzle.rules, list(pairwise(states)), len(states) - 1
        assert isinstance(rules, Helltaker)
        kicks = sum(before[1:3] != after[1:3] for before, after in steps)
        away = sum(puzzle.bound(after) > puzzle.bound(before) for before, after in steps)
        kinds = sum(map(bool, (*states[0][1:4], rules.spikes, any(rules.traps))))
        path = [cell for cell, _ in groupby(state[0] for state in states)]
        turns = len(list(groupby(after - before for before, after in pairwise(path)))) - 1
        appeal = (
            0.3 * score_up_to(kicks, moves / 3.5)
            + 0.2 * score_up_to(away, moves / 6)
            + 0.25 * score_up_to(turns, moves / 3)
        )
        appeal += 0.15 * score_up_to(len(path) - len(set(path)), moves / 12) + 0.1 * score_up_to(
            kinds, 1 + moves / 10
        )
        is_a_wall_in_disguise = states[0][3] and not states[-1][4]  # a lock, and the key is never fetched
        return appeal * (0.3 if is_a_wall_in_disguise else 1)

    def tidy(self, draft: Draft) -> Draft:
        if ("key",) not in draft:
            free = set(self.grid.free)
            draft = tuple(
                (WALL,) if cell == ("lock",) and at in free else cell for at, cell in enumerate(draft)
            )
        return self.walled_in(draft, "hero")


def _walks(rules: Helltaker, locks: int) -> tuple[dict[int, int], dict[int, int]]:
    """The steps to a win through an empty level, without a key and with one."""
    with_key = _spread(rules, dict.fromkeys(rules.goals, 0), 0)
    ends = {key: with_key[key] for key in rules.keys if key in with_key}
    ends |= {goal: 0 for goal in rules.goals if not locks >> goal & 1}
    return _spread(rules, ends, locks) if locks else with_key, with_key


def _spread(rules: Helltaker, steps: dict[int, int], closed: int) -> dict[int, int]:
    queue, offsets = list(steps), tuple(rules.offsets.values())
    for cell in queue:
        for beside in (cell + offset for offset in offsets):
            if (
                beside in rules.floor
                and not closed >> beside & 1
                and steps[cell] + 1 < steps.get(beside, INFINITE_COST)
            ):
                steps[beside] = steps[cell] + 1
                queue.append(beside)
    return steps


def make_generator_support(brief: GeneratorSpec) -> HelltakerKit:
    assert GAME.file_format and GAME.file_format.layout
    size = brief.size or (
        (8, 7) if brief.cost < 25 else (8, 8) if brief.cost < 35 else (9, 8 + brief.cost // 50)
    )
    sketch = (
        blank_sketch(size, "#")
        if brief.sketch is None
        else read_sketch(brief.sketch, GAME.file_format.layout, "#")
    )
    return HelltakerKit(LEGEND, sketch, brief.signs)
