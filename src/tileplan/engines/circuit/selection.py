"""Choose the rules that go into the circuit, and refuse a step that is no function of state and action.

The game itself is the encoding with `tuned` false, and all of it must fit. Of the tuning, the
constraints and the `needs` that fit are added to it, and the rest is left out.
Where the tuning is not optional, `tuned` is a fact like any other.
"""

from collections.abc import Mapping, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from tileplan.engines.circuit.timing import Timing
from tileplan.errors import UsageError
from tileplan.lp.statements import (
    ACTION,
    CHOICE,
    DO,
    ENDS,
    HOLDS,
    INERTIAL,
    INIT,
    NEEDS,
    SKIPS,
    TUNED,
    TURN,
    WON,
    Predicate,
    Statement,
    defined_by,
    downstream,
    may_branch,
    read_by,
    upstream,
)
from tileplan.model.source import Tuning
from tileplan.printable import printable

# On a plan, these are the same with the tuning and without.
_OUTCOME = {ACTION, DO, HOLDS, SKIPS, TURN, WON}
_FRAME = {ENDS, INERTIAL, INIT}


class NoCircuit(UsageError):
    """The step is no function of the state and the action."""


class Selection(NamedTuple):
    game: Sequence[Statement]
    tuning: Sequence[Statement]
    """With `tuned` taken out of their bodies."""
    carried: Mapping[Predicate, int]
    """What a step reads of the one before, each with the place of its time."""
    has_bound: bool
    own: Sequence[Statement]
    """Those that are not the skeleton's."""


@lru_cache(maxsize=8)
def select(
    skeleton: Sequence[Statement], rules: Sequence[Statement], facts: Set[Predicate], mode: Tuning
) -> Selection:
    """`facts` are the predicates that the level gives."""
    # The circuit has its own way to choose an action, to ask for a win and to use `needs`.
    statements = [*rules, *(each for each in skeleton if each.defines and not each.fault)]
    timing = Timing(statements, facts)
    is_fact = mode == "on" or TUNED in defined_by(rules) | facts
    only_tuned = set() if is_fact else _only_tuned(statements, facts)
    plain = [each for each in statements if not _requires(each, only_tuned)]
    live = upstream(_OUTCOME | read_by(filter(_restricts, plain)) | may_branch(statements), plain)
    game = [each for each in plain if _restricts(each) or defined_by([each]) & live]
    for statement in game:
        if fault := timing.fault(statement):
            raise refusal(statement, fault)

    def differs(statement: Statement) -> bool:
        """Whether its head can mean something else in the circuit than in the tuned encoding."""
        return bool(
            timing.fault(statement)
            or (statement.time_limits and statement not in game)
            or (_requires(statement, only_tuned) and defined_by([statement]) & live)
            or any(atom.predicate == TUNED and not atom.is_required for atom in statement.reads)
            or statement.mentions("tuning")
        )

    changed = defined_by(filter(differs, statements)) - {TUNED}
    if mode == "off" or changed & (_OUTCOME | _FRAME):  # the tuning has fluents of its own
        return Selection(game, [], timing.carried(game), False, rules)
    changed = downstream(changed, statements, stop=_OUTCOME)
    usable = [
        each
        for each in statements
        if each not in game and not differs(each) and not read_by([each]) & changed
    ]
    wanted = upstream({NEEDS} | read_by(filter(_restricts, usable)), usable)
    tuning = [
        each._replace(body=tuple(literal for literal in each.body if literal != "tuned"))
        for each in usable
        if _restricts(each) or defined_by([each]) & wanted
    ]
    has_bound = NEEDS not in live | timing.timetables
    return Selection(game, tuning, timing.carried([*game, *tuning]), has_bound, rules)


def refusal(statement: Statement, fault: str) -> NoCircuit:
    return NoCircuit(
        f"the circuit engine cannot run a rule that {fault}; use --engine asp ({printable(statement.origin)})"
    )


def loop_refusal(selection: Selection, on_loop: Set[Predicate]) -> NoCircuit:
    """Given the predicates on a loop through negation, name the likeliest rule."""

    def suspicion(rule: Statement) -> tuple[bool, ...]:
        back = [atom for atom in rule.reads if not atom.lag and atom.predicate in on_loop]
        is_on_loop = bool(defined_by([rule]) & on_loop)
        return (
            is_on_loop,
            rule in selection.game,
            bool(back),
            any(not atom.is_required for atom in back),
            "not " in rule.text,
        )

    return refusal(max(selection.own, key=suspicion), "is on a loop through negation")


def _restricts(statement: Statement) -> bool:
    """Whether it matters even if nothing reads its head."""
    return statement.defines is None or statement.fault == CHOICE


def _requires(statement: Statement, predicates: Set[Predicate]) -> bool:
    return any(atom.is_required and atom.predicate in predicates for atom in statement.reads)


def _only_tuned(statements: Sequence[Statement], facts: Set[Predicate]) -> set[Predicate]:
    """The predicates that hold nowhere unless `tuned` does."""
    only = defined_by(statements) - facts
    while free := (defined_by(each for each in statements if not _requires(each, only)) & only) - {TUNED}:
        only -= free
    return only
