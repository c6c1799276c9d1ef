"""Game About Squares for the generator. A thing is written as its line of the file, without the place."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from random import Random

from tileplan.errors import LevelError, UsageError
from tileplan.games.aiming import farthest
from tileplan.games.squares.bounds import lower_bound
from tileplan.games.squares.reader import read, things_in
from tileplan.games.squares.rules import Point, Squares, State
from tileplan.model.kit import (
    FREE,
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
from tileplan.reading.text import Line, split_lines

_POINTERS = {"u": "^", "d": "v", "l": "<", "r": ">"}
_COLOURS = ("red", "blue", "green", "orange")
_ARROW, _GOAL, _SQUARE = "arrow", "goal", "square"


def _thing(kind: str, name: str, pointer: str = "") -> str:
    return f"{kind}\n{name}\n{pointer}"


def _parts(thing: str) -> list[str]:
    return thing.split("\n")


class SquaresKit(Kit):
    additions = tuple(((_thing(_ARROW, pointer),), 1.0) for pointer in _POINTERS.values())
    crowding = 0.35
    aiming = 0.7

    def fits(self, cell: Cell) -> bool:
        kinds = {_parts(thing)[0] for thing in cell}
        # An arrow under a goal is hard to see.
        return len(kinds) == len(cell) and kinds <= {_ARROW, _GOAL, _SQUARE} and not kinds >= {_ARROW, _GOAL}

    def signs_on(self, cell: Cell) -> Sequence[str]:
        return [name for kind, name, _ in map(_parts, cell) if kind != _GOAL]

    def things_for(self, sign: str) -> Cell:
        return (_thing(_ARROW, sign) if sign in _POINTERS.values() else _thing(_SQUARE, sign, ">"),)

    def lacking(self, draft: Draft, random: Random) -> list[str]:
        squares, goals = (list(_named(draft, kind)) for kind in (_SQUARE, _GOAL))
        colours = list(dict.fromkeys([*squares, *goals, *_COLOURS]))
        colours = colours[: max(len({*squares, *goals}), random.choice((1, 2, 2, 2, 3, 3, 3, 3)))]
        pointers = list(_POINTERS.values())
        return [
            *(
                _thing(_SQUARE, colour, random.choice(pointers))
                for colour in colours
                if colour not in squares
            ),
            *(_thing(_GOAL, colour) for colour in colours if colour not in goals),
        ]

    def turned(self, thing: str, random: Random) -> str:
        kind, name, _ = _parts(thing)
        is_turned = kind == _SQUARE and random.random() < 0.5
        return _thing(kind, name, random.choice(list(_POINTERS.values()))) if is_turned else thing

    def pieces(self, draft: Draft) -> Iterator[Sequence[Spot]]:
        goals = _named(draft, _GOAL)
        for spot in spots_in(draft):
            kind, name, _ = _parts(spot[0])
            if kind != _GOAL:
                yield [spot, goals[name]] if kind == _SQUARE and name in goals else [spot]

    def picture(self, draft: Draft) -> Sequence[str]:
        order = sorted((_parts(thing), self.canvas.points[index]) for thing, index in spots_in(draft))
        order.sort(key=lambda each: (_SQUARE, _GOAL, _ARROW).index(each[0][0]))
        return [
            f"{name if kind == _ARROW else name.capitalize()}:{x},{y} {pointer}".rstrip()
            for (kind, name, pointer), (x, y) in order
        ]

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
        fixed = _named(self.canvas.drawn, _GOAL)
        bare = without(draft, [spot for name, spot in _named(draft, _GOAL).items() if name not in fixed])
        places = {
            rules.cell(point): index
            for index, point in enumerate(self.canvas.points)
            if point[0] in rules.columns
        }
        vacant = {
            index for index in self.canvas.free if self.fits(tuple(sorted((*bare[index], _thing(_GOAL, "")))))
        }
        choices = [{fixed[name][1]} if name in fixed else vacant for name in rules.colours]

        def is_allowed(cells: tuple[int, ...]) -> bool:
            return all(places.get(cell) in allowed for cell, allowed in zip(cells, choices, strict=True))

        found, work = farthest(rules, puzzle.start, lambda state: state[0], is_allowed, cost, plans)
        if not found:
            return None, work
        homes = zip(rules.colours, random.choice(found), strict=True)
        return with_added(
            bare, [(_thing(_GOAL, name), places[cell]) for name, cell in homes if name not in fixed]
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
    return {_parts(spot[0])[1]: spot for spot in spots_in(draft) if spot[0].startswith(kind)}


def _canvas_of(sketch: str) -> Canvas:
    cells: dict[Point, list[str]] = {}
    for line, name, at, facing in things_in(lines := split_lines(sketch)):
        if facing and name in (FREE, *_POINTERS.values()):
            raise line.error(f"the line for {quote(name)} ends after its cell")
        if name in _POINTERS.values():
            thing = _thing(_ARROW, name)
        elif facing:
            thing = _thing(_SQUARE, name, _POINTERS[facing])
        else:
            thing = FREE if name == FREE else _thing(_GOAL, name)
        cells.setdefault(at, []).append(thing)
    # A cell that has things drawn on it is kept, even if it is marked too.
    free = tuple(index for index, things in enumerate(cells.values()) if set(things) == {FREE})
    drawn = tuple(tuple(sorted(set(things) - {FREE})) for things in cells.values())
    comments = (line.text.strip() for line in lines[:1] if line.text.lstrip().startswith("//"))
    return Canvas(tuple(cells), drawn, free, next(comments, "").lstrip("/ ") or None)


def kit(brief: Brief) -> SquaresKit:
    wanted = re.findall(
        r"[^\W\d_]{2,}|[^\s,]", re.sub(r"\bv+\b", lambda run: " ".join(run[0]), brief.signs.lower())
    )
    for sign in wanted:
        if len(sign) == 1 and sign not in _POINTERS.values():
            raise UsageError(f"{quote(sign)} is no sign of this game; choose from ^ v < > and colours' names")
    if brief.sketch is not None:
        return SquaresKit(_canvas_of(brief.sketch), wanted)
    width, height = brief.size or ((4, 4) if brief.cost < 25 else (5, 5))
    points = tuple((x, y) for y in range(height) for x in range(width))
    return SquaresKit(Canvas(points, ((),) * len(points), tuple(range(len(points)))), wanted)
