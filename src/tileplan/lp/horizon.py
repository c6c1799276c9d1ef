"""Keep tileplan's constant ``horizon``, which holds the budget, apart from a user's name ``horizon``."""

from collections.abc import Iterable, Sequence

from tileplan.lp.parser import apply_edits, names_in, parse_statements
from tileplan.lp.statements import Rule, find_constants, parse_rules
from tileplan.model.source import AspFile, AspSource

HORIZON = "horizon"


def avoid_users_horizon(source: AspSource, built_in: int) -> AspSource:
    """Return the source with a private name for the budget, if the user has a ``horizon`` of their own.

    The first `built_in` files are tileplan's. A file that calculates with ``horizon`` and never defines it,
    as a copy of a built-in encoding does, means the budget.
    """
    ours, users = source.files[:built_in], source.files[built_in:]
    constants = find_constants(users) | dict(source.constants)
    texts = (source.fact_text, *constants.values(), *(file.text for file in users))
    if HORIZON not in constants:
        if not any(HORIZON in text and HORIZON in names_in(text) for text in texts):
            return source
        if _calculates_with_horizon(parse_rules(users), [*source.facts, *constants.values()]):
            return source
    name = source.private_prefix + HORIZON
    return source._replace(files=(*(rename_horizon(file, name) for file in ours), *users), horizon_name=name)


def reads_budget(source: AspSource, users: Sequence[AspFile], encodings: Iterable[AspFile]) -> bool:
    """Return whether the user's files take ``horizon`` for the budget, in a rule that no built-in one has.

    The built-in `encodings` use it only to save time, so their plans are the same under any larger budget.
    """
    if source.horizon_name != HORIZON or not any(HORIZON in file.text for file in users):
        return False
    ours = {rule.pieces for rule in parse_rules(file for file in encodings if HORIZON in file.text)}
    is_in_a_constant = any(HORIZON in names_in(value) for value in find_constants(users).values())
    return is_in_a_constant or any(
        rule.mentions(HORIZON) and rule.pieces not in ours for rule in parse_rules(users)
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


def rename_horizon(file: AspFile, name: str, old_name: str = HORIZON) -> AspFile:
    """Return the file with another name for the constant, in its rules and in its ``#const``."""
    if name == old_name or old_name not in file.text:
        return file
    edits = [
        edit
        for node in parse_statements(file.name, file.text)
        for edit in node.replace_constant(old_name, name)
    ]
    return file._replace(text=apply_edits(file.text, edits))
