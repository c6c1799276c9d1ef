"""Drafts of levels, and the interface through which the generator learns about a game.

A *thing* is anything that can be on a cell, such as ``"wall"`` or ``"box"``. A *draft* lists the things on
each cell of a grid. The designer may have drawn some of the cells. The others are *free*, and only those may
be changed by the generator. It makes a random first draft, and improves it by small random changes.
A *sign* is a character in a level file's grid, and a *sketch* is a level file with free cells.

A game joins the generator by subclassing `GeneratorSupport`. The functions at the end of this file edit
drafts, and help such a subclass to score plans and to place goals.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from random import Random
from typing import Any, NamedTuple, TypeVar

from tileplan.model.game import AddedSign, Rules
from tileplan.model.scene import Point

Cell = tuple[str, ...]
"""The things on one cell, sorted. A cell without things is bare floor."""
Draft = tuple[Cell, ...]
"""The cells of a level, in the order of `DraftGrid.points`."""
Placement = tuple[str, int]
"""A thing, and the index of its cell in a draft."""

WALL = "wall"
FREE = "?"
"""The sign that marks a free cell in a sketch."""
Arrangement = TypeVar("Arrangement", bound=Hashable)

_MOST_GOAL_SEARCH_STATES = 6000


class GeneratorSpec(NamedTuple):
    """What the designer asks for. A game's ``make_generator_support`` turns it into a `GeneratorSupport`."""

    cost: int
    """The cost that the level's shortest plan should have."""
    size: tuple[int, int] | None = None
    signs: str = ""
    """The signs that must appear in the level, as ``--with`` gives them."""
    sketch: str | None = None
    """The text of a level that has free cells."""
    added_signs: Mapping[str, AddedSign] = {}
    """The signs that a mod adds, if the game has Python rules."""


class DraftGrid(NamedTuple):
    """The cells of a level, and what the designer has already put on them."""

    points: tuple[Point, ...]
    """The position of each cell."""
    drawn: Draft
    """The draft that has only what the designer drew."""
    free: tuple[int, ...]
    """The indices of the free cells."""
    title: str | None = None


class SearchProblem(NamedTuple):
    """A draft in the form that a search needs: its Python rules, its start state and a lower bound."""

    rules: Rules[Any]
    start: Any
    lower_bound: Callable[[Any], int]


class GeneratorSupport(ABC):
    """All that the generator must know to make levels of one game on one grid."""

    suffix = ".txt"
    """The suffix of the game's level files."""
    can_search_drafts = True
    """Whether `make_search_problem` and `score_appeal` are defined. For a user's own game they are not."""
    demanded_mod_things: frozenset[str] = frozenset()
    """The things of a mod that must be in the level, since the designer has drawn them or asked for them."""
    required_things: Sequence[str] = ()
    """The things that every level has once. They are moved, but never added or taken away."""
    additions: Sequence[tuple[tuple[str, ...], float]] = ()
    """Each group of things that is added together, such as a key and a lock, and its weight in the choice."""
    density = 0.3
    """A first draft gets at most this number of `additions` per empty free cell."""
    goal_placement_rate = 0.0
    """The probability that a change to a draft is followed by `place_goals`."""
    max_states = 4000
    """The generator gives up on a draft if solving it takes more states than this."""

    def __init__(self, grid: DraftGrid, signs: Sequence[str]) -> None:
        self.grid = grid
        self.required_signs = signs
        """The signs that must appear in the level. A sign that is listed twice must appear twice."""

    @abstractmethod
    def is_valid_cell(self, cell: Cell) -> bool:
        """Return whether these things can share a cell."""

    @abstractmethod
    def get_signs(self, cell: Cell) -> Sequence[str]:
        """Return the signs by which ``--with`` names the things on a cell."""

    @abstractmethod
    def get_things(self, sign: str) -> Cell:
        """Return the things that a sign of ``--with`` stands for."""

    @abstractmethod
    def format_rows(self, draft: Draft) -> Sequence[str]:
        """Return the lines of the level's file that follow its header. `format_level` builds on them."""

    @abstractmethod
    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        """Return the whole text of the level's file."""

    def make_search_problem(self, draft: Draft) -> SearchProblem | None:
        """Return the draft under the game's Python rules, or None if the draft is not a valid level."""
        raise NotImplementedError

    def score_appeal(self, problem: SearchProblem, states: Sequence[Any]) -> float:
        """Return a score from 0 to 1 for how interesting the plan through these states is.

        A plan is interesting if it moves the pieces about, and if it often leads away from the goal.
        """
        raise NotImplementedError

    def list_missing_things(self, draft: Draft, random: Random) -> list[str]:
        """Return what a first draft needs besides the `required_things`, such as a goal for each box."""
        return []

    def get_kind(self, thing: str) -> str:
        """Return a name that is the same for things that differ only in name, such as two helper robots."""
        return thing

    def vary_thing(self, thing: str, random: Random) -> str:
        """Return what a thing becomes when the generator moves it. In the game squares, it may turn."""
        return thing

    def add_implied_things(self, draft: Draft) -> Draft:
        """Return the draft with what each of a mod's things needs on its cell, such as an emitter's wall."""
        return draft

    def list_pieces(self, draft: Draft) -> Iterator[Sequence[Placement]]:
        """Yield the things that make up each `Piece`. The generator tries to remove the idle ones."""
        placements = [(thing, index) for thing, index in list_placements(draft) if thing != WALL]
        counts = Counter(thing for thing, _ in placements)
        for thing, index in placements:
            if thing not in self.required_things or counts[thing] > 1:
                yield [(thing, index)]

    def is_writable(self, draft: Draft) -> bool:
        """Return whether a level file can express every cell that the generator has changed."""
        changed = (cell for cell, drawn in zip(draft, self.grid.drawn, strict=True) if cell != drawn)
        return all(map(self.is_valid_cell, changed))

    def place_goals(self, draft: Draft, cost: int, plans: int, random: Random) -> tuple[Draft | None, int]:
        """Move the goals, aiming for a least cost of `cost` and at most `plans` shortest plans.

        Return the new draft, or None if no such cells were found, and the number of states searched.
        """
        return None, 0

    def tidy(self, draft: Draft) -> Draft:
        """Return a draft that plays the same and looks better, such as one with no unreachable floor."""
        return draft


def list_placements(draft: Draft) -> list[Placement]:
    """Return every thing in the draft, with the index of its cell."""
    return [(thing, index) for index, cell in enumerate(draft) for thing in cell]


def add_things(draft: Draft, placements: Sequence[Placement]) -> Draft:
    """Return the draft with each of these things added to its cell."""
    cells = list(draft)
    for thing, index in placements:
        cells[index] = tuple(sorted((*cells[index], thing)))
    return tuple(cells)


def remove_things(draft: Draft, placements: Sequence[Placement]) -> Draft:
    """Return the draft with each of these things taken off its cell."""
    cells = list(draft)
    for thing, index in placements:
        cells[index] = tuple(other for other in cells[index] if other != thing)
    return tuple(cells)


def score_up_to(count: float, enough: float) -> float:
    """Return a score that grows from 0 to 1 with the count, and stays at 1 once the count is `enough`."""
    return min(1.0, count / max(enough, 1))


def find_farthest_arrangements(
    rules: Rules[Any],
    start: Any,
    get_arrangement: Callable[[Any], Arrangement],
    is_allowed: Callable[[Arrangement], bool],
    max_cost: int,
    max_plans: int,
) -> tuple[list[Arrangement], int]:
    """Return the arrangements that take the most moves to reach, and the number of states searched.

    An arrangement is the part of a state that goals can ask for, such as the cells of the boxes. A game puts
    its goals on one of the results, to get a level whose least cost is `max_cost` or as close as can be.

    This is a breadth-first search that counts shortest paths, so every move must cost 1. It considers only
    the arrangements that are allowed, and that at most `max_plans` shortest paths lead to.
    """
    layer = {start: 1}  # the states at the current depth, each with its number of shortest paths
    seen_states, seen_arrangements = {start}, {get_arrangement(start)}
    deepest: list[Arrangement] = []
    for _ in range(max_cost):
        next_layer: dict[Any, int] = {}
        for state, paths in layer.items():
            for _, successor, _ in rules.successors(state):
                if successor not in seen_states:
                    next_layer[successor] = next_layer.get(successor, 0) + paths
        layer = next_layer
        new_arrangements: Counter[Arrangement] = Counter()
        for state, paths in layer.items():
            if (arrangement := get_arrangement(state)) not in seen_arrangements:
                new_arrangements[arrangement] += paths
        usable = [each for each, paths in new_arrangements.items() if paths <= max_plans and is_allowed(each)]
        deepest = usable or deepest
        seen_states.update(layer)
        seen_arrangements.update(new_arrangements)
        if not layer or len(seen_states) > _MOST_GOAL_SEARCH_STATES:
            break
    return deepest, len(seen_states)
