"""Ground a task's ASP program step by step, in one clingo Control (multi-shot solving).

Step 0 is the parts ``base`` and ``check(0)``, and each later step t is ``step(t)`` and ``check(t)``. The
skeleton's external atom ``query(t)`` asks for a win by step t.

Moves that have already been made become the first steps of the program. The skeleton's choice is then
restricted to the actions that are ``_offered``, and each step gets rules that say which those are::

    _offered(r, 1).  :- not do(r, 1).       % step 1 is in the history, and its action was r
    _offered(A, 2) :- action(A).            % step 2 comes after the history

With only one action on offer, a step of the history grounds to almost nothing.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from clingo import Control, Function, Number, Observer, SolveResult, Symbol

from tileplan.errors import UsageError
from tileplan.lp.log import ClingoLog
from tileplan.lp.terms import parse_ground_term
from tileplan.model.game import INFINITE_COST, Plan, Task, TimedPlan
from tileplan.model.source import SKIP, AspSource

_HISTORY_RULES = """#program {p}played({p}a, t). {p}offered({p}a, t). :- not do({p}a, t).
#program {p}open(t). {p}offered(A, t) :- action(A)."""
"""The program parts for a step in the history and for a step after it. ``{p}`` is the private prefix."""


class Encoding(NamedTuple):
    """The texts that clingo gets for a game's files, and how they must be grounded."""

    texts: tuple[str, ...]
    """The text of each file of the source, after any rewriting."""
    is_single_shot: bool = False
    """Whether all steps must be grounded in one call, so that each horizon needs a new Program."""
    is_stepwise: bool = False
    """Whether each step must be grounded in a call of its own. If neither flag is set, any grouping works."""
    solve_interval: int | None = None
    """The solver is called every so many steps of the history, or never if this is None.

    Solving turns the history so far into facts. Without that, the number of ground atoms can double in each
    step.
    """
    copy_rules: str = ""
    """The program part ``_copy(t)`` (see `rewriting`), which is grounded after step t. It may be empty."""
    state_rules: str = ""
    """The program part ``_state(t)``, which lists the atoms for a checkpoint, or "" if none is possible."""
    report_rules: str = ""
    """Rules that report on the game, such as which constraint is broken."""


class Program:
    """A ground program that grows with the horizon.

    The public methods count steps from the end of the history. So step 1 is the first step of a plan, step 0
    is the last step of the history, and the earlier steps of the history are negative.
    """

    def __init__(
        self,
        source: AspSource,
        options: Sequence[str] = (),
        observer: Observer | None = None,
        actions: Mapping[str, str] = {},
        encoding: Encoding | None = None,
    ) -> None:
        """Load the source into a new Control, with clingo's command-line `options`, and ground nothing yet.

        If there is an `observer`, the ground program goes to it and not to clingo's solver. `actions` maps
        each action's term to its name. The default `encoding` is that of `make_encoding`.
        """
        self._source, self._options, self._observer, self._actions = source, options, observer, actions
        self.encoding = encoding or make_encoding(source)
        self._history_length = len(source.history)
        # Finding the prefix scans every text, and only a history and copies need private names.
        self._prefix = source.private_prefix if source.history or self.encoding.copy_rules else "_"
        self._decoded_atoms: dict[Symbol, tuple[int, str]] = {}
        self._won_literals: dict[int, int | None] = {}
        self.log = ClingoLog(source.files)
        self.horizon = -1 - self._history_length
        """The last step that has been grounded."""
        self.control = self._make_control()

    def _make_control(self) -> Control:
        skeleton, *other_files = self.encoding.texts
        if self._history_length:
            from tileplan.lp.rewriting import restrict_choice

            skeleton = restrict_choice(skeleton, self._prefix)
        with self.log.locate_errors():
            control = Control(["--warn=none", *self._source.arguments, *self._options], self.log)
            if self._observer is not None:
                control.register_observer(self._observer, replace=True)
            for text in (*self._list_added_texts(), *self.log.pad_texts([skeleton, *other_files])):
                control.add("base", [], text)
        return control

    def _list_added_texts(self) -> list[str]:
        """Return the ASP that is in none of the files: the level's facts, and tileplan's own rules."""
        texts = [self._source.fact_text, self.encoding.copy_rules, self.encoding.report_rules]
        if self._history_length:
            texts.append(_HISTORY_RULES.format(p=self._prefix))
        return texts

    def grow_to(self, horizon: int) -> None:
        """Ground the steps up to `horizon` that are not grounded yet, in as few calls as the rules allow."""
        # The private methods that ground count steps as the ASP does, from the start of the level.
        first, last = self._history_length + self.horizon + 1, self._history_length + horizon
        with self.log.locate_errors():
            if self.encoding.is_single_shot:
                assert first == 0, "a single-shot program is grounded once"
                self.control.ground([part for step in range(last + 1) for part in self._list_parts(step)])
            else:
                if first == 0:
                    first = self._ground_start()
                self._ground_steps(first, last)
        self.horizon = max(self.horizon, horizon)

    def _list_parts(self, step: int) -> list[tuple[str, list[Symbol]]]:
        """Return the program parts that make up a step, each with its arguments."""
        time = Number(step)
        if step == 0:
            return [("base", []), ("check", [time])]
        parts = [("step", [time]), ("check", [time])]
        if step <= self._history_length:
            if (term := self._source.history[step - 1]) != SKIP:
                parts.append((f"{self._prefix}played", [parse_ground_term(term), time]))
        elif self._history_length:
            parts.append((f"{self._prefix}open", [time]))
        return parts

    def _ground_start(self) -> int:
        """Ground step 0, and return the step that is to be grounded next."""
        self.control.ground(self._list_parts(0))
        return 1

    def _ground_steps(self, first: int, last: int) -> None:
        interval = self.encoding.solve_interval if self._observer is None else None
        parts: list[tuple[str, list[Symbol]]] = []
        for step in range(first, last + 1):
            parts += self._list_parts(step)
            must_solve = interval is not None and step <= self._history_length and step % interval == 0
            if self.encoding.is_stepwise or must_solve or step == last:
                self.control.ground(parts)
                parts = []
            if self.encoding.copy_rules:
                self.control.ground([(f"{self._prefix}copy", [Number(step)])])
            if must_solve and self._solve_history(step).unsatisfiable:
                return  # No plan begins with this history, so the rest of it does not matter.

    def _solve_history(self, step: int) -> SolveResult:
        """Solve the history, which is grounded up to `step`, so that clingo turns its atoms into facts."""
        return self.control.solve(on_model=lambda _: False)

    def get_literal(self, name: str, step: int, *arguments: Symbol) -> int | None:
        """Return the program literal of the atom ``name(arguments, step)``, or None if it cannot hold."""
        atom = self.control.symbolic_atoms[Function(name, [*arguments, Number(self._history_length + step)])]
        if atom is None:
            return None
        return atom.literal or None

    def make_assumptions(self, horizon: int, exactly: bool) -> list[int] | None:
        """Return the literals that require a win by `horizon`. With `exactly`, they forbid an earlier win.

        The result is None if ``query`` was not grounded: clingo stops grounding once there is no answer set.
        """
        query, won_before = self.get_literal("query", horizon), self.get_literal("won", horizon - 1)
        if query is None:
            return None
        return [query, -won_before] if exactly and won_before else [query]

    def find_action_atoms(self) -> dict[int, tuple[int, str]]:
        """Return the step and the action of every ``do`` atom, by its literal."""
        atoms = self.control.symbolic_atoms.by_signature("do", 2)
        return {atom.literal: self.decode(atom.symbol) for atom in atoms if atom.literal}

    def decode(self, atom: Symbol) -> tuple[int, str]:
        """Return the step and the action of a ``do`` atom."""
        if (decoded := self._decoded_atoms.get(atom)) is None:
            action, time = atom.arguments
            term = str(action)
            decoded = time.number - self._history_length, self._actions.get(term, term)
            self._decoded_atoms[atom] = decoded
        return decoded

    def extract_plan(self, timed_actions: Iterable[tuple[int, str]], is_true: Callable[[int], bool]) -> Plan:
        """Return the plan in a model, given its decoded ``do`` atoms. `is_true` looks up a literal in it."""
        action_by_step = {step: action for step, action in sorted(timed_actions) if step > 0}
        # The win may come after the last action, in one of that action's skipped steps.
        cost = max(action_by_step, default=0)
        while cost < self.horizon and not self._is_won(cost, is_true):
            cost += 1
        actions = tuple(action_by_step.values())
        if cost == len(actions):
            return Plan(cost, actions)
        plan = TimedPlan(cost, actions)
        plan.steps = tuple(action_by_step.get(step, SKIP) for step in range(1, cost + 1))
        return plan

    def _is_won(self, step: int, is_true: Callable[[int], bool]) -> bool:
        if step not in self._won_literals:
            self._won_literals[step] = self.get_literal("won", step)
        won = self._won_literals[step]
        return won is not None and is_true(won)


def make_program(task: Task, options: Sequence[str] = (), observer: Observer | None = None) -> Program:
    """Return the program of a task, with nothing grounded yet."""
    return Program(make_source_to_solve(task), options, observer, map_terms_to_actions(task))


def make_source_to_solve(task: Task) -> AspSource:
    """Return all the ASP of a task, with the history's length plus the budget as its horizon.

    Rules that read the budget keep the horizon that they have. Raise a UsageError if that horizon is too
    small, or if the game lacks actions or a goal.
    """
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


def make_encoding(source: AspSource) -> Encoding:
    """Return the encoding that the engines ground. The files are rewritten only if they have user rules."""
    if not source.has_user_rules:
        return make_unchanged_encoding(source)
    from tileplan.lp.rewriting import rewrite

    return rewrite(source)


def make_unchanged_encoding(source: AspSource, is_single_shot: bool = False) -> Encoding:
    """Return the encoding that has the files just as they were written."""
    return Encoding(tuple(file.text for file in source.files), is_single_shot)
