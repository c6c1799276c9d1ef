"""Read ASP as a sequence of words and signs, for the few jobs that need no syntax tree."""

import re
from collections.abc import Iterator, Mapping

DEEPEST_TERM = 1000
"""clingo's parser and grounder recurse into terms, and crash on one that is some ten thousand deep."""

STRING = r'"(?:\\.|[^"\\\n])*"'
_TEXT = rf"{STRING}|%\*(?s:.*?)\*%|%.*"
# Strings, comments, directives, numbers and the names of functions are matched only to be passed over.
_NAME = re.compile(rf"{_TEXT}|[#\d][\w']*|[\w']+\s*\(|([\w']+)")
_STRUCTURE = re.compile(r"[(){},;]|\.\.|\*\*|:-|[-+*/\\^&?~|]")


def find_names(text: str) -> Iterator[re.Match[str]]:
    """Yield each variable and each constant in the text. The name of a function is neither."""
    return (match for match in _NAME.finditer(text) if match[1])


def names_in(text: str) -> frozenset[str]:
    """Return the variables and the constants in the text."""
    return frozenset(filter(None, _NAME.findall(text)))


def rename(text: str, replacements: Mapping[str, str]) -> str:
    """Replace variables and constants, and leave strings and comments as they are."""
    return _NAME.sub(lambda match: replacements.get(match[1], match[0]), text)


def is_variable(name: str) -> bool:
    """Return whether a name is that of a variable, such as ``X`` or ``_``, and not that of a constant."""
    return not name.lstrip("_'")[:1].islower()


def find_deep_term(text: str) -> int | None:
    """Return the line of the first statement with a term that is nested past DEEPEST_TERM, or None."""
    code = re.sub(_TEXT, lambda match: "\n" * match[0].count("\n"), text)
    line = 1
    for statement in re.split(r"(?<!\.)\.(?!\.)", code):
        if len(statement) > DEEPEST_TERM and _is_too_deep(statement):
            return line + statement.removesuffix(statement.lstrip()).count("\n")
        line += statement.count("\n")
    return None


def _is_too_deep(statement: str) -> bool:
    """Each pair of brackets is a level, and so is each operator, since ``1+2+3`` means ``(1+2)+3``."""
    # For the argument that is being read: its operators, and the depth of its deepest pair of brackets.
    operators = bracketed = 0
    earlier_arguments = 0
    outer: list[tuple[int, int, int]] = []
    for sign in _STRUCTURE.findall(statement):
        if sign in ("(", "{"):
            outer.append((operators, bracketed, earlier_arguments))
            operators = bracketed = earlier_arguments = 0
        elif sign in (")", "}") and outer:
            closed = 1 + max(earlier_arguments, operators + bracketed)
            operators, bracketed, earlier_arguments = outer.pop()
            bracketed = max(bracketed, closed)
        elif sign in (",", ";", ":-"):
            earlier_arguments = max(earlier_arguments, operators + bracketed)
            operators = bracketed = 0
        else:
            operators += 1
        if len(outer) + operators + bracketed > DEEPEST_TERM:
            return True
    return False
