"""What the level generator needs to know of Game About Squares, and how a draft stores the game's things.

Read model/draft.py first. It defines *thing*, *draft*, *sketch* and *free*, and documents the attributes and
methods that `SquaresGeneratorSupport` overrides. A *pointer* is one of ``^ v < >``. A *sign* is here what
``--with`` can ask for: a pointer for an arrow, or a colour for a square.

A thing is one string of three fields, which are separated by line breaks. The level editor saves these
strings in the user's browser, so do not change their format.

    kind      name          pointer
    square    its colour    the way that it faces
    goal      its colour    empty
    arrow     its pointer   empty

The editor's palette shares the functions that encode, read and write these things.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from random import Random

from tileplan.errors import LevelError, UsageError
from tileplan.games.squares.bounds import make_lower_bound
from tileplan.games.squares.reader import read_entries, read_level
from tileplan.games.squares.rules import SquaresRules, SquaresState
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
    find_farthest_arrangements,
    list_placements,
    remove_things,
    score_up_to,
)
from tileplan.model.game import POINTERS
from tileplan.model.scene import Point
from tileplan.printable import quote
from tileplan.reading.split import make_list_section
from tileplan.reading.text import Line, split_lines

ARROW, GOAL, SQUARE = "arrow", "goal", "square"

_DEFAULT_COLOURS = ("red", "blue", "green", "orange")


def encode_thing(kind: str, name: str, pointer: str = "") -> str:
    """Return the string for a square, a goal or an arrow."""
    return f"{kind}\n{name}\n{pointer}"


def decode_thing(thing: str) -> list[str]:
    """Return the kind, the name and the pointer of a thing."""
    return thing.split("\n")


def decode_kind(thing: str) -> str:
    """Return the kind of a thing. For `FREE`, the mark of a free cell, return `FREE` itself."""
    kind, _, _ = thing.partition("\n")
    return kind


def format_things(things: Iterable[tuple[str, Point]]) -> list[str]:
    """Return a line of a level file for each thing: first the squares, then the goals, then the arrows."""
    lines: dict[str, list[str]] = {SQUARE: [], GOAL: [], ARROW: []}
    for (kind, name, pointer), (x, y) in sorted((decode_thing(thing), point) for thing, point in things):
        label = name if kind == ARROW else name.capitalize()
        lines[kind].append(f"{label}:{x},{y} {pointer}".rstrip())
    return lines[SQUARE] + lines[GOAL] + lines[ARROW]


def read_draft_grid(sketch: str) -> DraftGrid:
    """Return a cell for each point that occurs in a sketch. A line such as ``?:1,2`` marks a free cell.

    If the first line is a comment, it gives the title.
    """
    lines = split_lines(sketch)
    cells: dict[Point, list[str]] = {}
    for line, name, point, facing in read_entries(lines):
        if facing and name in (FREE, *POINTERS.values()):
            raise line.make_error(f"the line for {quote(name)} ends after its cell")
        if name in POINTERS.values():
            thing = encode_thing(ARROW, name)
        elif facing:
            thing = encode_thing(SQUARE, name, POINTERS[facing])
        else:
            thing = FREE if name == FREE else encode_thing(GOAL, name)
        cells.setdefault(point, []).append(thing)
    # A cell that has things drawn on it is not free, even if it is marked as free too.
    free = tuple(index for index, things in enumerate(cells.values()) if set(things) == {FREE})
    drawn = tuple(tuple(sorted(set(things) - {FREE})) for things in cells.values())
    return DraftGrid(tuple(cells), drawn, free, make_list_section(None, lines).title if lines else None)


class SquaresGeneratorSupport(GeneratorSupport):
    """The generator's support for Game About Squares, on one set of cells."""

    additions = tuple(((encode_thing(ARROW, pointer),), 1.0) for pointer in POINTERS.values())
    density = 0.35
    goal_placement_rate = 0.7

    def is_valid_cell(self, cell: Cell) -> bool:
        """Return whether the cell has at most one thing of each kind, and not both an arrow and a goal."""
        kinds = set(map(decode_kind, cell))
        # An arrow under a goal would be legal, but it is hard to see.
        return len(kinds) == len(cell) and kinds <= {ARROW, GOAL, SQUARE} and not kinds >= {ARROW, GOAL}

    def get_signs(self, cell: Cell) -> Sequence[str]:
        return [name for kind, name, _ in map(decode_thing, cell) if kind != GOAL]

    def get_things(self, sign: str) -> Cell:
        return (encode_thing(ARROW, sign) if sign in POINTERS.values() else encode_thing(SQUARE, sign, ">"),)

    def list_missing_things(self, draft: Draft, random: Random) -> list[str]:
        """Return the squares and goals to add, so that each colour has both.

        A number from 1 to 3 is chosen at random. If the draft has fewer colours than that, some are added.
        """
        squares, goals = _find_by_colour(draft, SQUARE), _find_by_colour(draft, GOAL)
        count = max(len({*squares, *goals}), random.choice((1, 2, 2, 2, 3, 3, 3, 3)))
        colours = list(dict.fromkeys([*squares, *goals, *_DEFAULT_COLOURS]))[:count]
        pointers = list(POINTERS.values())
        new_squares = [
            encode_thing(SQUARE, colour, random.choice(pointers))
            for colour in colours
            if colour not in squares
        ]
        return new_squares + [encode_thing(GOAL, colour) for colour in colours if colour not in goals]

    def vary_thing(self, thing: str, random: Random) -> str:
        """Turn a square to a random direction half of the time, and leave other things as they are."""
        kind, name, _ = decode_thing(thing)
        if kind == SQUARE and random.random() < 0.5:
            return encode_thing(kind, name, random.choice(list(POINTERS.values())))
        return thing

    def list_pieces(self, draft: Draft) -> Iterator[Sequence[Placement]]:
        """Yield each arrow, and each square together with its goal."""
        goals = _find_by_colour(draft, GOAL)
        for thing, index in list_placements(draft):
            kind, name, _ = decode_thing(thing)
            if kind == SQUARE and name in goals:
                yield [(thing, index), goals[name]]
            elif kind != GOAL:
                yield [(thing, index)]

    def format_rows(self, draft: Draft) -> Sequence[str]:
        return format_things((thing, self.grid.points[index]) for thing, index in list_placements(draft))

    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([f"// {title}", *self.format_rows(draft), ""])

    def make_search_problem(self, draft: Draft) -> SearchProblem | None:
        if not (lines := [Line(0, row) for row in self.format_rows(draft)]):
            return None
        try:
            rules, start, *_ = read_level(lines)
        except LevelError:
            return None
        return SearchProblem(rules, start, make_lower_bound(rules, start))

    def place_goals(self, draft: Draft, cost: int, plans: int, random: Random) -> tuple[Draft | None, int]:
        if (problem := self.make_search_problem(draft)) is None:
            return None, 0
        rules = problem.rules
        assert isinstance(rules, SquaresRules)
        # The goals that the designer has drawn stay where they are, and all others are placed anew.
        drawn_goals = {colour: index for colour, (_, index) in _find_by_colour(self.grid.drawn, GOAL).items()}
        old_goals = [
            goal for colour, goal in _find_by_colour(draft, GOAL).items() if colour not in drawn_goals
        ]
        without_goals = remove_things(draft, old_goals)
        # The rules and the draft number cells differently. An x off the board would wrap into another row.
        index_by_cell = {
            rules.get_cell((x, y)): index
            for index, (x, y) in enumerate(self.grid.points)
            if x in rules.columns
        }
        any_goal = encode_thing(GOAL, "")
        vacant = {index for index in self.grid.free if self.is_valid_cell((*without_goals[index], any_goal))}
        allowed = [{drawn_goals[colour]} if colour in drawn_goals else vacant for colour in rules.colours]

        def get_cells(state: SquaresState) -> tuple[int, ...]:
            cells, _ = state
            return cells

        def can_be_goals(cells: tuple[int, ...]) -> bool:
            """Return whether each square stands on a cell where its goal is allowed."""
            return all(
                index_by_cell.get(cell) in indices for cell, indices in zip(cells, allowed, strict=True)
            )

        candidates, states_visited = find_farthest_arrangements(
            rules, problem.start, get_cells, can_be_goals, cost, plans
        )
        if not candidates:
            return None, states_visited
        new_goals = [
            (encode_thing(GOAL, colour), index_by_cell[cell])
            for colour, cell in zip(rules.colours, random.choice(candidates), strict=True)
            if colour not in drawn_goals
        ]
        return add_things(without_goals, new_goals), states_visited

    def score_appeal(self, problem: SearchProblem, states: Sequence[SquaresState]) -> float:
        """Score how interesting a plan is, by its pushes and by the clicks that lead away from the goals.

        The score is higher if every square has a goal, and if there are several squares.
        """
        rules, moves = problem.rules, len(states) - 1
        assert isinstance(rules, SquaresRules)

        def sum_goal_distances(cells: tuple[int, ...]) -> int:
            pairs = zip(cells, rules.goals, strict=True)
            points = ((rules.get_point(cell), goal) for cell, goal in pairs if goal)
            return sum(abs(x - goal_x) + abs(y - goal_y) for (x, y), (goal_x, goal_y) in points)

        def count_moved_squares(before: tuple[int, ...], after: tuple[int, ...]) -> int:
            return sum(old != new for old, new in zip(before, after, strict=True))

        positions = [cells for cells, _ in states]
        pushes = sum(count_moved_squares(before, after) > 1 for before, after in pairwise(positions))
        clicks_away = sum(after > before for before, after in pairwise(map(sum_goal_distances, positions)))
        return (
            0.35 * score_up_to(pushes, moves / 3)
            + 0.3 * score_up_to(clicks_away, moves / 3.5)
            + (0.15 if all(rules.goals) else 0)
            + 0.2 * score_up_to(len(rules.colours) - 1, min(moves / 6, 2))
        )


def _find_by_colour(draft: Draft, kind: str) -> dict[str, Placement]:
    """Return the draft's squares or its goals, by their colours."""
    placements = {}
    for thing, index in list_placements(draft):
        if thing.startswith(kind):
            _, colour, _ = decode_thing(thing)
            placements[colour] = thing, index
    return placements


def _split_wanted_signs(text: str) -> list[str]:
    """Return the colours and the pointers in the value of ``--with``, or raise UsageError.

    ``Red,>>vv`` gives ``red``, ``>``, ``>``, ``v`` and ``v``. Any other lone character is refused.
    """
    # A run of v's means several arrows, and is not the name of a colour.
    text = re.sub(r"\bv+\b", lambda run: " ".join(run.group()), text.lower())
    signs = re.findall(r"[^\W\d_]{2,}|[^\s,]", text)  # a word of two or more letters, or one character
    for sign in signs:
        if len(sign) == 1 and sign not in POINTERS.values():
            raise UsageError(f"{quote(sign)} is no sign of this game; choose from ^ v < > and colours' names")
    return signs


def make_generator_support(spec: GeneratorSpec) -> SquaresGeneratorSupport:
    """Return the generator's support for the designer's sketch, or for an empty grid if there is none."""
    wanted_signs = _split_wanted_signs(spec.signs)
    if spec.sketch is not None:
        return SquaresGeneratorSupport(read_draft_grid(spec.sketch), wanted_signs)
    default_size = (4, 4) if spec.cost < 25 else (5, 5)
    width, height = spec.size or default_size
    points = tuple((x, y) for y in range(height) for x in range(width))
    empty_cells = tuple(() for _ in points)
    return SquaresGeneratorSupport(DraftGrid(points, empty_cells, tuple(range(len(points)))), wanted_signs)
