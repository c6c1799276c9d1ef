"""Find likely mistakes in a user's rules: names that nothing defines, and fluents that vanish in step 1."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from difflib import get_close_matches

from clingo.ast import ASTType

from tileplan.lp.base import GroundBase
from tileplan.lp.dependencies import find_reachable
from tileplan.lp.log import format_location
from tileplan.lp.parser import parse_files
from tileplan.lp.skeleton import ACTION, ENDS, HOLDS, INERTIAL, INIT, WON
from tileplan.lp.statements import Predicate, Rule, RuleAtom, find_defined, make_predicate, parse_rules
from tileplan.lp.terms import get_name
from tileplan.model.source import AspFile, AspSource
from tileplan.printable import make_printable

_ANY_FLUENT = "*"
"""This stands for the fluent's name where a variable matches any fluent, as in ``holds(F, t)``."""


def warn_of_undefined_names(
    files: Sequence[AspFile], built_in: Sequence[AspFile], given: Set[Predicate], at_start: Set[str]
) -> Iterator[str]:
    """Yield one warning for each predicate and each fluent that the user's `files` read and nothing defines.

    It also warns if ``action/1`` or ``won/1`` is never defined. `built_in` is the skeleton and any built-in
    encoding, `given` the predicates of the level's facts, and `at_start` the names of the start's fluents.
    """
    skeleton, *encodings = built_in
    game_rules = parse_rules([*encodings, *files])
    declared = _find_declared_predicates([*built_in, *files])
    defined = find_defined([*parse_rules([skeleton]), *game_rules]) | given | declared
    signatures = [f"{name}/{arity}" for name, arity in defined]
    fluents = find_defined_fluents(game_rules) | at_start
    reported: set[str] = set()
    for rule in parse_rules(files):
        for atom in rule.reads:
            signature, fluent = atom.signature, _get_fluent_name(atom)
            if atom.predicate not in defined and signature not in reported:
                reported.add(signature)
                yield _format_warning(rule, signature, signature, signatures)
            elif fluent and fluents.isdisjoint({fluent, _ANY_FLUENT}) and fluent not in reported:
                reported.add(fluent)
                yield _format_warning(rule, f"the fluent {fluent}", fluent, fluents)
    for name, arity in sorted({ACTION, WON} - find_defined(game_rules) - given):
        yield make_printable(f"{files[0].name}: {name}/{arity} is never defined")


def find_lost_fluents(source: AspSource) -> list[str]:
    """Return the start's fluents that are not inertial, and from which no rules derive one of the same name.

    Such a fluent vanishes in the first step, which is a common reason why a user's game has no plan.
    """

    def get_vertex(atom: RuleAtom) -> Predicate | str:
        """Return the atom's vertex in a dependency graph that has one vertex for each name of a fluent."""
        if atom.predicate == HOLDS:
            return _get_fluent_name(atom) or _ANY_FLUENT
        return atom.predicate

    rules = [rule for rule in parse_rules(source.files[1:]) if rule.parameter]
    edges = [
        (get_vertex(atom), get_vertex(head)) for rule in rules for head in rule.heads for atom in rule.reads
    ]
    base = GroundBase(source.untuned)
    inertial = {get_name(atom.arguments[0]) for atom in base.list_atoms(*INERTIAL)}
    at_start = [atom.arguments[0] for atom in base.list_atoms(*HOLDS)]

    def can_persist(name: str) -> bool:
        effects = find_reachable({effect for cause, effect in edges if cause in (name, _ANY_FLUENT)}, edges)
        return name in inertial or name in effects or _ANY_FLUENT in effects

    lost = {name for name in set(map(get_name, at_start)) if name and not can_persist(name)}
    return [str(fluent) for fluent in at_start if get_name(fluent) in lost]


def _get_fluent_name(atom: RuleAtom) -> str | None:
    """Return "hero" for ``holds(hero(C), t)``, and None if the atom does not name a fluent."""
    name = re.match(r"[a-z][\w']*", atom.arguments[0].text) if atom.predicate == HOLDS else None
    return name[0] if name else None


def _format_warning(rule: Rule, subject: str, name: str, known_names: Iterable[str]) -> str:
    """Return the warning that `subject` is never defined. It suggests a known name that resembles `name`."""
    warning = f"{format_location(rule.file.name, rule.statement.line)}: {subject} is used and never defined"
    if similar := get_close_matches(name, sorted(known_names), n=1, cutoff=0.7):
        warning += f"; did you mean {similar[0]}?"
    return make_printable(warning)


def _find_declared_predicates(files: Sequence[AspFile]) -> set[Predicate]:
    """Return the predicates that the files declare with ``#defined``."""
    asts = (statement.ast for statement in parse_files(files))
    return {
        make_predicate(ast.name, ast.arity, ast.positive) for ast in asts if ast.ast_type == ASTType.Defined
    }


def find_defined_fluents(rules: Sequence[Rule]) -> set[str]:
    """Return every name inside a fluent in a rule's head, and _ANY_FLUENT for a head like ``holds(F, t)``."""
    names = set()
    for head in (head for rule in rules for head in rule.heads):
        if head.predicate in (ENDS, HOLDS, INERTIAL, INIT):
            fluent = head.arguments[0]
            names.update(re.findall(r"(?<![\w'])[a-z][\w']*", fluent.text))
            if head.predicate == HOLDS and fluent.kind == "variable":
                names.add(_ANY_FLUENT)
    return names
