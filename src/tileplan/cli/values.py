"""Read an option's value from its text. A ValueError says what would have been right."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress

from tileplan.reading.limits import MEGABYTE

_SIZE = r"(?i)([0-9]{1,12}(?:\.[0-9]+)?) ?(?:([mg])(?:i?b)?)?"


def choice(choices: Collection[str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"choose from {', '.join(choices)}")
        return text.lower()

    return parse


def whole(least: int, most: int | None = None) -> Callable[[str], int]:
    def parse(text: str) -> int:
        with suppress(ValueError):
            if (number := int(text)) >= least and (most is None or number <= most):
                return number
        raise ValueError(f"give a whole number from {least}{' up' if most is None else f' to {most}'}")

    return parse


def seconds(text: str) -> float:
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise ValueError("give a number of seconds that is more than 0")


def size(text: str) -> int:
    match = re.fullmatch(_SIZE, text)
    if match is None or float(match[1]) == 0:
        raise ValueError("give a size such as 500M or 4G; a bare number is megabytes")
    return int(float(match[1]) * MEGABYTE * (1024 if match[2] in ("g", "G") else 1))
