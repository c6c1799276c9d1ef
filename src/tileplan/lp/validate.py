"""Refuse what has no place in a user's file, and say how to write it instead."""

import re
from collections.abc import Sequence, Set

from clingo.ast import ASTType

from tileplan.errors import UsageError
from tileplan.lp.dependencies import find_dependents, find_reachable
from tileplan.lp.log import make_file_error
from tileplan.lp.parser import Statement, apply_edits, is_variable, names_in, parse_statements
from tileplan.lp.skeleton import ACTION, DO, ENDS, HOLDS, INIT, NEEDS, QUERY, SKIPS, TURN, WON, timing_of
from tileplan.lp.statements import Atom, Predicate, Rule, find_constants, find_defined, find_read, parse_rules
from tileplan.lp.timing import Timing
from tileplan.model.source import AspFile, AspSource, Constants
from tileplan.printable import make_printable

_TIMED = {DO, ENDS, HOLDS, NEEDS, SKIPS, TURN, WON}
"""The skeleton's predicates that have a time. It is their last argument."""
_NOT_ALLOWED = {
    ASTType.Script: "#script is not allowed",
    ASTType.Minimize: "#minimize and :~ have no effect: a plan's cost is its steps, and skips(t) adds one",
    ASTType.Edge: "#edge is not supported",
    ASTType.TheoryDefinition: "#theory is not supported",
}
# tileplan says what is shown, and nothing could switch an external on.
_IGNORED = {
    ASTType.External,
    ASTType.ProjectAtom,
    ASTType.ProjectSignature,
    ASTType.ShowSignature,
    ASTType.ShowTerm,
}


def validate_file(file: AspFile) -> tuple[AspFile, Constants]:
    """Return the file without the directives that have no effect, and the constants that it overrides."""
    nodes = parse_statements(file.name, file.text)
    for node in nodes:
        if cause := _misfit(node):
            raise make_file_error(file.name, node.line, cause)
    definitions = (each for each in nodes if each.ast.ast_type == ASTType.Definition)
    overrides = [each for each in definitions if not each.ast.is_default or each.ast.name == "tuning"]
    ignored = [each for each in nodes if each.ast.ast_type in _IGNORED]
    text = apply_edits(file.text, [each.remove() for each in (*overrides, *ignored)])
    return AspFile(file.name, text), tuple((each.ast.name, str(each.ast.value)) for each in overrides)


def _misfit(node: Statement) -> str | None:
    kind = node.ast.ast_type
    if kind == ASTType.Program:
        if (node.part, len(node.ast.parameters)) not in (("base", 0), ("step", 1), ("check", 1)):
            return "this part is never grounded; the parts are base, step(t) and check(t)"
    elif kind == ASTType.External and str(node.ast.external_type) != "false":
        return "an #external is always false here; use a fact, or a choice in braces"
    elif kind == ASTType.Definition and (cause := find_constant_error(node.ast.name, str(node.ast.value))):
        return cause
    elif kind in (ASTType.Rule, ASTType.Definition) and re.search(r"@\s*_*[a-z]", node.code):
        return "a call of a script, with @, is not allowed"
    elif kind == ASTType.Rule and "&" in node.code:
        atoms = [node.ast.head, *(each.atom for each in node.ast.body if each.ast_type == ASTType.Literal)]
        if any(atom.ast_type == ASTType.TheoryAtom for atom in atoms):
            return "theory atoms are not supported"
    return _NOT_ALLOWED.get(kind)


def find_constant_error(name: str, value: str) -> str | None:
    """Return what is wrong with a constant that would change the skeleton, if it would."""
    if name == "t":
        return "t stands for the step, so it cannot be a constant; give the constant another name"
    if name == "tuning" and value not in ("on", "off"):
        return "tuning is on or off; for a constant of your own, choose another name"
    return None


def validate_timing(source: AspSource, files: Sequence[AspFile]) -> None:
    """Refuse a rule of the user's files that uses the skeleton's predicates at the wrong time."""
    timing, users = timing_of(source), {file.key for file in files}
    constants = find_constants(source.files) | dict(source.constants)
    stands_in = [(used, name) for name, value in constants.items() for used in names_in(value)]
    aliases = {name: find_reachable({name}, stands_in) for name in {rule.parameter for rule in timing.rules}}
    changing = find_dependents(
        find_defined(timing.obstacles), [rule for rule in timing.rules if not rule.parameter]
    )
    for rule in timing.rules:
        if rule.file.key not in users:
            continue
        now, cause = rule.parameter, _mistimed(rule, timing)
        if alias := next(filter(rule.mentions, sorted(aliases[now] & constants.keys())), None):
            cause = f"the constant {alias} is mixed up with the step; write {now} for the step alone"
        if (
            not cause
            and ACTION in rule.defines
            and (rule in timing.obstacles or find_read([rule]) & changing)
        ):
            cause = "action/1 never changes, so it cannot depend on a step; rule actions out by constraints"
        if cause:
            where, text = rule.node.origin(rule.file)
            raise UsageError(make_printable(f"{where}: {cause}: {text}"))


def _mistimed(rule: Rule, timing: Timing) -> str | None:
    if QUERY in rule.defines | find_read([rule]):
        return "query/1 is the skeleton's own; say what wins with won(t)"
    for name, _ in sorted(rule.defines & {DO, TURN}):
        return f"only the skeleton defines {name}; say what is possible with constraints"
    return _mistimed_in_a_step(rule, timing) if rule.parameter else _mistimed_in_base(rule, timing)


def _mistimed_in_base(rule: Rule, timing: Timing) -> str | None:
    for atom in (*rule.heads, *rule.reads):
        if atom.predicate in _TIMED and timing.bounds(rule, atom.scope).values(atom.arguments[-1]) != (0, 0):
            return (
                "base comes before the first step, so this rule belongs below #program step(t). or check(t)"
            )
    return None


def _mistimed_in_a_step(rule: Rule, timing: Timing) -> str | None:
    now = rule.parameter

    def least_offset(atom: Atom) -> float:
        return timing.bounds(rule, atom.scope).offsets(atom.arguments[-1]).low

    reads = [atom for atom in rule.reads if atom.predicate in _TIMED]
    if any(least_offset(atom) > 0 for atom in reads):
        return f"step {now} cannot look ahead; write the rule for {now} and {now}-1"
    for name, _ in sorted(rule.defines & {ACTION, INIT}):
        return f"{name}/1 never changes, so this rule belongs below #program base"
    for head in rule.heads:
        bounds = timing.bounds(rule, head.scope)
        if head.predicate in _TIMED:
            has_its_time = bounds.offsets(head.arguments[-1]) == (0, 0)
        else:
            names = {name for term in head.arguments for name in term.names}
            has_its_time = now in names or any(map(bounds.follows_the_step, filter(is_variable, names)))
            has_its_time = has_its_time or not (reads or rule.mentions(now))
        if not has_its_time:
            return f"what step {now} defines must have {now} as its time"
    return None


def find_missing_definition(files: Sequence[AspFile], given: Set[Predicate]) -> str:
    """Return the error for a game that never defines ``action/1`` or ``won/1``, or else an empty text.

    The first file is the game, and `given` is what the level defines.
    """
    defined, own = find_defined(parse_rules(files)) | given, parse_rules(files[:1])
    if ACTION not in defined:
        line = _line_of([rule for rule in own if rule.is_choice])
        cause = (
            "action/1 is never defined; list the actions, as in action(left; right). "
            "The skeleton chooses one as do(A, t) in each step, so the rules need no choice of their own"
        )
    elif WON not in defined:
        line = _line_of([rule for rule in own if rule.part == "check"])
        cause = (
            "won/1 is never defined; below #program check(t). say what wins, as in won(t) :- holds(done, t)."
        )
    else:
        return ""
    return str(make_file_error(files[0].name, line, cause))


def _line_of(rules: Sequence[Rule]) -> int:
    return rules[0].node.line if rules else 1
