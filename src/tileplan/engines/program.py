"""A task's ASP program in one clingo Control, grounded step by step."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clingo import Control, Function, Number, Observer, Symbol

from tileplan.model.game import Plan, Task
from tileplan.reading.resources import encoding


class Source(NamedTuple):
    """All the ASP of a task. An encoding is its file's name and its text."""

    facts: str
    skeleton: tuple[str, str]
    game: tuple[str, str]
    horizon: int


def source_of(task: Task) -> Source:
    facts = "".join(f"{fact}." for fact in task.game.facts(task.rules, task.start))
    skeleton, game = ((name, encoding(name)) for name in ("planning.lp", f"{task.game.name}.lp"))
    return Source(facts, skeleton, game, task.ceiling)


def actions_by_term(task: Task) -> dict[str, str]:
    return {task.game.action_term(action): action for action in task.rules.actions}


class Program:
    def __init__(self, task: Task, options: Sequence[str] = (), observer: Observer | None = None) -> None:
        """With an observer, the ground program goes to it in place of clingo's solver."""
        source = source_of(task)
        self.control = Control(["--warn=none", "--const", f"horizon={source.horizon}", *options])
        if observer is not None:
            self.control.register_observer(observer, replace=True)
        for text in (source.facts, source.skeleton[1], source.game[1]):
            self.control.add("base", [], text)
        self._actions = actions_by_term(task)
        self._decoded: dict[Symbol, tuple[int, str]] = {}
        self.horizon = -1
        """The last step that has been grounded."""

    def grow_to(self, horizon: int) -> None:
        """Ground the new steps in one call, since each call has a cost that grows with the program."""
        if self.horizon < 0:
            self.control.ground([("base", []), ("check", [Number(0)])])
        if steps := range(max(self.horizon, 0) + 1, horizon + 1):
            self.control.ground([(part, [Number(step)]) for step in steps for part in ("step", "check")])
        self.horizon = horizon

    def literal(self, name: str, step: int) -> int | None:
        """The number of ``name(step)`` in the ground program, or None if it cannot hold."""
        atom = self.control.symbolic_atoms[Function(name, [Number(step)])]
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
            action, step = atom.arguments
            decoded = self._decoded[atom] = step.number, self._actions[str(action)]
        return decoded


def plan_of(timed_actions: Iterable[tuple[int, str]]) -> Plan:
    ordered = sorted(timed_actions)
    return Plan(ordered[-1][0] if ordered else 0, tuple(action for _, action in ordered))
