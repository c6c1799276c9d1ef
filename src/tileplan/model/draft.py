"""What the generator must know of a game: the things that go on cells, and what makes a level good."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

from tileplan.model.game import Rules
from tileplan.model.scene import Point

Cell = tuple[str, ...]
"""The things on a cell, sorted. With none it is bare floor."""
Draft = tuple[Cell, ...]
Placement = tuple[str, int]
"""A thing, and the number of its cell."""

WALL = "wall"
FREE = "?"


class GeneratorSpec(NamedTuple):
    """What the designer asks for. Each game's ``kit(brief)`` makes a Kit of it."""

    cost: int
    size: tuple[int, int] | None = None
    signs: str = ""
    sketch: str | None = None


class DraftGrid(NamedTuple):
    """The cells of a level, and what the designer has already put on them."""

    points: tuple[Point, ...]
    drawn: Draft
    free: tuple[int, ...]
    title: str | None = None


class SearchProblem(NamedTuple):
    """A draft under rules that are quick to play."""

    rules: Rules[Any]
    start: Any
    bound: Callable[[Any], int]


class GeneratorSupport(ABC):
    """One for each canvas."""

    suffix = ".txt"
    has_python_rules = True
    """Whether it has `puzzle` and `appeal`. A game that is only a user's ASP has not."""
    required_things: Sequence[str] = ()
    """The things that every level has once. They are moved, but never added or taken away."""
    additions: Sequence[tuple[tuple[str, ...], float]] = ()
    """Things that are added together, and how often."""
    density = 0.3
    """The additions to a first draft, for each free cell."""
    goal_placement_rate = 0.0
    """How often a change is followed by `place_goals`."""
    max_states = 4000
    """A draft that takes more to solve is given up."""

    def __init__(self, canvas: DraftGrid, wanted: Sequence[str]) -> None:
        """`wanted` are the signs that must appear."""
        self.grid, self.wanted = canvas, wanted

    @abstractmethod
    def fits(self, cell: Cell) -> bool:
        """Whether these things can share a cell."""

    @abstractmethod
    def get_signs(self, cell: Cell) -> Sequence[str]:
        """As ``--with`` names them."""

    @abstractmethod
    def get_things(self, sign: str) -> Cell: ...

    @abstractmethod
    def format_rows(self, draft: Draft) -> Sequence[str]:
        """The lines of the level's file that follow its header."""

    @abstractmethod
    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        """The level's file."""

    def make_search_problem(self, draft: Draft) -> SearchProblem | None:
        """None if the draft is no level."""
        raise NotImplementedError

    def score_appeal(self, puzzle: SearchProblem, states: Sequence[Any]) -> float:
        """From 0 to 1: how much a plan moves the pieces about, and how far it strays from the goal."""
        raise NotImplementedError

    def list_missing_things(self, draft: Draft, random: Random) -> list[str]:
        """What else a first draft needs to be a level."""
        return []

    def get_kind(self, thing: str) -> str:
        """The same for things that differ only in name."""
        return thing

    def vary_thing(self, thing: str, random: Random) -> str:
        """What a thing may become as it is moved."""
        return thing

    def list_pieces(self, draft: Draft) -> Iterator[Sequence[Placement]]:
        """What `explain` would try to take away."""
        spots = [spot for spot in list_placements(draft) if spot[0] != WALL]
        counts = Counter(thing for thing, _ in spots)
        return ([spot] for spot in spots if spot[0] not in self.required_things or counts[spot[0]] > 1)

    def is_writable(self, draft: Draft) -> bool:
        changed = (cell for cell, drawn in zip(draft, self.grid.drawn, strict=True) if cell != drawn)
        return all(map(self.fits, changed))

    def place_goals(self, draft: Draft, cost: int, plans: int, random: Random) -> tuple[Draft | None, int]:
        """The draft with its goals where this many moves lead, and the states visited to find them."""
        return None, 0

    def tidy(self, draft: Draft) -> Draft:
        """The same level, better to look at."""
        return draft


def remove_things(draft: Draft, spots: Sequence[Placement]) -> Draft:
    cells = list(draft)
    for thing, index in spots:
        cells[index] = tuple(other for other in cells[index] if other != thing)
    return tuple(cells)


def add_things(draft: Draft, spots: Sequence[Placement]) -> Draft:
    cells = list(draft)
    for thing, index in spots:
        cells[index] = tuple(sorted((*cells[index], thing)))
    return tuple(cells)


def list_placements(draft: Draft) -> list[Placement]:
    return [(thing, index) for index, cell in enumerate(draft) for thing in cell]


def score_up_to(count: float, plenty: float) -> float:
    """From 0 to 1, where more than plenty is no better."""
    return min(1.0, count / max(plenty, 1))
