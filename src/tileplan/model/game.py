"""The protocol between a game and the engines, exporters and views."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from tileplan.model.notation import Notation
from tileplan.model.scene import Point, Scene
from tileplan.model.source import Constants, Source
from tileplan.reading.parts import Layout
from tileplan.reading.text import Line

EngineName = Literal["asp", "circuit", "search", "sat"]

State = TypeVar("State", bound=Hashable)
Fluents = Mapping[str, Sequence[Any]]
"""For each name, the arguments of the fluents that hold: a tuple of them, or the only one by itself."""

NEVER = 1 << 29
"""The lower bound of a state from which there is no win."""

DIRECTIONS = {"u": "up", "d": "down", "l": "left", "r": "right"}
OFFSETS = {"u": (0, -1), "d": (0, 1), "l": (-1, 0), "r": (1, 0)}
POINTERS = {"u": "^", "d": "v", "l": "<", "r": ">"}
OPPOSITE = {"u": "d", "d": "u", "l": "r", "r": "l"}

ALREADY_WON = "the level is already won"


class Refused(Exception):
    """An action is not possible. The text says why."""


class Violation(NamedTuple):
    """A broken rule that shows only at the end of a plan."""

    reason: str
    actions_since: int
    """How many actions were played after the one that broke it."""


class Gist(NamedTuple):
    """A move as a walkthrough tells it."""

    move: str
    """What the player does, such as "down". Moves in a row that are told alike make a run."""
    events: Sequence[str] = ()
    """What else to notice, such as "kicking the block"."""


class Rules(ABC, Generic[State]):
    """How one level plays. States are immutable values."""

    @property
    @abstractmethod
    def actions(self) -> Sequence[str]:
        """Every action that a plan for this level can name."""

    @abstractmethod
    def moves(self, state: State) -> Iterable[tuple[str, State, int]]:
        """Each possible action with the state that it leads to and its cost, which is at least 1."""

    @abstractmethod
    def won(self, state: State) -> bool: ...

    def begin(self, state: State) -> tuple[State, int]:
        """The state in which the first action is chosen, and what it costs to get there."""
        return state, 0

    def move(self, state: State, action: str) -> tuple[State, int]:
        """Where an action leads and what it costs, or Refused."""
        if self.won(state):
            raise Refused(ALREADY_WON)
        for name, after, cost in self.moves(state):
            if name == action:
                return after, cost
        raise Refused(self.refusal(state, action))

    def skip_ahead(self, state: State, actions: Sequence[str]) -> tuple[State, int]:
        """Play some of the first actions at once, and return the state and how many they were.

        This is a shortcut for rules that are slow move by move. Each action that it plays must cost 1.
        """
        return state, 0

    @property
    def reads_budget(self) -> bool:
        """Whether the budget bears on which moves are legal, so that no other may be put in its place."""
        return False

    def under_budget(self, budget: int) -> "Rules[State]":
        """Return the rules for a level with this budget."""
        return self

    def key(self, state: State) -> Hashable:
        """A value shared only by states that play alike, apart from the names of their actions."""
        return state

    def refusal(self, state: State, action: str) -> str:
        """Why an action that `moves` leaves out is not possible."""
        return f"the rules do not allow {action} here"

    def violation(self, state: State) -> Violation | None:
        """Return the rule that a plan breaks by ending in this state, though no move of it was refused."""
        return None

    def written(self, state: State, action: str, after: State) -> str:
        """How a move is written in a plan. It may differ from the action in its case."""
        return action

    def story(self, state: State, action: str, after: State) -> str:
        """What happened in a move, in a few words."""
        return f"plays {action}"

    def gist(self, state: State, action: str, after: State) -> Gist:
        return Gist(DIRECTIONS.get(action, action))


GameRules = TypeVar("GameRules", bound=Rules[Any])


class Reading(NamedTuple):
    """What a level file says."""

    rules: Any
    start: Any
    title: str | None = None
    budget: int | None = None
    doubts: tuple[str, ...] = ()
    """What reads, and yet looks like a mistake."""


class Piece(NamedTuple):
    """Something that a designer could take away."""

    name: str
    cells: Sequence[Point]
    """Where a scene shows it."""


class Problem(NamedTuple):
    """The parts of a PDDL problem: objects by type, and atoms as tuples of names."""

    objects: Mapping[str, Sequence[str]]
    init: Sequence[tuple[str, ...]]
    goal: Sequence[tuple[str, ...]]
    remarks: Sequence[str] = ()


class Pddl(NamedTuple, Generic[GameRules, State]):
    """A game's link to its domain, ``pddl/NAME.pddl``."""

    problem: Callable[[GameRules, State], Problem]
    action: Callable[[GameRules, Sequence[str]], str | None]
    """The action that a step of a PDDL plan begins, or None if the step only carries one on."""


def _no_bound(rules: object, start: object) -> Callable[[object], int]:
    return lambda _: 0


class Game(NamedTuple, Generic[GameRules, State]):
    """All that tileplan knows of a game. Its encoding is ``NAME.lp``. It must pickle, to reach a worker."""

    name: str
    read: Callable[[Sequence[Line]], Reading] | None
    facts: Callable[[GameRules, State], Iterable[str]]
    """The facts that the encoding expects. They hold for any budget."""

    layout: Layout | None = None
    """For a game with a text grid, so that a file can hold many levels."""
    notation: Notation = Notation()
    action_term: Callable[[str], str] = str
    """An action as it stands in the encoding's ``do/2``."""
    lower_bound: Callable[[GameRules, State], Callable[[State], int]] = _no_bound
    """For a start, a function that never overestimates the cost of a win from a later state."""
    pieces: Callable[[GameRules, State], Iterable[tuple[Piece, GameRules, State]]] | None = None
    """Each piece that a designer could take away, and the level without it."""
    scene: Callable[[GameRules, State], Scene] | None = None
    players: Callable[[GameRules, Any], Iterable[tuple[str, Point]]] | None = None
    """Who must get somewhere, and where each is in a state. In ASP alone, that is its fluents as text."""
    pddl: Pddl[GameRules, State] | None = None
    state_from: Callable[[GameRules, Fluents], State] | None = None
    """The state in which the encoding's fluents hold. It lets `scene` draw changed rules."""
    source: Callable[[GameRules, State], Source] | None = None
    """For a game whose only rules are its ASP: all of that, in place of ``NAME.lp``."""
    constants: Constants = ()

    default_engine: EngineName = "asp"
    only_default: EngineName | None = None
    """The default for every job, where the jobs' own will not do."""
    head_start: int | None = None
    """Where search is the default, the states after which it hands over to the circuit."""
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

    def with_budget(self, budget: int) -> "Task":
        """Return the task of the same level, had it been given this budget."""
        return self._replace(rules=self.rules.under_budget(budget), budget=budget)


class Plan(NamedTuple):
    """Actions that win, and what they cost."""

    cost: int
    actions: tuple[str, ...]
