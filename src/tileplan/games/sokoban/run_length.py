"""Expand the run-length encoding that the SOK format allows in boards and in moves."""

import re

_TOKEN = re.compile(r"([0-9]*)([^0-9])|[0-9]+")
"""This matches a count with the character that it repeats, or a count at the end that has none."""
_MAX_COUNT_DIGITS = 9


class TooLong(Exception):
    """A text would expand to more characters than are allowed."""


def expand_runs(text: str, max_length: int) -> str | None:
    """Return the text with its runs written out, or None if its counts or brackets make no sense.

    A count repeats the next character or the next group in brackets, so ``2(3#-)`` is ``###-###-``. TooLong
    is raised before anything longer than `max_length` is built.
    """
    parts: list[str] = []
    open_groups: list[tuple[int, int]] = []  # the count of each group, and the index of its first part
    length = 0
    for token in _TOKEN.finditer(text):
        digits, character = token.groups()
        if not character or len(digits) > _MAX_COUNT_DIGITS or not (count := int(digits or 1)):
            return None
        if character == "(":
            open_groups.append((count, len(parts)))
            continue
        repeated = character
        if character == ")":
            if digits or not open_groups:
                return None
            count, start = open_groups.pop()
            if count == 1:
                continue
            repeated = "".join(parts[start:])
            del parts[start:]
            length -= len(repeated)
        length += count * len(repeated)
        if length > max_length:
            raise TooLong
        parts.append(repeated * count)
    return None if open_groups else "".join(parts)
