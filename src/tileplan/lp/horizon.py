"""Keep tileplan's constant ``horizon``, which holds the budget, apart from a user's name ``horizon``."""

from collections.abc import Iterable, Sequence

from tileplan.lp.layout import edited, nodes_in
from tileplan.lp.statements import Rule, constants_of, rules_of
from tileplan.lp.tokens import names_in
from tileplan.model.source import File, Source

HORIZON = "horizon"


def avoid_users_horizon(source: Source, built_in: int) -> Source:
    """Return the source with a private name for the budget, if the user has a ``horizon`` of their own.

    The first `built_in` files are tileplan's. A file that calculates with ``horizon`` and never defines it,
    as a copy of a built-in encoding does, means the budget.
    """
    ours, users = source.files[:built_in], source.files[built_in:]
    constants = constants_of(users) | dict(source.constants)
    texts = (source.fact_text, *constants.values(), *(file.text for file in users))
    if HORIZON not in constants:
        if not any(HORIZON in text and HORIZON in names_in(text) for text in texts):
            return source
        if _calculates_with_horizon(rules_of(users), [*source.facts, *constants.values()]):
            return source
    name = source.private_prefix + HORIZON
    return source._replace(files=(*(rename_horizon(file, name) for file in ours), *users), horizon_name=name)


def reads_budget(source: Source, users: Sequence[File], encodings: Iterable[File]) -> bool:
    """Return whether the user's files take ``horizon`` for the budget, in a rule that no built-in one has.

    The built-in `encodings` use it only to save time, so their plans are the same under any larger budget.
    """
    if source.horizon_name != HORIZON or not any(HORIZON in file.text for file in users):
        return False
    ours = {rule.pieces for rule in rules_of(file for file in encodings if HORIZON in file.text)}
    is_in_a_constant = any(HORIZON in names_in(value) for value in constants_of(users).values())
    return is_in_a_constant or any(
        rule.mentions(HORIZON) and rule.pieces not in ours for rule in rules_of(users)
    )


def _calculates_with_horizon(rules: Sequence[Rule], ground_terms: Sequence[str]) -> bool:
    terms = [*ground_terms, *(term.text for rule in rules for term in rule.terms())]
    signs = ("..", "+", "-", "*", "/", "\\")
    if any(f"{sign}{HORIZON}" in term or f"{HORIZON}{sign}" in term for term in terms for sign in signs):
        return True
    compared = ((rule, each.comparison) for rule in rules for each in rule.compared if each.comparison)
    return any(
        HORIZON in (left.text, right.text)
        and (relation not in ("=", "!=") or rule.parameter in (left.text, right.text))
        for rule, (left, relation, right) in compared
    )


def rename_horizon(file: File, name: str, old_name: str = HORIZON) -> File:
    """Return the file with another name for the constant, in its rules and in its ``#const``."""
    if name == old_name or old_name not in file.text:
        return file
    edits = [
        edit for node in nodes_in(file.name, file.text) for edit in node.replace_constant(old_name, name)
    ]
    return file._replace(text=edited(file.text, edits))
