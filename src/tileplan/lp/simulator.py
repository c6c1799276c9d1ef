"""Follow a line of steps with clingo's solver, and say what holds or which constraint is broken."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from clingo import Symbol
from clingo.ast import ASTType

from tileplan.errors import UsageError
from tileplan.lp.parser import Statement, parse_statements
from tileplan.lp.program import CHECKPOINT_EVERY, Checkpoint, Program
from tileplan.lp.rewriting import rewrite
from tileplan.lp.skeleton import HOLDS, WON, timing_of
from tileplan.lp.statements import find_defined, parse_rules, write_atom
from tileplan.lp.terms import parse_ground_term
from tileplan.model.source import SKIP, AspFile, AspSource, History

# Constraints become rules for _broken, and only the newest step is shown. {p} is the prefix of private names.
_MONITOR = """#external {p}now({t}).
{p}faulty({t}) :- {p}broken(N, {when}).
{p}waits({t}) :- not won({t}-1), skips({t}).
#show {p}holds(F) : holds(F, {t}), {p}now({t}).
#show {p}picture(K, C) : picture(K, C, {t}), {p}now({t}).
#show {p}broken({when}, N) : {p}broken(N, {when}), {p}now({t}).
#show {p}upper_case : upper_case({t}), {p}now({t}).
#show {p}won : won({t}), {p}now({t}).
"""

Condition = tuple[int | None, bool]
"""An atom's literal, or None if it cannot hold, and whether it must."""


class StepState(NamedTuple):
    """What is so after a step."""

    fluents: Sequence[Symbol] = ()
    """The terms in ``holds/2``."""
    other_state: Sequence[Symbol] = ()
    """The atoms of other predicates that a later step reads, without their time."""
    pictures: Sequence[Symbol] = ()
    won: bool = False
    is_upper_case: bool = False
    fault: str = ""
    """Why the steps are not possible."""
    fault_file: str = ""
    """The name of the file that has the broken constraint."""
    fault_step: int = 0
    """The step whose constraint is broken, or 0 for a constraint on the start or in ``base``."""


class Simulator:
    """Simulates a plan step by step. It fixes earlier steps as facts, so each new step grounds to little."""

    def __init__(self, source: AspSource) -> None:
        """The rules must be causal."""
        self._monitor = _Monitor(source)
        self._program: Program | None = None
        self._settled: History = ()
        self._time = 0
        """The newest step, which follows the settled ones."""
        self.checkpoint = Checkpoint()

    def moment(self, steps: History) -> StepState:
        """Return what is so after the steps. All but the last must be possible."""
        program = self._ground_up_to(steps[:-1], len(steps))
        return self._monitor.best_moment(program, self._step(program, steps[-1] if steps else None))

    def must_wait(self, steps: History) -> bool:
        """Return whether the next step pays for the last action."""
        program = self._ground_up_to(steps, len(steps) + 1)
        if not self._monitor.look(program, self._step(program, SKIP)):
            return False
        if self._monitor.look(program, (program.literal("turn", program.horizon), True)):
            raise UsageError(
                "a plan cannot be replayed where a choice other than the action decides its cost, "
                "or a rule that looks at later steps does"
            )
        return True

    def _ground_up_to(self, before: History, time: int) -> Program:
        """Make `time` the newest step."""
        program = self._program
        if program and (time, before) == (self._time, self._settled):
            return program
        follows = time == self._time + 1 and before[:-1] == self._settled
        # A long walk restarts from a later checkpoint. If there is none, this test never holds again.
        is_long = time - len(self.checkpoint.steps) == 2 * CHECKPOINT_EVERY
        if program and follows and not is_long:
            self._settle(program, before[-1] if before else None)
            program.grow_to(program.horizon + 1)
        else:
            program = self._program = self._monitor.program(before, time - 1, self.checkpoint)
            program.grow_to(min(time, 1))
            self.checkpoint = program.checkpoint
        self._time, self._settled = time, before
        return program

    def _settle(self, program: Program, term: str | None) -> None:
        literals = _literals([self._step(program, term), (self._monitor.literal(program, "faulty"), False)])
        assert literals is not None, "a plan cannot go on after an illegal step"
        if now := self._monitor.literal(program, "now"):
            program.control.release_external(now)
        with program.control.backend() as backend:
            for literal in literals:
                backend.add_rule([], [-literal])
        program.control.solve()  # what it settles becomes facts

    def _step(self, program: Program, term: str | None) -> Condition:
        if term is None:
            return None, False
        if term == SKIP:
            return self._monitor.literal(program, "waits"), True
        return program.literal("do", program.horizon, parse_ground_term(term)), True


def moment_in_one_shot(source: AspSource, steps: History) -> StepState:
    """Return what is so if a plan ends after these steps, for rules that are not causal."""
    monitor = _Monitor(source)
    program = monitor.program(steps, last_settled=-1, is_one_shot=True)
    program.grow_to(0)
    return monitor.best_moment(program, (program.literal("won", -1), False))


class _Monitor:
    """Turns a game's constraints into rules, so that an answer set tells which of them are broken."""

    def __init__(self, source: AspSource) -> None:
        self._source, self._prefix = source, source.private_prefix
        self._reasons: list[tuple[str, str]] = []
        """For each constraint, the name of its file and the words that report it."""
        self._edits = {file.key: self._edits_in(file) for file in source.files}

    def _edits_in(self, file: AspFile) -> list[tuple[int, int, str]]:
        edits = []
        for node in parse_statements(file.name, file.text):
            if node.ast.ast_type == ASTType.ShowSignature:
                edits.append((node.begin, node.end, "#show."))
            elif _is_constraint(node):
                head = f"{self._prefix}broken({len(self._reasons)}, {node.parameter or 0}) "
                old_head = node.code[: node.code.index(":-")]
                edits.append((node.begin, node.begin + len(old_head), head + "\n" * old_head.count("\n")))
                quoted = f"it breaks the constraint at {': '.join(node.origin(file))}"
                self._reasons.append((file.name, node.sentence(file) or quoted))
        return edits

    def program(
        self,
        history: History,
        last_settled: int,
        checkpoint: Checkpoint | None = None,
        is_one_shot: bool = False,
    ) -> Program:
        """Return a program in which no constraint is broken up to the step `last_settled`."""
        prefix, source = self._prefix, self._source._replace(history=history)
        part, now = ("base", str(len(history))) if is_one_shot else ("check(t)", "t")
        lines = [
            f"#program {part}.",
            _MONITOR.format(p=prefix, t=now, when="T" if is_one_shot else now),
            f":- {prefix}faulty({now}), {now} <= {last_settled}.",
            *self._show_other_state(now),
        ]
        encoding = rewrite(source, self._edits)._replace(additions="\n".join(lines))
        return Program(source, encoding=encoding, checkpoint=checkpoint)

    def _show_other_state(self, now: str) -> list[str]:
        if not self._source.has_user_rules:
            return []
        timing, skeleton = timing_of(self._source), self._source.files[0]
        read_later = timing.lookback([rule for rule in timing.rules if rule.file.key != skeleton.key])
        lines = []
        for name, arity in sorted(read_later.keys() - {HOLDS, WON}):
            position, offset = timing.time_arguments[name, arity]
            atom = write_atom((name, arity), position, f"{now}+({offset})")
            without_time = f"{name}({','.join(f'X{index}' for index in range(arity - 1))})"
            lines.append(f"#show {self._prefix}state({without_time}) : {atom}, {self._prefix}now({now}).")
        return lines

    def literal(self, program: Program, name: str) -> int | None:
        """Return the literal of an atom that _MONITOR defines, such as ``_faulty``, in the newest step."""
        return program.literal(self._prefix + name, program.horizon)

    def best_moment(self, program: Program, step: Condition) -> StepState:
        """Return the newest step. An open choice goes the player's way: to a win, or else a legal step."""
        won, legal = (program.literal("won", program.horizon), True), (self.literal(program, "faulty"), False)
        found = (
            self.look(program, step, legal, won)
            or self.look(program, step, legal)
            or self.look(program, step)
        )
        return found or StepState(fault=self._guess_reason())

    def _guess_reason(self) -> str:
        """Say why a step has no answer set even without its constraints, as far as the rules hint at it."""
        negated = sorted(
            name for name, _ in find_defined(parse_rules(self._source.files)) if name.startswith("-")
        )
        clashes = " or ".join(f"{name[1:]} and {name}" for name in negated)
        return "the rules do not allow it here" + (f"; do {clashes} clash?" if clashes else "")

    def look(self, program: Program, *conditions: Condition) -> StepState | None:
        """Return the newest step of one answer set that meets the conditions, if there is one."""
        if (now := self.literal(program, "now")) is None or (assumptions := _literals(conditions)) is None:
            return None
        program.control.assign_external(now, True)
        shown = defaultdict(list)
        with program.control.solve(assumptions, yield_=True) as models:
            if (model := models.model()) is None:
                return None
            for symbol in sorted(model.symbols(shown=True)):
                shown[symbol.name.removeprefix(self._prefix)].append(symbol)
        moment = StepState(
            [each.arguments[0] for each in shown["holds"]],
            [each.arguments[0] for each in shown["state"]],
            shown["picture"],
            bool(shown["won"]),
            bool(shown["upper_case"]),
        )
        if not shown["broken"]:
            return moment
        step, constraint = (each.number for each in shown["broken"][0].arguments)
        file_name, reason = self._reasons[constraint]
        return moment._replace(won=False, fault=reason, fault_file=file_name, fault_step=step)


def _literals(conditions: Sequence[Condition]) -> list[int] | None:
    """Return the assumptions for the conditions, or None if they cannot be met."""
    if (None, True) in conditions:
        return None
    return [literal if must else -literal for literal, must in conditions if literal]


def _is_constraint(node: Statement) -> bool:
    return node.ast.ast_type == ASTType.Rule and ":-" in node.code and str(node.ast.head) == "#false"
