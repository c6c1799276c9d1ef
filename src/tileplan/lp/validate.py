"""Refuse the statements that cannot work in a user's file, and say how to write them instead.

`validate_file` also blanks out the directives that would clash with tileplan's own. The lines stay in place::

    #show cell/1.  wet(3).                  % before
                   wet(3).                  % after

The same happens to ``#external``, ``#project`` and ``#const n = 3. [override]``, and to ``#const tuning``,
since the skeleton defines ``tuning`` too. The values of these constants are passed to clingo as with ``-c``.
"""

import re
from collections.abc import Sequence, Set

from clingo.ast import ASTType

from tileplan.errors import UsageError
from tileplan.lp.dependencies import find_dependents, find_reachable
from tileplan.lp.log import format_location, make_file_error
from tileplan.lp.parser import Statement, apply_edits, find_names, is_variable, parse_statements
from tileplan.lp.skeleton import ACTION, DO, ENDS, HOLDS, INIT, NEEDS, QUERY, SKIPS, TURN, WON, analyse_timing
from tileplan.lp.statements import Predicate, Rule, find_constants, find_defined, parse_rules
from tileplan.lp.timing import Timing
from tileplan.model.source import AspFile, AspSource, Constants
from tileplan.printable import make_printable

_TIMED_PREDICATES = {DO, ENDS, HOLDS, NEEDS, SKIPS, TURN, WON}
"""The skeleton's predicates that have a time. The time is their last argument."""
_REFUSED_DIRECTIVES = {
    ASTType.Minimize: "#minimize and :~ have no effect: a plan's cost is its steps, and skips(t) adds one",
    ASTType.Edge: "#edge is not supported",
}
_WITH_PRIORITY = (ASTType.Minimize, ASTType.Heuristic)
_IGNORED_DIRECTIVES = {
    ASTType.External,
    ASTType.ProjectAtom,
    ASTType.ProjectSignature,
    ASTType.ShowSignature,
    ASTType.ShowTerm,
}
"""These directives are removed, since tileplan decides what is shown and nothing could set an external."""


def validate_file(file: AspFile) -> tuple[AspFile, Constants]:
    """Return the file without the directives that have no effect, and the constants that it overrides.

    Raise a UsageError for the first statement that is not allowed.
    """
    statements = parse_statements(file.name, file.text)
    removals, overrides = [], []
    for statement in statements:
        if cause := _find_statement_error(statement):
            raise make_file_error(file.name, statement.line, cause)
        ast = statement.ast
        kind = ast.ast_type
        is_override = kind == ASTType.Definition and (not ast.is_default or ast.name == "tuning")
        if is_override:
            overrides.append((ast.name, str(ast.value)))
        if is_override or kind in _IGNORED_DIRECTIVES:
            removals.append(statement.remove())
    return AspFile(file.name, apply_edits(file.text, removals)), tuple(overrides)


def _find_statement_error(statement: Statement) -> str | None:
    """Return why a statement is not allowed in a user's file, or None if it is allowed."""
    ast = statement.ast
    kind = ast.ast_type
    if kind == ASTType.Program:
        if (statement.part, len(ast.parameters)) not in (("base", 0), ("step", 1), ("check", 1)):
            return "this part is never grounded; the parts are base, step(t) and check(t)"
    elif kind == ASTType.External and str(ast.external_type) != "false":
        return "an #external is always false here; use a fact, or a choice in braces"
    elif kind == ASTType.Definition and (cause := find_constant_error(ast.name, str(ast.value))):
        return cause
    elif kind in (ASTType.Rule, ASTType.Definition, ASTType.Script, ASTType.TheoryDefinition):
        return find_extension_error(statement)
    return _REFUSED_DIRECTIVES.get(kind)


def find_extension_error(statement: Statement) -> str | None:
    """Return the error for a statement that uses a script or a theory, or None if it uses neither."""
    ast = statement.ast
    kind = ast.ast_type
    if kind == ASTType.Script:
        return "#script is not allowed"
    if kind == ASTType.TheoryDefinition:
        return "#theory is not supported"
    # In #minimize and #heuristic, an @ after the weight begins the priority, which may be a constant.
    call = r"@\s*_*[a-z][\w']*\s*\(" if kind in _WITH_PRIORITY else r"@\s*_*[a-z]"
    if re.search(call, statement.code):
        return "a call of a script, with @, is not allowed"
    if kind == ASTType.Rule and "&" in statement.code:
        atoms = [ast.head, *(literal.atom for literal in ast.body if literal.ast_type == ASTType.Literal)]
        if any(atom.ast_type == ASTType.TheoryAtom for atom in atoms):
            return "theory atoms are not supported"
    return None


def find_constant_error(name: str, value: str) -> str | None:
    """Return why a constant would break the skeleton, or None if it would not."""
    if name == "t":
        return "t stands for the step, so it cannot be a constant; give the constant another name"
    if name == "tuning" and value not in ("on", "off"):
        return "tuning is on or off; for a constant of your own, choose another name"
    return None


def validate_timing(source: AspSource, files: Sequence[AspFile]) -> None:
    """Raise a UsageError if a rule in the user's `files` uses the skeleton's predicates at the wrong time."""
    timing, user_files = analyse_timing(source), {file.key for file in files}
    constants = find_constants(source.files) | dict(source.constants)
    # Find the constants that clingo would confuse with the step, such as now in #const now = t.
    uses = [(used, name) for name, value in constants.items() for used in find_names(value)]
    parameters = {rule.parameter for rule in timing.rules}
    aliases = {name: sorted(find_reachable({name}, uses) & constants.keys()) for name in parameters}
    base_rules = [rule for rule in timing.rules if not rule.parameter]
    step_dependent = find_dependents(find_defined(timing.non_causal_rules), base_rules)
    for rule in timing.rules:
        if rule.file.key not in user_files:
            continue
        cause = _find_timing_error(rule, timing)
        if alias := next(filter(rule.mentions, aliases[rule.parameter]), None):
            cause = (
                f"the constant {alias} is mixed up with the step; write {rule.parameter} for the step alone"
            )
        defines_changing_action = ACTION in rule.head_predicates and (
            rule in timing.non_causal_rules or rule.read_predicates & step_dependent
        )
        if defines_changing_action and not cause:
            cause = "action/1 never changes, so it cannot depend on a step; rule actions out by constraints"
        if cause:
            location = format_location(rule.file.name, rule.statement.line)
            raise UsageError(make_printable(f"{location}: {cause}: {rule.statement.format_text(rule.file)}"))


def _find_timing_error(rule: Rule, timing: Timing) -> str | None:
    """Return how a rule misuses the skeleton's predicates, or None if it does not."""
    if QUERY in rule.head_predicates | rule.read_predicates:
        return "query/1 is the skeleton's own; say what wins with won(t)"
    if reserved := rule.head_predicates & {DO, TURN}:
        name, _ = min(reserved)
        return f"only the skeleton defines {name}; say what is possible with constraints"
    return _find_error_in_step(rule, timing) if rule.parameter else _find_error_in_base(rule, timing)


def _find_error_in_base(rule: Rule, timing: Timing) -> str | None:
    """Return the error for a rule in ``base`` that uses the skeleton's predicates at a time other than 0."""
    for atom in (*rule.heads, *rule.reads):
        if atom.predicate not in _TIMED_PREDICATES:
            continue
        if timing.get_bounds(rule, atom.scope).find_values(atom.arguments[-1]) != (0, 0):
            return (
                "base comes before the first step, so this rule belongs below #program step(t). or check(t)"
            )
    return None


def _find_error_in_step(rule: Rule, timing: Timing) -> str | None:
    """Return the error for a rule in a step that certainly looks ahead, or whose head has the wrong time."""
    now = rule.parameter
    timed_reads = [atom for atom in rule.reads if atom.predicate in _TIMED_PREDICATES]
    for atom in timed_reads:
        if timing.get_bounds(rule, atom.scope).find_offsets(atom.arguments[-1]).low > 0:
            return f"step {now} cannot look ahead; write the rule for {now} and {now}-1"
    if static := rule.head_predicates & {ACTION, INIT}:
        name, _ = min(static)
        return f"{name}/1 never changes, so this rule belongs below #program base"
    for head in rule.heads:
        bounds = timing.get_bounds(rule, head.scope)
        if head.predicate in _TIMED_PREDICATES:
            is_valid = bounds.find_offsets(head.arguments[-1]) == (0, 0)
        else:
            # A user's own predicate may have its time in any argument, or none if the rule uses no time.
            names = {name for term in head.arguments for name in term.names}
            has_time = now in names or any(map(bounds.is_tied_to_step, filter(is_variable, names)))
            is_valid = has_time or not (timed_reads or rule.mentions(now))
        if not is_valid:
            return f"what step {now} defines must have {now} as its time"
    return None


def find_missing_definition(files: Sequence[AspFile], given: Set[Predicate]) -> str:
    """Return the error for a game that never defines ``action/1`` or ``won/1``, or else an empty text.

    The first file is the game, and `given` is the predicates of the level's facts. The error points at the
    first rule that was probably meant to be the definition, or else at line 1.
    """
    game_file = files[0]
    defined, game_rules = find_defined(parse_rules(files)) | given, parse_rules([game_file])
    if ACTION not in defined:
        likely_rules = [rule for rule in game_rules if rule.is_choice]
        cause = (
            "action/1 is never defined; list the actions, as in action(left; right). "
            "The skeleton chooses one as do(A, t) in each step, so the rules need no choice of their own"
        )
        if likely_rules:
            has_steps = any(rule.parameter for rule in game_rules)
            needed = "#include <incmode>." if has_steps else "a constant or a fact for --horizon"
            cause += f". To run as a program for plain clingo instead, the file needs {needed}"
    elif WON not in defined:
        likely_rules = [rule for rule in game_rules if rule.part == "check"]
        cause = (
            "won/1 is never defined; below #program check(t). say what wins, as in won(t) :- holds(done, t)."
        )
    else:
        return ""
    line = likely_rules[0].statement.line if likely_rules else 1
    return str(make_file_error(game_file.name, line, cause))
