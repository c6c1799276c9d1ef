"""Refuse what has no place in a user's file, or would mean different things to different engines."""

import re
from collections.abc import Mapping, Sequence

from clingo.ast import ASTType

from tileplan.errors import UsageError
from tileplan.lp.layout import Node, edited, nodes_in
from tileplan.lp.log import mistake
from tileplan.lp.parsing import statements_of
from tileplan.lp.statements import (
    ACTION,
    DO,
    ENDS,
    HOLDS,
    INIT,
    NEEDS,
    QUERY,
    SKIPS,
    TURN,
    WON,
    Atom,
    Predicate,
    Statement,
    defined_by,
    words,
)
from tileplan.model.source import Constants, File
from tileplan.printable import printable

_TIMED = {DO: 1, ENDS: 1, HOLDS: 1, NEEDS: 1, SKIPS: 0, TURN: 0, WON: 0}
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


def cleaned(file: File) -> tuple[File, Constants]:
    """The file without the directives that have no say, and the constants that it overrides."""
    nodes = nodes_in(file.name, file.text)
    for node in nodes:
        if cause := _misfit(node):
            raise mistake(file.name, node.line, cause)
    definitions = (each for each in nodes if each.ast.ast_type == ASTType.Definition)
    overrides = [each for each in definitions if not each.ast.is_default or each.ast.name == "tuning"]
    ignored = [each for each in nodes if each.ast.ast_type in _IGNORED]
    text = edited(file.text, [each.removed() for each in (*overrides, *ignored)])
    return File(file.name, text), tuple((each.ast.name, str(each.ast.value)) for each in overrides)


def _misfit(node: Node) -> str | None:
    kind = node.ast.ast_type
    if kind == ASTType.Program:
        if (node.part, len(node.ast.parameters)) not in (("base", 0), ("step", 1), ("check", 1)):
            return "this part is never grounded; the parts are base, step(t) and check(t)"
    elif kind == ASTType.External and str(node.ast.external_type) != "false":
        return "an #external is always false here; use a fact, or a choice in braces"
    elif kind == ASTType.Rule and re.search(r"@\s*_*[a-z]", node.code):
        return "a call of a script, with @, is not allowed"
    elif kind == ASTType.Rule and "&" in node.code:
        atoms = [node.ast.head, *(each.atom for each in node.ast.body if each.ast_type == ASTType.Literal)]
        if any(atom.ast_type == ASTType.TheoryAtom for atom in atoms):
            return "theory atoms are not supported"
    return _NOT_ALLOWED.get(kind)


def require_good_timing(files: Sequence[File], others: Sequence[File]) -> None:
    """Each step is grounded once, after those before it and before those after it."""
    everything = statements_of([*files, *others])
    heads = [each.defines for each in everything if each.parameter and each.defines]
    in_base = defined_by(each for each in everything if not each.parameter)
    timed = {head.predicate: head.place for head in heads if head.place is not None}
    timed = {predicate: place for predicate, place in timed.items() if predicate not in in_base} | _TIMED
    for statement in statements_of(files):
        if cause := _mistimed(statement, timed):
            raise UsageError(printable(f"{statement.where}: {cause}: {statement.written}"))


def _mistimed(statement: Statement, timed: Mapping[Predicate, int]) -> str | None:
    head, now = statement.defines, statement.parameter
    if any(atom.predicate == QUERY for atom in statement.atoms):
        return "query/1 is the skeleton's own; say what wins with won(t)"
    if head and head.predicate in (DO, TURN):
        return f"only the skeleton defines {head.predicate[0]}; say what is possible with constraints"
    reads = [atom for atom in statement.reads if atom.predicate in timed]
    for atom in reads if now or not head or head.predicate not in _TIMED else (head, *reads):
        time = atom.arguments[timed[atom.predicate]]
        if not now and time != "0":
            return (
                "base comes before the first step, so this rule belongs below #program step(t). or check(t)"
            )
        if now and re.fullmatch(rf"\({now}\+[1-9]\d*\)", time):
            return f"step {now} cannot look ahead; write the rule for {now} and {now}-1"
    if not now or not head:
        return None
    if head.predicate in (ACTION, INIT):
        return f"{head.predicate[0]}/1 never changes, so this rule belongs below #program base"
    if _is_at_another_time(head, now, is_timeless=not reads and not statement.mentions(now)):
        return f"what step {now} defines must have {now} as its time"
    return None


def _is_at_another_time(head: Atom, now: str, is_timeless: bool) -> bool:
    if head.predicate in _TIMED:
        return head.arguments[_TIMED[head.predicate]] != now
    return head.lag > 0 or not (is_timeless or now in words(",".join(head.arguments)))
