"""Tell whether a built-in encoding's tuning still holds for what a user has made of it."""

from collections.abc import Iterable, Sequence

from tileplan.lp.base import predicates_in
from tileplan.lp.parsing import statements_of
from tileplan.lp.statements import TUNED, Statement, defined_by, read_by, words
from tileplan.model.source import Constants, File


def only_restricts(files: Sequence[File], original: Sequence[File], facts: str, constants: Constants) -> bool:
    """Whether the files have all of the original, and add only constraints and predicates of their own.

    Then they take plans away and change no state, so what was a dead end or a distance still is.
    """
    old, new = _by_text(statements_of(original)), _by_text(statements_of(files))
    added = [new[text] for text in new.keys() - old.keys()]
    taken = defined_by(old.values()) | read_by(old.values()) | predicates_in(facts)
    names = {name for name, _ in constants} | {words(each.head)[1] for each in added if each.part == "const"}
    return (
        old.keys() <= new.keys()
        and not defined_by(added) & taken
        and not (names - {"tuning"})
        & {*words(facts), *(word for each in old.values() for word in words(each.text))}
    )


def has_tuning_of(files: Sequence[File], original: File) -> bool:
    tuning = _by_text(each for each in statements_of([original]) if TUNED in read_by([each]))
    return not tuning.keys().isdisjoint(_by_text(statements_of(files)))


def _by_text(statements: Iterable[Statement]) -> dict[object, Statement]:
    return {(each.part, each.text, each.time_limits, each.defines): each for each in statements}
