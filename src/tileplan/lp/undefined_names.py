"""Warn of the names that a user's rules read and nothing defines, and of fluents that nothing carries on."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from difflib import get_close_matches

from clingo.ast import ASTType

from tileplan.lp.base import GroundBase
from tileplan.lp.dependencies import find_reachable
from tileplan.lp.log import format_location
from tileplan.lp.parser import parse_statements
from tileplan.lp.skeleton import ACTION, ENDS, HOLDS, INERTIAL, INIT, WON
from tileplan.lp.statements import Atom, Predicate, Rule, find_defined, parse_rules
from tileplan.lp.terms import get_name
from tileplan.model.source import AspFile, AspSource
from tileplan.printable import make_printable

_ANY = "*"


def warn_of_undefined_names(
    files: Sequence[AspFile], built_in: Sequence[AspFile], given: Set[Predicate], at_start: Set[str]
) -> Iterator[str]:
    """Yield a warning for each undefined name.

    `built_in` begins with the skeleton. `given` is what the level states, and `at_start` its fluents.
    """
    game = parse_rules([*built_in[1:], *files])
    defined = find_defined([*parse_rules(built_in[:1]), *game]) | given | _declared([*built_in, *files])
    signatures = [f"{name}/{arity}" for name, arity in defined]
    fluents = _fluents(game) | at_start
    told: set[str] = set()
    for rule in parse_rules(files):
        for atom in rule.reads:
            name, fluent = atom.signature, _fluent_in(atom)
            if atom.predicate not in defined and name not in told:
                told.add(name)
                yield _doubt(rule, name, name, signatures)
            elif fluent and not any(each in fluents or each in told for each in (fluent, _ANY)):
                told.add(fluent)
                yield _doubt(rule, f"the fluent {fluent}", fluent, fluents)
    for name, arity in sorted({ACTION, WON} - find_defined(game) - given):
        yield make_printable(f"{files[0].name}: {name}/{arity} is never defined")


def find_lost_fluents(source: AspSource) -> list[str]:
    """Return the fluents that hold at the start, are not inertial, and lead to no fluent of their name."""

    def vertex(atom: Atom) -> Predicate | str:
        return (_fluent_in(atom) or _ANY) if atom.predicate == HOLDS else atom.predicate

    rules = [rule for rule in parse_rules(source.files[1:]) if rule.parameter]
    edges = [(vertex(atom), vertex(head)) for rule in rules for head in rule.heads for atom in rule.reads]
    base = GroundBase(source.untuned)
    inertial = {get_name(atom.arguments[0]) for atom in base.atoms(*INERTIAL)}
    at_start = [atom.arguments[0] for atom in base.atoms(*HOLDS)]

    def is_carried_on(name: str) -> bool:
        effects = find_reachable({target for cause, target in edges if cause in (name, _ANY)}, edges)
        return name in inertial or name in effects or _ANY in effects

    lost = {name for name in set(map(get_name, at_start)) if name and not is_carried_on(name)}
    return [str(fluent) for fluent in at_start if get_name(fluent) in lost]


def _fluent_in(atom: Atom) -> str | None:
    found = re.match(r"[a-z][\w']*", atom.arguments[0].text) if atom.predicate == HOLDS else None
    return found[0] if found else None


def _doubt(rule: Rule, what: str, name: str, known: Iterable[str]) -> str:
    advice = "".join(f"; did you mean {near}?" for near in get_close_matches(name, sorted(known), 1, 0.7))
    return make_printable(
        f"{format_location(rule.file.name, rule.node.line)}: {what} is used and never defined{advice}"
    )


def _declared(files: Sequence[AspFile]) -> set[Predicate]:
    nodes = (node.ast for file in files for node in parse_statements(file.name, file.text))
    return {
        ("-" * (not ast.positive) + ast.name, ast.arity) for ast in nodes if ast.ast_type == ASTType.Defined
    }


def _fluents(rules: Sequence[Rule]) -> set[str]:
    """Return the words in the fluents that rules define, and _ANY if one of them is a variable."""
    found = set()
    for head in (head for rule in rules for head in rule.heads):
        if head.predicate in (ENDS, HOLDS, INERTIAL, INIT):
            found.update(re.findall(r"(?<![\w'])[a-z][\w']*", head.arguments[0].text))
            if head.predicate == HOLDS and head.arguments[0].kind == "variable":
                found.add(_ANY)
    return found
