"""Keep tileplan's constant ``horizon``, the last step that a plan may take, apart from a user's ``horizon``.

If the user has a ``horizon`` of their own, the constant is renamed in the built-in files::

    window(C, 0, horizon) :- cell(C), not tuned.        % before
    window(C, 0, _horizon) :- cell(C), not tuned.       % after
"""

from collections.abc import Iterable, Sequence

from tileplan.lp.parser import apply_edits, find_names, parse_statements
from tileplan.lp.statements import Rule, find_constants, parse_rules
from tileplan.model.source import AspFile, AspSource

HORIZON = "horizon"


def avoid_horizon_clash(source: AspSource, built_in_count: int) -> AspSource:
    """Return the source with a private name for the budget, if the user has a ``horizon`` of their own.

    The first `built_in_count` files are tileplan's. If a user's file calculates with ``horizon`` and never
    defines it, as a copy of a built-in encoding does, it means tileplan's constant, and nothing is renamed.
    """
    built_in_files, user_files = source.files[:built_in_count], source.files[built_in_count:]
    constants = find_constants(user_files) | dict(source.constants)
    if HORIZON not in constants:
        texts = (source.fact_text, *constants.values(), *(file.text for file in user_files))
        if not any(HORIZON in text and HORIZON in find_names(text) for text in texts):
            return source
        if _is_horizon_used_as_number(parse_rules(user_files), [*source.facts, *constants.values()]):
            return source
    name = source.private_prefix + HORIZON
    renamed_files = (rename_horizon(file, name) for file in built_in_files)
    return source._replace(files=(*renamed_files, *user_files), horizon_name=name)


def reads_budget(source: AspSource, user_files: Sequence[AspFile], encodings: Iterable[AspFile]) -> bool:
    """Return whether the user's files use ``horizon`` as the budget, other than in a copy of a built-in rule.

    The built-in `encodings` use it only to solve faster, so their plans are the same under a larger budget.
    """
    if source.horizon_name != HORIZON or not any(HORIZON in file.text for file in user_files):
        return False
    if any(HORIZON in find_names(value) for value in find_constants(user_files).values()):
        return True
    built_in = {
        rule.head_and_body for rule in parse_rules(file for file in encodings if HORIZON in file.text)
    }
    return any(
        rule.mentions(HORIZON) and rule.head_and_body not in built_in for rule in parse_rules(user_files)
    )


def rename_horizon(file: AspFile, name: str, old_name: str = HORIZON) -> AspFile:
    """Return the file with another name for the constant, in its rules and in its ``#const``."""
    if name == old_name or old_name not in file.text:
        return file
    statements = parse_statements(file.name, file.text)
    edits = [edit for statement in statements for edit in statement.replace_constant(old_name, name)]
    return file._replace(text=apply_edits(file.text, edits))


def _is_horizon_used_as_number(rules: Sequence[Rule], ground_terms: Sequence[str]) -> bool:
    """Return whether ``horizon`` occurs in arithmetic, in an ordering, or in a comparison with the step."""
    terms = [*ground_terms, *(term.text for rule in rules for term in rule.iterate_terms())]
    signs = ("..", "+", "-", "*", "/", "\\")
    if any(f"{sign}{HORIZON}" in term or f"{HORIZON}{sign}" in term for term in terms for sign in signs):
        return True
    for rule in rules:
        for left, relation, right in rule.scope.comparisons:
            sides = left.text, right.text
            if HORIZON in sides and (relation not in ("=", "!=") or rule.parameter in sides):
                return True
    return False
