"""Decide whether a built-in encoding's tuning is still valid after a user has changed or added rules.

In each function, `files` are the files in use, and `original` is what tileplan ships.
"""

from collections.abc import Iterable, Sequence

from tileplan.lp.base import find_fact_predicates
from tileplan.lp.dependencies import find_dependents
from tileplan.lp.parser import find_names
from tileplan.lp.skeleton import OUTCOME, TUNED
from tileplan.lp.statements import Rule, find_constants, find_defined, find_read, parse_rules
from tileplan.model.source import AspFile, Constants

_READ_ONLY_IN_PYTHON = {("sign", 2), ("picture", 2)}
"""A built-in encoding may define these for the reader and the picture. Adding to them changes no state."""


def is_restriction_of(
    files: Sequence[AspFile], original: Sequence[AspFile], facts: tuple[str, ...], constants: Constants
) -> bool:
    """Return whether the files keep all original rules, and add only constraints and new predicates.

    No constant that the original uses may change. Such files can take plans away, but they change no state.
    So a state that could not be won still cannot, and a lower bound on the cost of winning still holds.
    """
    old, new = _index_by_text(parse_rules(original)), _index_by_text(parse_rules(files))
    old_predicates = find_defined(old.values()) - _READ_ONLY_IN_PYTHON
    old_predicates |= find_read(old.values()) | find_fact_predicates(facts)
    old_constants, new_constants = find_constants(original), find_constants(files) | dict(constants)
    changed_constants = {name for name, _ in old_constants.items() ^ new_constants.items()} - {"tuning"}
    old_terms = (term for rule in old.values() for term in rule.iterate_terms())
    used_names = find_names(". ".join(facts)).union(*(term.names for term in old_terms))
    return (
        old.keys() <= new.keys()
        and find_defined(new[text] for text in new.keys() - old.keys()).isdisjoint(old_predicates)
        and changed_constants.isdisjoint(used_names)
    )


def has_new_reader_of_tuning(files: Sequence[AspFile], original: Sequence[AspFile]) -> bool:
    """Return whether an added rule reads an atom of the tuning, which can then no longer be left out."""
    old, new = _index_by_text(parse_rules(original)), _index_by_text(parse_rules(files))
    tuning_predicates = find_dependents({TUNED}, old.values(), stop=OUTCOME)
    added = (rule for text, rule in new.items() if text not in old)
    return any(rule.read_predicates & tuning_predicates or rule.mentions("tuning") for rule in added)


def has_tuning_of(files: Sequence[AspFile], original: AspFile) -> bool:
    """Return whether the files have one of the original's rules that read ``tuned``."""
    tuning = _index_by_text(rule for rule in parse_rules([original]) if TUNED in rule.read_predicates)
    return not tuning.keys().isdisjoint(_index_by_text(parse_rules(files)))


def _index_by_text(rules: Iterable[Rule]) -> dict[tuple[str, str, str], Rule]:
    """Return the rules by their program part and by clingo's own spelling, which ignores the layout."""
    return {(rule.part, rule.parameter, str(rule.statement.ast)): rule for rule in rules}
