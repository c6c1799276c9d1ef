"""Game About Squares for the generator."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from random import Random

from tileplan.errors import LevelError, UsageError
from tileplan.games.distances import farthest
from tileplan.games.squares.bounds import make_lower_bound
from tileplan.games.squares.reader import read_level, things_in
from tileplan.games.squares.rules import Squares, State
from tileplan.model.draft import (
    FREE,
    Cell,
    Draft,
    DraftGrid,
    GeneratorSpec,
    GeneratorSupport,
    Placement,
    SearchProblem,
    add_things,
    list_placements,
    remove_things,
    score_up_to,
)
from tileplan.model.game import POINTERS
from tileplan.model.scene import Point
from tileplan.printable import quote
from tileplan.reading.text import Line, split_lines

ARROW, GOAL, SQUARE = "arrow", "goal", "square"

_COLOURS = ("red", "blue", "green", "orange")


def thing_of(kind: str, name: str, pointer: str = "") -> str:
    return f"{kind}\n{name}\n{pointer}"


def parts_of(thing: str) -> list[str]:
    return thing.split("\n")


def lines_for(placed: Iterable[tuple[str, Point]]) -> list[str]:
    order = sorted((parts_of(thing), point) for thing, point in placed)
    order.sort(key=lambda each: (SQUARE, GOAL, ARROW).index(each[0][0]))
    return [
        f"{name if kind == ARROW else name.capitalize()}:{x},{y} {pointer}".rstrip()
        for (kind, name, pointer), (x, y) in order
    ]


def canvas_of(sketch: str) -> DraftGrid:
    cells: dict[Point, list[str]] = {}
    for line, name, at, facing in things_in(lines := split_lines(sketch)):
        if facing and name in (FREE, *POINTERS.values()):
            raise line.error(f"the line for {quote(name)} ends after its cell")
        if name in POINTERS.values():
            thing = thing_of(ARROW, name)
        elif facing:
            thing = thing_of(SQUARE, name, POINTERS[facing])
        else:
            thing = FREE if name == FREE else thing_of(GOAL, name)
        cells.setdefault(at, []).append(thing)
    # A cell that has things drawn on it is kept, even if it is marked too.
    free = tuple(index for index, things in enumerate(cells.values()) if set(things) == {FREE})
    drawn = tuple(tuple(sorted(set(things) - {FREE})) for things in cells.values())
    comments = (line.text.strip() for line in lines[:1] if line.text.lstrip().startswith("//"))
    return DraftGrid(tuple(cells), drawn, free, next(comments, "").lstrip("/ ") or None)


class SquaresKit(GeneratorSupport):
    additions = tuple(((thing_of(ARROW, pointer),), 1.0) for pointer in POINTERS.values())
    density = 0.35
    goal_placement_rate = 0.7

    def fits(self, cell: Cell) -> bool:
        kinds = {parts_of(thing)[0] for thing in cell}
        # An arrow under a goal is hard to see.
        return len(kinds) == len(cell) and kinds <= {ARROW, GOAL, SQUARE} and not kinds >= {ARROW, GOAL}

    def get_signs(self, cell: Cell) -> Sequence[str]:
        return [name for kind, name, _ in map(parts_of, cell) if kind != GOAL]

    def get_things(self, sign: str) -> Cell:
        return (thing_of(ARROW, sign) if sign in POINTERS.values() else thing_of(SQUARE, sign, ">"),)

    def list_missing_things(self, draft: Draft, random: Random) -> list[str]:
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

    def vary_thing(self, thing: str, random: Random) -> str:
        kind, name, _ = parts_of(thing)
        is_turned = kind == SQUARE and random.random() < 0.5
        return thing_of(kind, name, random.choice(list(POINTERS.values()))) if is_turned else thing

    def list_pieces(self, draft: Draft) -> Iterator[Sequence[Placement]]:
        goals = _named(draft, GOAL)
        for spot in list_placements(draft):
            kind, name, _ = parts_of(spot[0])
            if kind != GOAL:
                yield [spot, goals[name]] if kind == SQUARE and name in goals else [spot]

    def format_rows(self, draft: Draft) -> Sequence[str]:
        return lines_for((thing, self.grid.points[index]) for thing, index in list_placements(draft))

    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([f"// {title}", *self.format_rows(draft), ""])

    def make_search_problem(self, draft: Draft) -> SearchProblem | None:
        try:
            rules, start, *_ = read_level(
                [Line(0, line) for line in self.format_rows(draft)] or [Line(0, "//")]
            )
        except LevelError:
            return None
        return SearchProblem(rules, start, make_lower_bound(rules, start))

    def place_goals(self, draft: Draft, cost: int, plans: int, random: Random) -> tuple[Draft | None, int]:
        if (puzzle := self.make_search_problem(draft)) is None or not isinstance(
            rules := puzzle.rules, Squares
        ):
            return None, 0
        fixed = _named(self.grid.drawn, GOAL)
        bare = remove_things(draft, [spot for name, spot in _named(draft, GOAL).items() if name not in fixed])
        places = {
            rules.cell(point): index
            for index, point in enumerate(self.grid.points)
            if point[0] in rules.columns
        }
        vacant = {
            index for index in self.grid.free if self.fits(tuple(sorted((*bare[index], thing_of(GOAL, "")))))
        }
        choices = [{fixed[name][1]} if name in fixed else vacant for name in rules.colours]

        def is_allowed(cells: tuple[int, ...]) -> bool:
            return all(places.get(cell) in allowed for cell, allowed in zip(cells, choices, strict=True))

        found, work = farthest(rules, puzzle.start, lambda state: state[0], is_allowed, cost, plans)
        if not found:
            return None, work
        homes = zip(rules.colours, random.choice(found), strict=True)
        return add_things(
            bare, [(thing_of(GOAL, name), places[cell]) for name, cell in homes if name not in fixed]
        ), work

    def score_appeal(self, puzzle: SearchProblem, states: Sequence[State]) -> float:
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
        appeal = (
            0.35 * score_up_to(pushes, moves / 3)
            + 0.3 * score_up_to(away, moves / 3.5)
            + 0.15 * all(rules.goals)
        )
        return appeal + 0.2 * score_up_to(len(rules.colours) - 1, min(moves / 6, 2))


def _named(draft: Draft, kind: str) -> dict[str, Placement]:
    return {parts_of(spot[0])[1]: spot for spot in list_placements(draft) if spot[0].startswith(kind)}


def make_generator_support(brief: GeneratorSpec) -> SquaresKit:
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
    return SquaresKit(DraftGrid(points, ((),) * len(points), tuple(range(len(points)))), wanted)
