"""What people call a level's actions, and how their text falls into words."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tileplan.model.game import Task
from tileplan.printable import printable

Phrase = tuple[str, ...]

TOUCHING, SPACED, APART = range(3)

_DIRECTIONS = {
    "u": "up north haut ↑ ⬆",
    "d": "down south bas ↓ ⬇",
    "l": "left west gauche ← ⬅",
    "r": "right east droite → ➡",
}
_JOINER = r"\s:_'\"`\u2018\u2019\u201c\u201d\ufe0f-"
_SEPARATOR = r",;.>|/"
_TOKEN = rf"(?<!\w)-[0-9]+|[0-9]+|[^\W\d_]+|[^{_SEPARATOR}{_JOINER}]"


class Token(NamedTuple):
    text: str
    gap: int
    """How close it stands to the token before."""


def tokens_in(text: str) -> list[Token]:
    tokens, end = [], 0
    for found in re.finditer(_TOKEN, text):
        between = text[end : found.start()]
        gap = APART if re.search(rf"[{_SEPARATOR}\r\n]", between) else SPACED if between else TOUCHING
        tokens.append(Token(found[0].casefold(), gap))
        end = found.end()
    return tokens


def phrases_of(task: Task, letters: str) -> Mapping[Phrase, str]:
    """Each action by all its names. A name that could mean two is left out."""
    meanings: dict[Phrase, set[str]] = defaultdict(set)
    for name, action in _names(task, letters):
        meanings[tuple(token.text for token in tokens_in(name))].add(action)
    return {phrase: actions.pop() for phrase, actions in meanings.items() if len(actions) == 1}


def _names(task: Task, letters: str) -> Iterator[tuple[str, str]]:
    notation, known = task.game.notation, task.rules.actions
    yield from zip(map(printable, notation.spell(known, letters)), known, strict=True)
    yield from notation.aliases.items()
    gestures = {action: notation.gesture(action) for action in known}
    nicknames = notation.nicknames({gesture.piece for gesture in gestures.values()})
    for action, (piece, direction) in gestures.items():
        if (term := task.game.action_term(action)) != action:
            yield term, action
        pieces = [printable(piece), *nicknames.get(piece, ()), *re.findall(r"^\w+\(([a-z][^()]*)\)$", piece)]
        ways = [*_DIRECTIONS[direction].split(), *notation.spell([direction], letters)] if direction else [""]
        yield from ((f"{name} {way}", action) for name in pieces for way in ways)
