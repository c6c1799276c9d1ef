"""Game About Squares for the generator."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from random import Random

from tileplan.errors import LevelError, UsageError
from tileplan.games.aiming import farthest
from tileplan.games.squares.bounds import lower_bound
from tileplan.games.squares.reader import read
from tileplan.games.squares.rules import Squares, State
from tileplan.games.squares.things import ARROW, GOAL, SQUARE, canvas_of, lines_for, parts_of, thing_of
from tileplan.model.game import POINTERS
from tileplan.model.kit import (
    Brief,
    Canvas,
    Cell,
    Draft,
    Kit,
    Puzzle,
    Spot,
    share,
    spots_in,
    with_added,
    without,
)
from tileplan.printable import quote
from tileplan.reading.text import Line

_COLOURS = ("red", "blue", "green", "orange")


class SquaresKit(Kit):
    additions = tuple(((thing_of(ARROW, pointer),), 1.0) for pointer in POINTERS.values())
    crowding = 0.35
    aiming = 0.7

    def fits(self, cell: Cell) -> bool:
        kinds = {parts_of(thing)[0] for thing in cell}
        # An arrow under a goal is hard to see.
        return len(kinds) == len(cell) and kinds <= {ARROW, GOAL, SQUARE} and not kinds >= {ARROW, GOAL}

    def signs_on(self, cell: Cell) -> Sequence[str]:
        return [name for kind, name, _ in map(parts_of, cell) if kind != GOAL]

    def things_for(self, sign: str) -> Cell:
        return (thing_of(ARROW, sign) if sign in POINTERS.values() else thing_of(SQUARE, sign, ">"),)

    def lacking(self, draft: Draft, random: Random) -> list[str]:
        squares, goals = (list(_named(draft, kind)) for kind in (SQUARE, GOAL))
        colours = list(dict.fromkeys([*squares, *goals, *_COLOURS]))
        colours = colours[: max(len({*squares, *goals}), random.choice((1, 2, 2, 2, 3, 3, 3, 3)))]
        pointers = list(POINTERS.values())
        return [
            *(
                thing_of(SQUARE, colour, random.choice(pointers))
                for colour in colours
                if colour not in squares
            ),
            *(thing_of(GOAL, colour) for colour in colours if colour not in goals),
        ]

    def turned(self, thing: str, random: Random) -> str:
        kind, name, _ = parts_of(thing)
        is_turned = kind == SQUARE and random.random() < 0.5
        return thing_of(kind, name, random.choice(list(POINTERS.values()))) if is_turned else thing

    def pieces(self, draft: Draft) -> Iterator[Sequence[Spot]]:
        goals = _named(draft, GOAL)
        for spot in spots_in(draft):
            kind, name, _ = parts_of(spot[0])
            if kind != GOAL:
                yield [spot, goals[name]] if kind == SQUARE and name in goals else [spot]

    def picture(self, draft: Draft) -> Sequence[str]:
        return lines_for((thing, self.canvas.points[index]) for thing, index in spots_in(draft))

    def text(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([f"// {title}", *self.picture(draft), ""])

    def puzzle(self, draft: Draft) -> Puzzle | None:
        try:
            rules, start, *_ = read([Line(0, line) for line in self.picture(draft)] or [Line(0, "//")])
        except LevelError:
            return None
        return Puzzle(rules, start, lower_bound(rules, start))

    def aimed(self, draft: Draft, cost: int, plans: int, random: Random) -> tuple[Draft | None, int]:
        if (puzzle := self.puzzle(draft)) is None or not isinstance(rules := puzzle.rules, Squares):
            return None, 0
        fixed = _named(self.canvas.drawn, GOAL)
        bare = without(draft, [spot for name, spot in _named(draft, GOAL).items() if name not in fixed])
        places = {
            rules.cell(point): index
            for index, point in enumerate(self.canvas.points)
            if point[0] in rules.columns
        }
        vacant = {
            index
            for index in self.canvas.free
            if self.fits(tuple(sorted((*bare[index], thing_of(GOAL, "")))))
        }
        choices = [{fixed[name][1]} if name in fixed else vacant for name in rules.colours]

        def is_allowed(cells: tuple[int, ...]) -> bool:
            return all(places.get(cell) in allowed for cell, allowed in zip(cells, choices, strict=True))

        found, work = farthest(rules, puzzle.start, lambda state: state[0], is_allowed, cost, plans)
        if not found:
            return None, work
        homes = zip(rules.colours, random.choice(found), strict=True)
        return with_added(
            bare, [(thing_of(GOAL, name), places[cell]) for name, cell in homes if name not in fixed]
        ), work

    def appeal(self, puzzle: Puzzle, states: Sequence[State]) -> float:
        rules, moves = puzzle.rules, len(states) - 1
        assert isinstance(rules, Squares)

        def gap(state: State) -> int:
            pairs = (
                (rules.position(cell), goal) for cell, goal in zip(state[0], rules.goals, strict=True) if goal
            )
            return sum(abs(x - goal_x) + abs(y - goal_y) for (x, y), (goal_x, goal_y) in pairs)

        steps = list(pairwise(states))
        pushes = sum(
            sum(a != b for a, b in zip(before[0], after[0], strict=True)) > 1 for before, after in steps
        )
        away = sum(gap(after) > gap(before) for before, after in steps)
        appeal = 0.35 * share(pushes, moves / 3) + 0.3 * share(away, moves / 3.5) + 0.15 * all(rules.goals)
        return appeal + 0.2 * share(len(rules.colours) - 1, min(moves / 6, 2))


def _named(draft: Draft, kind: str) -> dict[str, Spot]:
    return {parts_of(spot[0])[1]: spot for spot in spots_in(draft) if spot[0].startswith(kind)}


def kit(brief: Brief) -> SquaresKit:
    wanted = re.findall(
        r"[^\W\d_]{2,}|[^\s,]", re.sub(r"\bv+\b", lambda run: " ".join(run[0]), brief.signs.lower())
    )
    for sign in wanted:
        if len(sign) == 1 and sign not in POINTERS.values():
            raise UsageError(f"{quote(sign)} is no sign of this game; choose from ^ v < > and colours' names")
    if brief.sketch is not None:
        return SquaresKit(canvas_of(brief.sketch), wanted)
    width, height = brief.size or ((4, 4) if brief.cost < 25 else (5, 5))
    points = tuple((x, y) for y in range(height) for x in range(width))
    return SquaresKit(Canvas(points, ((),) * len(points), tuple(range(len(points)))), wanted)
