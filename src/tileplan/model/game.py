"""The protocol between a game and the engines, exporters and views."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

if TYPE_CHECKING:
    from tileplan.model.notation import Notation
    from tileplan.model.scene import Scene
    from tileplan.reading.text import Line

State = TypeVar("State", bound=Hashable)
GameRules = TypeVar("GameRules", bound="Rules[Any]")

NEVER = 1 << 29
"""The lower bound of a state from which there is no win."""

DIRECTIONS = {"u": "up", "d": "down", "l": "left", "r": "right"}
OFFSETS = {"u": (0, -1), "d": (0, 1), "l": (-1, 0), "r": (1, 0)}
OPPOSITE = {"u": "d", "d": "u", "l": "r", "r": "l"}


class Rules(Protocol[State]):
    """How one level plays. States are immutable values."""

    @property
    def actions(self) -> Sequence[str]:
        """Every action that a plan for this level can name."""

    def moves(self, state: State) -> Iterable[tuple[str, State, int]]:
        """Each possible action with the state that it leads to and its cost, which is at least 1."""

    def won(self, state: State) -> bool: ...

    def key(self, state: State) -> Hashable:
        """A value shared only by states that play alike, apart from the names of their actions."""

    def refusal(self, state: State, action: str) -> str:
        """Why an action that `moves` leaves out is not possible."""

    def story(self, state: State, action: str, after: State) -> str:
        """What happened in a move, in a few words."""


class Reading(NamedTuple):
    """What a level file says."""

    rules: Any
    start: Any
    title: str | None = None
    budget: int | None = None


class Problem(NamedTuple):
    """The parts of a PDDL problem: objects by type, and atoms as tuples of names."""

    objects: Mapping[str, Sequence[str]]
    init: Sequence[tuple[str, ...]]
    goal: Sequence[tuple[str, ...]]
    remarks: Sequence[str] = ()


class Game(NamedTuple, Generic[GameRules, State]):
    """All that tileplan knows of a game. Its encodings are ``NAME.lp`` and ``pddl/NAME.pddl``."""

    name: str
    default_engine: str

    read: Callable[[Sequence[Line]], Reading]
    notation: Notation

    lower_bound: Callable[[GameRules, State], Callable[[State], int]]
    """For a start, a function that never overestimates the cost of a win from a later state."""
    pieces: Callable[[GameRules, State], Iterable[tuple[str, GameRules, State]]]
    """Each piece that a designer could take away, and the level without it."""
    scene: Callable[[GameRules, State], Scene]

    facts: Callable[[GameRules, State], Iterable[str]]
    """The facts that the encoding expects. They hold for any budget."""
    action_term: Callable[[str], str]
    """An action as it stands in the encoding's ``do/2``."""

    pddl_problem: Callable[[GameRules, State], Problem]
    pddl_action: Callable[[GameRules, Sequence[str]], str | None]
    """The action that a step of a PDDL plan begins, or None if the step only carries one on."""

    clingo_options: Sequence[str] = ()
    first_stride: int = 1
    longest_stride: int = 32
    """The horizon's strides double, from the first to the longest."""


class Task(NamedTuple):
    """A planning task: a game's rules, a state to start from and the most that a plan may cost."""

    game: Game[Any, Any]
    rules: Rules[Any]
    start: Any
    budget: int | None

    @property
    def ceiling(self) -> int:
        return NEVER - 1 if self.budget is None else self.budget


class Plan(NamedTuple):
    """Actions that win, and what they cost."""

    cost: int
    actions: tuple[str, ...]
