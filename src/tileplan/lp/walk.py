"""Follow a line of steps with clingo's solver, and say what holds or which constraint is broken."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from clingo import Symbol, parse_term
from clingo.ast import ASTType

from tileplan.errors import UsageError
from tileplan.lp.layout import Node, edited, nodes_in
from tileplan.lp.program import Program
from tileplan.model.source import SKIP, File, Source, Timeline

# Constraints become rules for _broken. Only the newest step is shown.
_WATCH = """#program check(t).
#external _now(t).
_faulty(t) :- _broken(N, t).
_waits(t) :- not won(t-1), skips(t).
#show holds(F) : holds(F, t), _now(t).
#show picture(K, C) : picture(K, C, t), _now(t).
#show broken(N) : _broken(N, t), _now(t).
#show upper_case : upper_case(t), _now(t).
#show won : won(t), _now(t).
"""

Condition = tuple[int | None, bool]
"""An atom's literal, or None if it cannot hold, and whether it must."""


class Moment(NamedTuple):
    """What is so after a step."""

    fluents: Sequence[Symbol] = ()
    pictures: Sequence[Symbol] = ()
    won: bool = False
    is_upper_case: bool = False
    fault: str = ""
    """Why the step is not possible."""


class Walk:
    """All steps but the newest are settled, so the grounder sees facts and each step is small."""

    def __init__(self, source: Source) -> None:
        self._constraints: list[str] = []
        files = (*map(self._watched, source.files), File("", _WATCH))
        self._source = source._replace(files=files)
        self._start()

    def moment(self, steps: Timeline) -> Moment:
        self._open(steps[:-1], len(steps))
        step = self._step(steps[-1] if steps else None)
        won, sound = (self._literal("won"), True), (self._literal("_faulty"), False)
        # Where the rules leave a choice open, it goes the player's way.
        found = self._look(step, sound, won) or self._look(step, sound) or self._look(step)
        return found or Moment(fault="the rules do not allow it here")

    def must_wait(self, steps: Timeline) -> bool:
        """Whether the next step pays for the last action."""
        self._open(steps, len(steps) + 1)
        if not self._look(self._step(SKIP)):
            return False
        if self._look((self._literal("turn"), True)):
            raise UsageError(
                "a plan cannot be replayed where a choice other than the action decides its cost"
            )
        return True

    def _watched(self, file: File) -> File:
        edits = []
        for node in nodes_in(file.name, file.text):
            if node.ast.ast_type == ASTType.ShowSignature:
                edits.append((node.begin, node.end, "#show."))
            elif _is_constraint(node):
                head = f"_broken({len(self._constraints)}, {node.parameter or 0}) "
                edits.append((node.begin, node.begin + node.code.index(":-"), head))
                self._constraints.append(": ".join(node.origin(file)))
        return File(file.name, text := edited(file.text, edits), guarded=text * bool(file.guarded))

    def _start(self) -> None:
        self._program = Program(self._source)
        self._program.grow_to(0)
        self._settled: list[str] = []

    def _open(self, before: Timeline, time: int) -> None:
        """Make `time` the newest step."""
        if time < self._program.horizon or tuple(self._settled) != before[: len(self._settled)]:
            self._start()
        program = self._program
        while program.horizon < time:
            self._settled = list(before[: program.horizon])
            step = self._step(self._settled[-1] if self._settled else None)
            literals = _literals([step, (self._literal("_faulty"), False)])
            assert literals is not None, "only a possible step is gone on from"
            if now := self._literal("_now"):
                program.control.release_external(now)
            with program.control.backend() as backend:
                for literal in literals:
                    backend.add_rule([], [-literal])
            program.control.solve()  # what it settles becomes facts
            program.grow_to(program.horizon + 1)

    def _literal(self, name: str, *before: Symbol) -> int | None:
        return self._program.literal(name, self._program.horizon, *before)

    def _step(self, term: str | None) -> Condition:
        if term is None:
            return None, False
        return self._literal("do", parse_term(term)) if term else self._literal("_waits"), True

    def _look(self, *conditions: Condition) -> Moment | None:
        control = self._program.control
        if (now := self._literal("_now")) is None or (assumptions := _literals(conditions)) is None:
            return None
        control.assign_external(now, True)
        shown = defaultdict(list)
        with control.solve(assumptions, yield_=True) as models:
            if (model := models.model()) is None:
                return None
            for symbol in sorted(model.symbols(shown=True)):
                shown[symbol.name].append(symbol)
        broken = [self._constraints[each.arguments[0].number] for each in shown["broken"]]
        return Moment(
            [each.arguments[0] for each in shown["holds"]],
            shown["picture"],
            bool(shown["won"]) and not broken,
            bool(shown["upper_case"]),
            f"it breaks the constraint at {broken[0]}" if broken else "",
        )


def _literals(conditions: Sequence[Condition]) -> list[int] | None:
    """None if the conditions cannot be met."""
    if (None, True) in conditions:
        return None
    return [literal if must else -literal for literal, must in conditions if literal]


def _is_constraint(node: Node) -> bool:
    return node.ast.ast_type == ASTType.Rule and ":-" in node.code and str(node.ast.head) == "#false"
