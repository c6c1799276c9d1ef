"""Play a history with clingo's solver, and report what holds after it or which constraint it breaks.

A broken constraint would leave no answer set, and so no hint of the reason. Each constraint is therefore
given a head with a number, and the answer set shows which of them are broken::

    :- do(u, t).                        % before
    _broken(7, t) :- do(u, t).          % after

A user's constraint also gets its guard (see `rewriting`), as it does for solving.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from clingo import Symbol
from clingo.ast import ASTType

from tileplan.errors import UsageError
from tileplan.lp.checkpoints import CHECKPOINT_INTERVAL, Checkpoint, ReplayProgram
from tileplan.lp.parser import Edit, Statement, parse_statements
from tileplan.lp.program import Program
from tileplan.lp.skeleton import HOLDS, WON, analyse_timing
from tileplan.lp.statements import find_defined, format_atom, parse_rules
from tileplan.lp.terms import parse_ground_term
from tileplan.model.source import SKIP, AspFile, AspSource, History

_REPORT_RULES = """#external {p}now({t}).
{p}illegal({t}) :- {p}broken(N, {when}).
{p}skipped({t}) :- not won({t}-1), skips({t}).
#show {p}holds(F) : holds(F, {t}), {p}now({t}).
#show {p}picture(K, C) : picture(K, C, {t}), {p}now({t}).
#show {p}broken({when}, N) : {p}broken(N, {when}), {p}now({t}).
#show {p}upper_case : upper_case({t}), {p}now({t}).
#show {p}won : won({t}), {p}now({t}).
"""
"""These rules show only the step for which ``_now`` is true.

``{p}`` is the private prefix and ``{t}`` is the step. The constraints broken in step ``{when}`` are reported:
that is either ``{t}``, or a variable for all steps.
"""

_Assumption = tuple[int | None, bool]
"""An atom's literal, which is None if the atom cannot hold, and the truth value that the atom must have."""


class StepState(NamedTuple):
    """What holds after a step, and why the step is illegal if it is."""

    fluents: Sequence[Symbol] = ()
    """The terms in ``holds/2``."""
    other_state: Sequence[Symbol] = ()
    """The atoms of other predicates that a later step reads, without their time."""
    pictures: Sequence[Symbol] = ()
    """The atoms of ``picture/3``, without their time."""
    is_won: bool = False
    is_upper_case: bool = False
    """Whether a plan writes the step's action in upper case."""
    illegal_reason: str = ""
    """Why the history is not possible. The text is empty if it is possible."""
    constraint_file: str = ""
    """The name of the file that has the broken constraint."""
    constraint_step: int = 0
    """The step whose constraint is broken, or 0 for a constraint on the start or in ``base``."""


class Simulator:
    """Plays causal rules step by step.

    The simulator keeps one program, in which all steps but the newest are fixed as facts. So the next step
    of the same history grounds to little. Any other history needs a new program.
    """

    def __init__(self, source: AspSource) -> None:
        self._reporter = _Reporter(source)
        self._program: Program | None = None
        self._fixed_steps: History = ()
        self._newest_step = 0
        """The number of the step that follows the fixed ones. It is 0 if only the start is grounded."""
        self.checkpoint = Checkpoint()
        """The checkpoint from which a new program starts, if it fits the history."""

    def compute_state(self, steps: History) -> StepState:
        """Return what holds after the steps. All but the last must be legal."""
        program = self._ground_up_to(len(steps), steps[:-1])
        return self._reporter.find_best_state(program, self._assume_last_step(program, steps))

    def must_skip(self, steps: History) -> bool:
        """Return whether the step after these is skipped. Raise a UsageError if answer sets disagree."""
        program = self._ground_up_to(len(steps) + 1, steps)
        if not self._reporter.find_state(program, self._assume_last_step(program, (SKIP,))):
            return False
        if self._reporter.find_state(program, (program.get_literal("turn", program.horizon), True)):
            raise UsageError(
                "a plan cannot be replayed where a choice other than the action decides its cost, "
                "or a rule that looks at later steps does"
            )
        return True

    def _ground_up_to(self, step: int, earlier_steps: History) -> Program:
        """Return a program whose newest step is `step`, and in which the `earlier_steps` are fixed."""
        program = self._program
        if program and (step, earlier_steps) == (self._newest_step, self._fixed_steps):
            return program
        is_next_step = step == self._newest_step + 1 and earlier_steps[:-1] == self._fixed_steps
        # A program that has grown long is replaced by one that starts from a later checkpoint. The test uses
        # == and not >=, so that rules which allow no checkpoint cause only one such restart.
        is_restart_due = step - len(self.checkpoint.steps) == 2 * CHECKPOINT_INTERVAL
        if program and is_next_step and not is_restart_due:
            self._fix_newest_step(program, earlier_steps)
            program.grow_to(program.horizon + 1)
        else:
            program = self._program = self._reporter.make_program(earlier_steps, step - 1, self.checkpoint)
            program.grow_to(min(step, 1))
            self.checkpoint = program.checkpoint
        self._newest_step, self._fixed_steps = step, earlier_steps
        return program

    def _fix_newest_step(self, program: Program, steps: History) -> None:
        """Add constraints which say that the newest step is legal, and does what ``steps[-1]`` says."""
        legal = self._reporter.get_private_literal(program, "illegal"), False
        literals = _make_literals([self._assume_last_step(program, steps), legal])
        assert literals is not None, "a plan cannot go on after an illegal step"
        if now := self._reporter.get_private_literal(program, "now"):
            program.control.release_external(now)
        with program.control.backend() as backend:
            for literal in literals:
                backend.add_rule([], [-literal])
        program.control.solve()  # Solving turns the consequences of these constraints into facts.

    def _assume_last_step(self, program: Program, steps: History) -> _Assumption:
        """Return the assumption that the newest step does ``steps[-1]``, which is an action or SKIP."""
        if not steps:
            return None, False  # The start has no action, and this assumption always holds.
        if steps[-1] == SKIP:
            return self._reporter.get_private_literal(program, "skipped"), True
        return program.get_literal("do", program.horizon, parse_ground_term(steps[-1])), True


def compute_final_state(source: AspSource, steps: History) -> StepState:
    """Return what holds if a plan ends after the steps, with no earlier win. The rules need not be causal."""
    reporter = _Reporter(source)
    program = reporter.make_program(steps, last_legal_step=-1, reports_at_end=True)
    program.grow_to(0)
    return reporter.find_best_state(program, (program.get_literal("won", -1), False))


class _Reporter:
    """Makes programs whose answer sets report the state and the broken constraints, and reads the reports."""

    def __init__(self, source: AspSource) -> None:
        self._source, self._prefix = source, source.private_prefix
        self._constraints: list[tuple[str, str]] = []
        """For each constraint by its number, the name of its file and the words that report it."""
        self._edits = {file.key: self._make_edits(file) for file in source.files}

    def _make_edits(self, file: AspFile) -> list[Edit]:
        """Return the edits that hide the file's shown atoms and give its constraints numbered heads."""
        edits = []
        for statement in parse_statements(file.name, file.text):
            if statement.ast.ast_type == ASTType.ShowSignature:
                edits.append((statement.begin, statement.end, "#show."))
            elif _is_constraint(statement):
                old_head, _, _ = statement.code.partition(":-")
                head = f"{self._prefix}broken({len(self._constraints)}, {statement.parameter or 0}) "
                line_breaks = "\n" * old_head.count("\n")
                edits.append((statement.begin, statement.begin + len(old_head), head + line_breaks))
                reason = statement.find_message(file) or f"it breaks the constraint at {statement.cite(file)}"
                self._constraints.append((file.name, reason))
        return edits

    def make_program(
        self,
        history: History,
        last_legal_step: int,
        checkpoint: Checkpoint | None = None,
        reports_at_end: bool = False,
    ) -> ReplayProgram:
        """Return a program for the history, in which no constraint may be broken up to `last_legal_step`.

        With `reports_at_end`, it reports only the last state, and the broken constraints of all steps.
        """
        part, now, when = ("base", str(len(history)), "T") if reports_at_end else ("check(t)", "t", "t")
        lines = [
            f"#program {part}.",
            _REPORT_RULES.format(p=self._prefix, t=now, when=when),
            f":- {self._prefix}illegal({now}), {now} <= {last_legal_step}.",
            *self._show_other_state(now),
        ]
        source = self._source._replace(history=history)
        return ReplayProgram(source, checkpoint, self._edits, report_rules="\n".join(lines))

    def _show_other_state(self, now: str) -> list[str]:
        """Return a ``#show`` for each predicate besides ``holds/2`` and ``won/1`` that a later step reads."""
        if not self._source.has_user_rules:
            return []
        timing, skeleton = analyse_timing(self._source), self._source.files[0]
        read_later = timing.find_lookback([rule for rule in timing.rules if rule.file.key != skeleton.key])
        lines = []
        for name, arity in sorted(read_later.keys() - {HOLDS, WON}):
            position, offset = timing.time_arguments[name, arity]
            atom = format_atom((name, arity), position, f"{now}+({offset})")
            without_time = f"{name}({','.join(f'X{index}' for index in range(arity - 1))})"
            lines.append(f"#show {self._prefix}state({without_time}) : {atom}, {self._prefix}now({now}).")
        return lines

    def get_private_literal(self, program: Program, name: str) -> int | None:
        """Return the literal of an atom of _REPORT_RULES, such as ``_illegal``, in the newest step."""
        return program.get_literal(self._prefix + name, program.horizon)

    def find_best_state(self, program: Program, assumption: _Assumption) -> StepState:
        """Return the state after the newest step, under the assumption.

        If there are several answer sets, the player gets the best: a win, or else at least a legal step.
        """
        won = program.get_literal("won", program.horizon), True
        legal = self.get_private_literal(program, "illegal"), False
        return (
            self.find_state(program, assumption, legal, won)
            or self.find_state(program, assumption, legal)
            or self.find_state(program, assumption)
            or StepState(illegal_reason=self._guess_reason())
        )

    def _guess_reason(self) -> str:
        """Return a likely reason why a step has no answer set even without its constraints."""
        defined = find_defined(parse_rules(self._source.files))
        negated = sorted(name for name, _ in defined if name.startswith("-"))
        clashes = " or ".join(f"{name[1:]} and {name}" for name in negated)
        return "the rules do not allow it here" + (f"; do {clashes} clash?" if clashes else "")

    def find_state(self, program: Program, *assumptions: _Assumption) -> StepState | None:
        """Return the state after the newest step in one answer set that meets the assumptions, or None."""
        now, literals = self.get_private_literal(program, "now"), _make_literals(assumptions)
        if now is None or literals is None:
            return None
        program.control.assign_external(now, True)
        shown = defaultdict(list)
        with program.control.solve(literals, yield_=True) as models:
            if (model := models.model()) is None:
                return None
            for symbol in sorted(model.symbols(shown=True)):
                shown[symbol.name.removeprefix(self._prefix)].append(symbol)
        state = StepState(
            fluents=[symbol.arguments[0] for symbol in shown["holds"]],
            other_state=[symbol.arguments[0] for symbol in shown["state"]],
            pictures=shown["picture"],
            is_won=bool(shown["won"]),
            is_upper_case=bool(shown["upper_case"]),
        )
        if not shown["broken"]:
            return state
        step, constraint = (argument.number for argument in shown["broken"][0].arguments)
        file_name, reason = self._constraints[constraint]
        return state._replace(
            is_won=False, illegal_reason=reason, constraint_file=file_name, constraint_step=step
        )


def _make_literals(assumptions: Sequence[_Assumption]) -> list[int] | None:
    """Return the assumptions as signed literals, or None if one of them asks for an atom that cannot hold."""
    if (None, True) in assumptions:
        return None
    return [literal if is_true else -literal for literal, is_true in assumptions if literal]


def _is_constraint(statement: Statement) -> bool:
    ast = statement.ast
    return ast.ast_type == ASTType.Rule and ":-" in statement.code and str(ast.head) == "#false"
