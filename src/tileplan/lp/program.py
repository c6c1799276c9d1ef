"""A task's ASP program in one clingo Control, grounded step by step."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from clingo import Control, Function, Number, Observer, Symbol

from tileplan.lp.log import Log
from tileplan.model.game import Plan, Task
from tileplan.model.source import File, Source
from tileplan.reading.resources import encoding

SKELETON = "planning.lp"

# Solving turns the history so far into facts. What only may hold can double with each step.
_SETTLE_EVERY = 4

# With only the action that was played on offer, a step of the history grounds to next to nothing.
_ANY_ACTION, _OPEN_ACTION = "do(A, t) : action(A)", "do(A, t) : _open(A, t), action(A)"
_HISTORY = """#program step(t).
_open(A, t) :- action(A), t > {last}.
:- _open(A, t), t <= {last}, not do(A, t)."""


def built_in(name: str) -> File:
    return File(name, encoding(name))


def source_of(task: Task) -> Source:
    game = task.game
    if game.source:
        source = game.source(task.rules, task.start)
        return source._replace(horizon=len(source.history) + task.ceiling)
    files = built_in(SKELETON), built_in(f"{game.name}.lp")
    source = Source(tuple(game.facts(task.rules, task.start)), files, task.ceiling, constants=game.constants)
    return source._replace(tuning="off") if ("tuning", "off") in game.constants else source


def actions_by_term(task: Task) -> dict[str, str]:
    return {task.game.action_term(action): action for action in task.rules.actions}


class Program:
    """Its steps count from the end of the history."""

    def __init__(
        self,
        source: Source,
        options: Sequence[str] = (),
        observer: Observer | None = None,
        actions: Mapping[str, str] = {},
    ) -> None:
        """With an observer, the ground program goes to it in place of clingo's solver."""
        files, texts = source.files, [source.fact_text]
        if source.history:
            files = (File(SKELETON, files[0].text.replace(_ANY_ACTION, _OPEN_ACTION)), *files[1:])
            texts += (f"_open({term}, {step})." for step, term in enumerate(source.history, 1) if term)
            texts.append(_HISTORY.format(last=len(source.history)))
        self._settles = source.is_foreign and observer is None
        self._copies, self._is_stepwise = "", False
        if source.is_foreign:
            from tileplan.lp.past import reads_any_time, with_copies

            files, self._copies = with_copies(files)
            self._is_stepwise = bool(self._copies) or reads_any_time(source.files)
        self.log = Log(files)
        with self.log.blaming():
            self.control = Control(["--warn=none", *source.arguments, *options], self.log)
            if observer is not None:
                self.control.register_observer(observer, replace=True)
            for text in ("".join(texts), self._copies, *self.log.texts()):
                self.control.add("base", [], text)
        self._actions, self._origin = actions, len(source.history)
        self._decoded: dict[Symbol, tuple[int, str]] = {}
        self._wins: dict[int, int | None] = {}
        self.horizon = -1 - self._origin
        """The last step that has been grounded."""

    def grow_to(self, horizon: int) -> None:
        """Ground the new steps in one call if the rules allow, since a call's cost grows with the program."""
        steps = range(self._origin + self.horizon + 1, self._origin + horizon + 1)
        parts: list[tuple[str, list[Symbol]]] = []
        with self.log.blaming():
            for t in steps:
                parts += ("step", [Number(t)]) if t else ("base", []), ("check", [Number(t)])
                settles = self._settles and t <= self._origin and not t % _SETTLE_EVERY
                if self._is_stepwise or settles or t in (0, steps[-1]):
                    self.control.ground(parts)
                    parts = []
                if self._copies:
                    self.control.ground([("_copy", [Number(t)])])
                if settles and t:
                    self.control.solve(on_model=lambda _: False)
        self.horizon = max(self.horizon, horizon)

    def literal(self, name: str, step: int, *before: Symbol) -> int | None:
        """The number of ``name(before, step)`` in the ground program, or None if it cannot hold."""
        atom = self.control.symbolic_atoms[Function(name, [*before, Number(self._origin + step)])]
        return (atom.literal or None) if atom is not None else None

    def assumptions(self, horizon: int, exactly: bool) -> list[int] | None:
        """The literals that ask for a win by `horizon`, and with `exactly` for none before.

        None if there is nothing to ask: once the program has no answer set, clingo grounds no more of it.
        """
        query, won_before = self.literal("query", horizon), self.literal("won", horizon - 1)
        if query is None:
            return None
        return [query, -won_before] if exactly and won_before else [query]

    def action_atoms(self) -> dict[int, tuple[int, str]]:
        """The step and the action of every ``do`` atom, by its literal."""
        atoms = self.control.symbolic_atoms.by_signature("do", 2)
        return {atom.literal: self.decode(atom.symbol) for atom in atoms if atom.literal}

    def decode(self, atom: Symbol) -> tuple[int, str]:
        if (decoded := self._decoded.get(atom)) is None:
            term, step = str(atom.arguments[0]), atom.arguments[1].number
            decoded = self._decoded[atom] = step - self._origin, self._actions.get(term, term)
        return decoded

    def plan_of(self, timed_actions: Iterable[tuple[int, str]], is_true: Callable[[int], bool]) -> Plan:
        """The plan in a model. Its win may come after its last action, on a step that pays for it."""
        ordered = sorted(timed for timed in timed_actions if timed[0] > 0)
        cost = ordered[-1][0] if ordered else 0
        while cost < self.horizon and not ((won := self._won(cost)) and is_true(won)):
            cost += 1
        return Plan(cost, tuple(action for _, action in ordered))

    def _won(self, step: int) -> int | None:
        if step not in self._wins:
            self._wins[step] = self.literal("won", step)
        return self._wins[step]


def program_for(task: Task, options: Sequence[str] = (), observer: Observer | None = None) -> Program:
    return Program(source_of(task), options, observer, actions_by_term(task))
