"""The interface that every game implements, and that the engines, exporters and views rely on.

A `Game` describes a game as a whole, and a `Rules` object plays one level of it. A `Task` joins the two with
a start state and a budget. A task is what an engine solves.

In ASP, a *step* is one unit of cost, so an action that costs 2 takes two steps. An *ASP game* has no Python
rules, and clingo computes its moves. The *skeleton* is planning.lp, the ASP that all games share.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar

from tileplan.model.notation import Notation
from tileplan.model.scene import Appearance, Point, Scene, SceneCache
from tileplan.model.source import (
    SKELETON,
    AspFile,
    AspSource,
    Constants,
    History,
    StandaloneProgram,
    read_built_in,
)
from tileplan.reading.text import GridLayout, Line

EngineName = Literal["asp", "circuit", "search", "sat", "symbolic"]
State = TypeVar("State", bound=Hashable)
Fluents = Mapping[str, Sequence[Any]]
"""The fluents that hold in a state, by name: ``hero(7) at(r, 3)`` is ``{"hero": [7], "at": [("r", 3)]}``."""

INFINITE_COST = 1 << 29
"""This number stands for infinity. It is the lower bound of a state from which no plan wins."""

DIRECTIONS = {"u": "up", "d": "down", "l": "left", "r": "right"}
OFFSETS = {"u": (0, -1), "d": (0, 1), "l": (-1, 0), "r": (1, 0)}
POINTERS = {"u": "^", "d": "v", "l": "<", "r": ">"}
"""The character that shows each direction in a level file or a terminal."""
OPPOSITE = {"u": "d", "d": "u", "l": "r", "r": "l"}
ALREADY_WON = "the level is already won"
STANDALONE_REFUSAL = (
    "a program for plain clingo has no moves to play or draw; "
    "use solve, count or enumerate, without --after and --steps"
)

_PARTICIPLES = {
    "kicks": "kicking", "opens": "opening", "takes": "taking", "reaches": "reaching", "kills": "killing",
    "falls": "falling", "wakes": "waking",
}  # fmt: skip


class IllegalAction(Exception):
    """An action is not possible in a state. The text says why."""

    def __init__(self, reason: str, file_name: str = "") -> None:
        super().__init__(reason)
        self.file_name = file_name
        """The name of the ASP file whose constraint forbids the action, if a constraint does."""


class Violation(NamedTuple):
    """A breach of a rule that refers to later steps, and so can only be checked when the plan has ended."""

    reason: str
    actions_since: int
    """The number of actions that were played after the one that broke the rule."""


class MoveSummary(NamedTuple):
    """The words for one move in a walkthrough, which is the list that ``solve --steps`` prints."""

    move: str
    """What the player does, such as "down". Consecutive moves with the same words share one line."""
    events: Sequence[str] = ()
    """What else happens, such as "kicking the block"."""


class Rules(ABC, Generic[State]):
    """The transition system of one level: its actions, their effects, and the states that win.

    States are immutable values. A subclass must define `actions`, `successors` and `is_won`.
    """

    @property
    @abstractmethod
    def actions(self) -> Sequence[str]:
        """Every action that a plan for this level can name."""

    @abstractmethod
    def successors(self, state: State) -> Iterable[tuple[str, State, int]]:
        """Return each legal action with the state that it leads to and its cost, which is at least 1."""

    @abstractmethod
    def is_won(self, state: State) -> bool:
        """Return whether the state is a goal state."""

    def apply(self, state: State, action: str) -> tuple[State, int]:
        """Return the state that an action leads to and the action's cost, or raise IllegalAction."""
        if self.is_won(state):
            raise IllegalAction(ALREADY_WON)
        for name, successor, cost in self.successors(state):
            if name == action:
                return successor, cost
        raise IllegalAction(self.explain_illegal(state, action))

    def advance_to_choice(self, state: State) -> tuple[State, int]:
        """Return the next state in which the player chooses an action, and the cost of getting there.

        That is the state itself, except in an ASP game whose first steps have no action (``skips(t)``).
        """
        return state, 0

    def skip_ahead(self, state: State, actions: Sequence[str]) -> tuple[State, int]:
        """Play some of the first actions at once, and return the state reached and how many were played.

        In an ASP game, this is faster than calling `apply` for each. Each action that it plays must cost 1.
        """
        return state, 0

    @property
    def reads_budget(self) -> bool:
        """Whether the legal actions depend on the budget. If so, ``explain`` cannot try a larger budget."""
        return False

    def replace_budget(self, budget: int) -> "Rules[State]":
        """Return the rules of the same level with another budget. Most rules do not depend on it."""
        return self

    def compute_key(self, state: State) -> Hashable:
        """Return the value by which a search detects duplicate states.

        Two states may have the same key if they differ only in the names of interchangeable pieces.
        """
        return state

    def explain_illegal(self, state: State, action: str) -> str:
        """Return the reason why an action that `successors` leaves out is not possible."""
        return f"the rules do not allow {action} here"

    def find_violation(self, state: State) -> Violation | None:
        """Return the rule that a plan breaks by ending in this state, although each action was legal."""
        return None

    def format_action(self, state: State, action: str, after: State) -> str:
        """Return the action as a plan writes it. Sokoban, for example, writes a push in upper case."""
        return action

    def count_upper_case(self, state: State, actions: Sequence[str]) -> int:
        """Return how many actions of a valid plan from this state `format_action` writes in upper case."""
        count = 0
        state, _ = self.advance_to_choice(state)
        for action in actions:
            after, _ = self.apply(state, action)
            count += self.format_action(state, action, after).isupper()
            state = after
        return count

    def describe_move(self, state: State, action: str, after: State) -> str:
        """Return a few words on what happened in a move, such as "kicks the block"."""
        return f"plays {action}"

    def summarize_move(self, state: State, action: str, after: State) -> MoveSummary:
        """Return the words for a move in a walkthrough."""
        return MoveSummary(DIRECTIONS.get(action, action))

    def split_cost(self, state: State, action: str, after: State, cost: int) -> Mapping[str, int]:
        """Return how much of a move's cost goes to each purpose, such as "walking", or nothing if unknown."""
        return {}


class ParsedLevel(NamedTuple):
    """What a game's reader finds in a level file."""

    rules: Any
    start: Any
    title: str | None = None
    budget: int | None = None
    warnings: tuple[str, ...] = ()
    """Remarks on lines that could be read, but look like mistakes."""


class Piece(NamedTuple):
    """Something that a designer could take out of a level, such as a block. The player need not move it."""

    name: str
    cells: Sequence[Point]
    """The cells on which a picture of the level shows the piece."""


RemoveEach = Callable[[Any, Any], Iterable[tuple[Piece, Any, Any]]]
"""A function that takes some kind of `Piece` out of a level, one at a time. See `Game.remove_each_piece`."""


class PieceVerbs(NamedTuple):
    """The words for what a move can do to a kind of piece. In each, ``{}`` stands for the piece.

    An empty text means that the change does not happen, or is not worth a mention.
    """

    move: str = ""
    remove: str = ""
    add: str = ""


class PlacedPiece(NamedTuple):
    """A piece as it is in one state, such as a block on its cell. No two pieces of a state are equal."""

    name: str
    """Words such as "the block". Pieces with the same name are interchangeable."""
    verbs: PieceVerbs
    cell: Point | tuple[()] = ()
    """The piece's position in a picture of the level. It is empty if the piece is on no cell."""
    place: str = ""
    """The cell in words, such as "row 6, column 3"."""


class PddlProblem(NamedTuple):
    """The parts of a PDDL problem: the objects of each type, and atoms as tuples of names."""

    objects: Mapping[str, Sequence[str]]
    init: Sequence[tuple[str, ...]]
    goal: Sequence[tuple[str, ...]]
    remarks: Sequence[str] = ()


class FileFormat(NamedTuple):
    """How a game's level files are read."""

    read_level: Callable[[Sequence[Line]], ParsedLevel]
    layout: GridLayout | None = None
    """How to split a file into its levels. Only a game whose levels are text grids has a layout."""
    uses_separators: bool = False
    """Whether a file may hold several levels, with a line such as ``-----`` between them."""


class AddedSign(NamedTuple):
    """What a mod says about a sign that it adds to a built-in game."""

    things: tuple[str, ...]
    """The mod's things that the sign puts on its cell."""
    counts_as: str
    """The sign that the game's own reader and rules see in its place."""


def map_to_game_signs(added_signs: Mapping[str, AddedSign]) -> dict[str, str]:
    """Return, for each sign that a mod adds, the game's own sign that it counts as."""
    return {sign: added.counts_as for sign, added in added_signs.items()}


def collect_added_things(added_signs: Mapping[str, AddedSign]) -> set[str]:
    """Return all things that a mod's signs put on their cells."""
    return {thing for added in added_signs.values() for thing in added.things}


class ModSupport(NamedTuple):
    """What a game with Python rules must provide, so that a mod can add signs to its grids and draw on them.

    The game's reader takes each added sign for the sign that it *counts as*. For that, `make_file_format` and
    `locate_added_signs` are given the result of `map_to_game_signs`.
    """

    signs: Set[str]
    """The game's own signs, among which a space is the floor."""
    appearances: Mapping[str, Appearance]
    """How the game draws each of its things, by the name that a mod's picture rules use for it."""
    make_file_format: Callable[[Mapping[str, str]], FileFormat]
    locate_added_signs: Callable[[Sequence[Line], Mapping[str, str]], Mapping[Point, str]]
    """Given the lines of a valid level, this returns the added sign on each cell that has one."""
    list_cells: Callable[[Any], Iterable[Point]]
    """Given the rules, this returns every cell of the grid, including the walls."""


def _make_built_in_source(task: "Task") -> AspSource:
    """Return the level's facts with the skeleton and the game's own encoding, ``NAME.lp``."""
    files = read_built_in(SKELETON), read_built_in(f"{task.game.name}.lp")
    constants = task.game.asp.constants
    tuning: Literal["off", "optional"] = "off" if ("tuning", "off") in constants else "optional"
    return AspSource(tuple(task.make_facts()), files, task.max_cost, tuning, constants)


class AspTranslation(NamedTuple):
    """How a game's levels, actions and states are written in ASP."""

    make_facts: Callable[[Any, Any], Iterable[str]]
    """Given the rules and a state, this returns the facts for the encoding. They omit the budget."""
    make_action_term: Callable[[str], str] = str
    """This returns the term that stands for an action in ``do/2``."""
    state_from_fluents: Callable[[Any, Fluents], Any] | None = None
    """Given the Python rules and fluents, this returns the state. It lets a user's variant be drawn."""
    make_source: Callable[[Any], AspSource] = _make_built_in_source
    """Given a task, this returns all of its ASP."""
    constants: Constants = ()
    """The constants that the user has set with clingo's option ``-c``."""
    make_cell_term: Callable[[Any, Point], str] | None = None
    """Given the rules and a cell of a picture, this returns its term. Without it, that is ``(X, Y)``."""
    make_emit_file: Callable[[Any], AspFile] | None = None
    """Given the rules, this returns what an emitted program has beyond the encoding (see `export.lp`)."""


class PddlTranslation(NamedTuple):
    """How a game's levels and actions are written for its PDDL domain, ``pddl/NAME.pddl``."""

    make_problem: Callable[[Any, Any], PddlProblem]
    """Given the rules and a state, this returns the problem."""
    read_action: Callable[[Any, Sequence[str]], str | None]
    """Given the rules and the words of a step in a PDDL plan, this returns the game's action.

    One action may take several PDDL steps. For all but the first of them, this returns None.
    """


class SceneMaker(Protocol):
    """A function that returns the picture of a state. The pictures of one level can share a `cache`."""

    def __call__(self, rules: Any, state: Any, cache: SceneCache | None = None) -> Scene: ...


def _keep_point(rules: object, point: Point) -> Point:
    return point


def count_from_one(rules: object, point: Point) -> Point:
    """Return the column and the row of a cell, in a game whose pictures count both from 0."""
    x, y = point
    return x + 1, y + 1


class Display(NamedTuple):
    """How a game's states are shown."""

    make_scene: SceneMaker | None = None
    locate_players: Callable[[Any, Any], Iterable[tuple[str, Point]]] | None = None
    """Given the rules and a state, this returns the name and cell of each object that must reach a goal.

    ``explain`` uses it to draw the reachable cells. An ASP game gets a `StepState` in place of the state.
    """
    name_cell: Callable[[Any, Point], Point | int] = _keep_point
    """Given the rules and a cell of a picture, this returns the cell as JSON output gives it."""


def _make_zero_bound(rules: object, start: object) -> Callable[[object], int]:
    return lambda _: 0


class SolverSettings(NamedTuple):
    """Settings that make the engines faster on a game. None of them changes a cost or the set of plans."""

    make_lower_bound: Callable[[Any, Any], Callable[[Any], int]] = _make_zero_bound
    """Given the rules and a start, this returns an admissible heuristic for the states reachable from it."""
    default_engine: EngineName = "asp"
    """The engine for finding and listing plans, where the game has Python rules and the user names none."""
    handover_states: int | None = None
    """Where "search" is the default engine, "circuit" takes over once this many states have been stored."""
    clingo_options: Sequence[str] = ()
    has_user_options: bool = False
    """Whether some of the `clingo_options` come from the user."""
    first_stride: int = 1
    """The steps added to the horizon when it first has no plan. This doubles, up to `longest_stride`."""
    longest_stride: int = 32
    first_effort: int = 500
    """After this many conflicts in one call, a solver begins to share its effort among several horizons."""


class Game(NamedTuple):
    """All that tileplan knows of a game. It is sent to worker processes, so every part must pickle."""

    name: str
    asp: AspTranslation
    has_python_rules: bool = True
    """Whether the `Rules` of its levels are written in Python. Otherwise clingo plays the game's ASP."""
    file_format: FileFormat | None = None
    notation: Notation = Notation()
    display: Display = Display()
    solver: SolverSettings = SolverSettings()
    pddl: PddlTranslation | None = None
    remove_each_piece: RemoveEach | None = None
    """Given the rules and a start, this yields each piece, and the level's rules and start without it."""
    remove_each_wall: RemoveEach | None = None
    """Given the rules and a start, this yields each wall that touches the floor.

    With each wall come the rules and the start of the level that has floor in the wall's place.
    """
    locate_pieces: Callable[[Any, Any], Iterable[PlacedPiece]] | None = None
    """Given the rules and a state, this returns the pieces whose moves make up a plan's strategy.

    An ASP game gets a `StepState`, which lists the fluents, in place of the state.
    """
    mod_support: ModSupport | None = None
    standalone: StandaloneProgram | None = None
    """The program, if the game is one for plain clingo. Its plans can be found, but cannot be played."""


class Task(NamedTuple):
    """A planning task: a game's rules, a state to start from, and the most that a plan may cost."""

    game: Game
    rules: Rules[Any]
    start: Any
    budget: int | None

    @property
    def max_cost(self) -> int:
        """The budget, or a number that no plan reaches if there is no budget."""
        return INFINITE_COST - 1 if self.budget is None else self.budget

    def lists_at_budget(self, shortest: bool) -> bool:
        """Return whether the plans to count or to list are those that cost exactly the budget.

        That is so for a single-shot program, since clingo would give the answer sets at that one horizon.
        """
        program = self.game.standalone
        return bool(program and program.horizon_name) and self.budget is not None and not shortest

    def replace_budget(self, budget: int) -> "Task":
        """Return the task with another budget, which its rules are given too."""
        return self._replace(rules=self.rules.replace_budget(budget), budget=budget)

    def make_facts(self) -> Iterable[str]:
        """Return the ASP facts that describe the level and the start."""
        return self.game.asp.make_facts(self.rules, self.start)

    def make_source(self) -> AspSource:
        """Return all the ASP of the task: the facts, the skeleton, the encoding and any rules of a user."""
        return self.game.asp.make_source(self)


class Plan(NamedTuple):
    """A sequence of actions that wins, and its total cost."""

    cost: int
    actions: tuple[str, ...]


class TimedPlan(Plan):
    """A plan that also records which of its steps have no action."""

    steps: History
    """The action of each step, or SKIP."""


class RatedPlan(Plan):
    """A plan of a standalone program with ``#minimize``, which ranks the plans that have the same cost."""

    optimization: tuple[int, ...]
    """The sums that ``#minimize`` gives the plan, with the highest priority first."""


def get_optimization(plan: Plan) -> tuple[int, ...]:
    """Return the sums that ``#minimize`` gives a plan. They are empty if there is nothing to minimize."""
    return plan.optimization if isinstance(plan, RatedPlan) else ()


def describe_cell(row: int, column: int) -> str:
    """Return the words by which messages name a cell. Rows and columns are counted from 1."""
    return f"row {row}, column {column}"


def make_participle_phrase(event: str) -> str:
    """Turn an event such as "kicks the block" into "kicking the block".

    An event with a subject of its own, such as "spikes kill a mob", is returned unchanged.
    """
    first_word, space, rest = event.partition(" ")
    return _PARTICIPLES.get(first_word, first_word) + space + rest
