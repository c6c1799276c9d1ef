"""Tell whether a built-in encoding's tuning still holds for what a user has made of it."""

from collections.abc import Iterable, Sequence

from tileplan.lp.base import find_fact_predicates
from tileplan.lp.dependencies import find_dependents
from tileplan.lp.parser import names_in
from tileplan.lp.skeleton import OUTCOME, TUNED
from tileplan.lp.statements import Rule, find_constants, find_defined, find_read, parse_rules
from tileplan.model.source import AspFile, Constants


def only_restricts(
    files: Sequence[AspFile], original: Sequence[AspFile], facts: tuple[str, ...], constants: Constants
) -> bool:
    """Return whether the files have all of the original, and add only constraints and new predicates.

    Then they take plans away and change no state, so what was a dead end or a distance still is.
    """
    old, new = _by_text(parse_rules(original)), _by_text(parse_rules(files))
    taken = find_defined(old.values()) | find_read(old.values()) | find_fact_predicates(facts)
    old_constants, new_constants = find_constants(original), find_constants(files) | dict(constants)
    changed = {name for name, _ in old_constants.items() ^ new_constants.items()} - {"tuning"}
    used = names_in(". ".join(facts)).union(*(term.names for rule in old.values() for term in rule.terms()))
    return (
        old.keys() <= new.keys()
        and find_defined(new[text] for text in new.keys() - old.keys()).isdisjoint(taken)
        and not changed & used
    )


def adds_a_reader_of_tuning(files: Sequence[AspFile], original: Sequence[AspFile]) -> bool:
    """Return whether an added rule reads what depends on `tuned`, which makes the tuning part of the game."""
    of_the_tuning = find_dependents({TUNED}, parse_rules(original), stop=OUTCOME)
    return any(
        find_read([rule]) & of_the_tuning or rule.mentions("tuning") for rule in _added(files, original)
    )


def has_tuning_of(files: Sequence[AspFile], original: AspFile) -> bool:
    """Return whether the files have one of the original's rules that read `tuned`."""
    tuning = _by_text(rule for rule in parse_rules([original]) if TUNED in find_read([rule]))
    return not tuning.keys().isdisjoint(_by_text(parse_rules(files)))


def _added(files: Sequence[AspFile], original: Sequence[AspFile]) -> list[Rule]:
    old = _by_text(parse_rules(original))
    return [rule for text, rule in _by_text(parse_rules(files)).items() if text not in old]


def _by_text(rules: Iterable[Rule]) -> dict[tuple[str, str, str], Rule]:
    return {(rule.part, rule.parameter, str(rule.node.ast)): rule for rule in rules}
