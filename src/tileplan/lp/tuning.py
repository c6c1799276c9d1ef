"""Tell whether a built-in encoding's tuning still holds for what a user has made of it."""

from collections.abc import Iterable, Sequence

from tileplan.lp.base import predicates_in
from tileplan.lp.dependencies import downstream
from tileplan.lp.skeleton import OUTCOME, TUNED
from tileplan.lp.statements import Rule, constants_of, defined_by, read_by, rules_of
from tileplan.lp.tokens import names_in
from tileplan.model.source import Constants, File


def only_restricts(
    files: Sequence[File], original: Sequence[File], facts: tuple[str, ...], constants: Constants
) -> bool:
    """Return whether the files have all of the original, and add only constraints and new predicates.

    Then they take plans away and change no state, so what was a dead end or a distance still is.
    """
    old, new = _by_text(rules_of(original)), _by_text(rules_of(files))
    taken = defined_by(old.values()) | read_by(old.values()) | predicates_in(facts)
    old_constants, new_constants = constants_of(original), constants_of(files) | dict(constants)
    changed = {name for name, _ in old_constants.items() ^ new_constants.items()} - {"tuning"}
    used = names_in(". ".join(facts)).union(*(term.names for rule in old.values() for term in rule.terms()))
    return (
        old.keys() <= new.keys()
        and defined_by(new[text] for text in new.keys() - old.keys()).isdisjoint(taken)
        and not changed & used
    )


def adds_a_reader_of_tuning(files: Sequence[File], original: Sequence[File]) -> bool:
    """Return whether an added rule reads what depends on `tuned`, which makes the tuning part of the game."""
    of_the_tuning = downstream({TUNED}, rules_of(original), stop=OUTCOME)
    return any(read_by([rule]) & of_the_tuning or rule.mentions("tuning") for rule in _added(files, original))


def has_tuning_of(files: Sequence[File], original: File) -> bool:
    """Return whether the files have one of the original's rules that read `tuned`."""
    tuning = _by_text(rule for rule in rules_of([original]) if TUNED in read_by([rule]))
    return not tuning.keys().isdisjoint(_by_text(rules_of(files)))


def _added(files: Sequence[File], original: Sequence[File]) -> list[Rule]:
    old = _by_text(rules_of(original))
    return [rule for text, rule in _by_text(rules_of(files)).items() if text not in old]


def _by_text(rules: Iterable[Rule]) -> dict[tuple[str, str, str], Rule]:
    return {(rule.part, rule.parameter, str(rule.node.ast)): rule for rule in rules}
