"""A task's ASP program in one clingo Control, grounded step by step."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from clingo import Control, Function, Number, Observer, Symbol

from tileplan.errors import UsageError
from tileplan.lp.log import ClingoLog
from tileplan.lp.terms import parse_ground_term
from tileplan.model.game import INFINITE_COST, Plan, Task
from tileplan.model.source import SKIP, AspSource, History

# Solving turns the history so far into facts. Without that, the atoms that may hold can double in each step.
_SETTLE_EVERY, _SETTLE_BUILT_IN_EVERY = 4, 64
# Each call of clingo takes longer as the program grows, so a long history goes on in a new Control.
CHECKPOINT_EVERY = 128

# With only the action that was played on offer, a step of the history grounds to next to nothing.
_HISTORY = """#program {p}played({p}a, t). {p}offered({p}a, t). :- not do({p}a, t).
#program {p}open(t). {p}offered(A, t) :- action(A)."""


class Encoding(NamedTuple):
    """The texts that clingo gets for a game's files, and how they must be grounded."""

    texts: tuple[str, ...]
    is_one_shot: bool = False
    """Whether all steps must be grounded in one call, so that a Program serves for one horizon only."""
    is_stepwise: bool = False
    """Whether each step must be grounded in a call of its own."""
    copies: str = ""
    """The program part ``_copy(t)``, which is grounded after step t, if there is one."""
    state: str = ""
    """The program part ``_state(t)``, if later steps read only a fixed number of steps back."""
    additions: str = ""
    """Rules that report on the game, such as which constraint is broken, and change no plan."""


class Checkpoint(NamedTuple):
    """The facts that stand in for the first steps of a history."""

    steps: History = ()
    facts: str = ""


class TimedPlan(Plan):
    """A plan that knows which of its steps have no action."""

    steps: History


def make_source_to_solve(task: Task) -> AspSource:
    """Return all the ASP of a task that is to be solved."""
    source = task.make_source()
    if source.missing_definition:
        raise UsageError(source.missing_definition)
    horizon = len(source.history) + task.max_cost
    if source.reads_budget and source.horizon < min(horizon, INFINITE_COST - 1):
        raise UsageError(
            "these rules take horizon for the budget, so no larger budget can be tried; "
            "give it a value of its own, as in #const horizon = 20."
        )
    return source if source.reads_budget else source._replace(horizon=horizon)


def map_terms_to_actions(task: Task) -> dict[str, str]:
    """Return the name of each action, by its term in ``do/2``."""
    return {task.game.asp.make_action_term(action): action for action in task.rules.actions}


def unchanged_encoding(source: AspSource, is_one_shot: bool = False) -> Encoding:
    """Return the encoding that has the files unchanged."""
    return Encoding(tuple(file.text for file in source.files), is_one_shot)


def encoding_for(source: AspSource) -> Encoding:
    """Return the encoding that the engines ground. Only a user's rules need to be analysed for it."""
    if not source.has_user_rules:
        return unchanged_encoding(source)
    from tileplan.lp.rewriting import rewrite

    return rewrite(source)


class Program:
    """A ground program that grows with the horizon. Its steps count from the end of the history."""

    def __init__(
        self,
        source: AspSource,
        options: Sequence[str] = (),
        observer: Observer | None = None,
        actions: Mapping[str, str] = {},
        encoding: Encoding | None = None,
        checkpoint: Checkpoint | None = None,
    ) -> None:
        """With an observer, the ground program goes to it in place of clingo's solver.

        Given a checkpoint whose steps begin the history, the program does not ground those steps again.
        Given any checkpoint, it takes further ones, so only the last step of the history can be asked about.
        """
        self._source, self._options, self._observer, self._actions = source, options, observer, actions
        self.encoding = encoding or encoding_for(source)
        self._origin = len(source.history)
        # Finding the prefix scans every text, and a built-in game without a history adds no names.
        self._prefix = source.private_prefix if source.has_user_rules or source.history else "_"
        self._decoded: dict[Symbol, tuple[int, str]] = {}
        self._wins: dict[int, int | None] = {}
        self._may_forget, self._takes_checkpoints = checkpoint is not None, False
        self.log = ClingoLog(source.files)
        self.checkpoint = Checkpoint()
        """The latest checkpoint in the history."""
        if checkpoint and source.history[:-1][: len(checkpoint.steps)] == checkpoint.steps:
            self.checkpoint = checkpoint
        self.legal_steps = len(self.checkpoint.steps)
        """The number of steps at the beginning of the history that are known to be legal."""
        self.horizon = -1 - self._origin
        """The last step that has been grounded."""
        self.control = self._new_control()

    def _new_control(self) -> Control:
        skeleton, *others = self.encoding.texts
        ours = [self._source.fact_text, self.encoding.copies, self.encoding.additions]
        if self._origin:
            from tileplan.lp.rewriting import restrict_choice

            skeleton = restrict_choice(skeleton, self._prefix)
            facts = f"#program {self._prefix}checkpoint. {self.checkpoint.facts}"
            ours += _HISTORY.format(p=self._prefix), self.encoding.state, facts
        with self.log.blaming():
            control = Control(["--warn=none", *self._source.arguments, *self._options], self.log)
            if self._observer is not None:
                control.register_observer(self._observer, replace=True)
            for text in (*ours, *self.log.number_lines([skeleton, *others])):
                control.add("base", [], text)
        return control

    def grow_to(self, horizon: int) -> None:
        """Ground the new steps, in as few calls as the rules allow."""
        first, last = self._origin + self.horizon + 1, self._origin + horizon
        with self.log.blaming():
            if self.encoding.is_one_shot:
                assert first == 0, "a one-shot program is grounded once"
                self.control.ground([part for step in range(last + 1) for part in self._parts(step)])
            else:
                if first == 0:
                    self._ground_start()
                    first = len(self.checkpoint.steps) + 1
                self._ground_steps(first, last)
        self.horizon = max(self.horizon, horizon)

    def _parts(self, step: int) -> list[tuple[str, list[Symbol]]]:
        time = Number(step)
        parts = [("step", [time]) if step else ("base", []), ("check", [time])]
        if step > self._origin > 0:
            parts.append((f"{self._prefix}open", [time]))
        elif 0 < step <= self._origin and (term := self._source.history[step - 1]) != SKIP:
            parts.append((f"{self._prefix}played", [parse_ground_term(term), time]))
        return parts

    def _ground_start(self) -> None:
        self.control.ground(self._parts(0))
        if self._may_forget and self._origin > CHECKPOINT_EVERY and self.encoding.state:
            self._takes_checkpoints = bool(self.checkpoint.steps) or self._is_start_settled()
            self.control.ground([(f"{self._prefix}checkpoint", [])])

    def _is_start_settled(self) -> bool:
        """Return whether all atoms of the start are facts, so that no later step can decide one."""
        self.control.solve(on_model=lambda _: False)
        self.control.cleanup()
        return all(atom.is_fact or atom.is_external for atom in self.control.symbolic_atoms)

    def _ground_steps(self, first: int, last: int) -> None:
        settle_every = _SETTLE_EVERY if self._source.has_user_rules else _SETTLE_BUILT_IN_EVERY
        may_settle = self._observer is None and (self._source.has_user_rules or self._may_forget)
        parts: list[tuple[str, list[Symbol]]] = []
        for step in range(first, last + 1):
            parts += self._parts(step)
            settles = may_settle and step <= self._origin and not step % settle_every
            if self.encoding.is_stepwise or settles or step == last:
                self.control.ground(parts)
                parts = []
            if self.encoding.copies:
                self.control.ground([(f"{self._prefix}copy", [Number(step)])])
            if settles:
                result = self.control.solve(on_model=lambda _: False)
                if result.unsatisfiable:
                    return  # no plan begins with this history, so the rest of it does not matter
                if result.satisfiable:
                    self.legal_steps = step
                    if self._takes_checkpoints and not step % CHECKPOINT_EVERY and step < self._origin:
                        self._restart_at(step)

    def _restart_at(self, step: int) -> None:
        """Go on in a new Control, if all that later steps may read is facts."""
        self.control.ground([(f"{self._prefix}state", [Number(step)])])
        atoms = self.control.symbolic_atoms.by_signature(f"{self._prefix}state", 2)
        state = [atom for atom in atoms if atom.symbol.arguments[1] == Number(step)]
        if all(atom.is_fact for atom in state):
            facts = "".join(f"{atom.symbol.arguments[0]}." for atom in state)
            self.checkpoint = Checkpoint(self._source.history[:step], facts)
            self.control = self._new_control()
            self._ground_start()

    def literal(self, name: str, step: int, *before: Symbol) -> int | None:
        """Return the number of ``name(before, step)`` in the ground program, or None if it cannot hold."""
        atom = self.control.symbolic_atoms[Function(name, [*before, Number(self._origin + step)])]
        return (atom.literal or None) if atom is not None else None

    def assumptions(self, horizon: int, exactly: bool) -> list[int] | None:
        """Return the literals that ask for a win by `horizon`, and with `exactly` for none before.

        The result is None if there is nothing to ask: clingo stops grounding once there is no answer set.
        """
        query, won_before = self.literal("query", horizon), self.literal("won", horizon - 1)
        if query is None:
            return None
        return [query, -won_before] if exactly and won_before else [query]

    def wins_at_end_of_history(self) -> bool:
        """Return whether some answer set is won in the last step of the history, which has an action."""
        won = self.literal("won", 0)
        return bool(won and self.control.solve([won], on_model=lambda _: False).satisfiable)

    def action_atoms(self) -> dict[int, tuple[int, str]]:
        """Return the step and the action of every ``do`` atom, by its literal."""
        atoms = self.control.symbolic_atoms.by_signature("do", 2)
        return {atom.literal: self.decode(atom.symbol) for atom in atoms if atom.literal}

    def decode(self, atom: Symbol) -> tuple[int, str]:
        """Return the step and the action of a ``do`` atom."""
        if (decoded := self._decoded.get(atom)) is None:
            term, step = str(atom.arguments[0]), atom.arguments[1].number
            decoded = self._decoded[atom] = step - self._origin, self._actions.get(term, term)
        return decoded

    def plan_of(self, timed_actions: Iterable[tuple[int, str]], is_true: Callable[[int], bool]) -> Plan:
        """Return the plan in a model. Its win may come after its last action, on a step that pays for it."""
        ordered = sorted(timed for timed in timed_actions if timed[0] > 0)
        cost = ordered[-1][0] if ordered else 0
        while cost < self.horizon and not ((won := self._won(cost)) and is_true(won)):
            cost += 1
        actions = tuple(action for _, action in ordered)
        if cost == len(actions) or not self._source.has_user_rules:
            return Plan(cost, actions)
        plan, action_at = TimedPlan(cost, actions), dict(ordered)
        plan.steps = tuple(action_at.get(step, SKIP) for step in range(1, cost + 1))
        return plan

    def _won(self, step: int) -> int | None:
        if step not in self._wins:
            self._wins[step] = self.literal("won", step)
        return self._wins[step]


def make_program(task: Task, options: Sequence[str] = (), observer: Observer | None = None) -> Program:
    """Return the program of a task, with nothing grounded yet."""
    return Program(make_source_to_solve(task), options, observer, map_terms_to_actions(task))
