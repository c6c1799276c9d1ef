"""Read a plan as people write it: with words, run lengths, brackets and numbered lines."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.printable import make_printable
from tileplan.reading.limits import MAX_BUDGET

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


_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_TIMES = ("x", "\u00d7", "*", "times")
_FILLERS = ("then", "and")
_DEEPEST = 20
_LIST_MARK = r"(?i)(?<![^\s,;])(?:(?:step|move) ?)?([0-9]{1,6})[.):](?![0-9])"
_COUNT = "[1-9][0-9]{0,8}"

_FAR = 9  # more than any gap


class Item(NamedTuple):
    value: list[str] | int
    """Actions, or how often to repeat those beside it."""
    gap: int
    """How close it stands to the item before."""
    leans_back: bool = False
    """As ``x3`` does."""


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
    yield from zip(map(make_printable, notation.spell(known, letters)), known, strict=True)
    yield from notation.aliases.items()
    gestures = {action: notation.key_input(action) for action in known}
    nicknames = notation.nicknames({gesture.piece for gesture in gestures.values()})
    for action, (piece, direction) in gestures.items():
        if (term := task.game.asp.make_action_term(action)) != action:
            yield term, action
        pieces = [
            make_printable(piece),
            *nicknames.get(piece, ()),
            *re.findall(r"^\w+\(([a-z][^()]*)\)$", piece),
        ]
        ways = [*_DIRECTIONS[direction].split(), *notation.spell([direction], letters)] if direction else [""]
        yield from ((f"{name} {way}", action) for name in pieces for way in ways)


def read_written_plan(task: Task, text: str, letters: str) -> list[str] | None:
    phrases = phrases_of(task, letters)
    text = _without_numbering(re.sub(r"(?i)^\s*\[ok\]", "", text))
    # An action whose name is all punctuation would be passed over.
    if () in phrases or not phrases or not (tokens := tokens_in(text)):
        return None
    if ("→",) in phrases and _has_arrows_between_words(text):
        raise PlanError("the arrows between the plan's words may be moves or not; use commas")
    return expanded(_Parser(task, letters, phrases, tokens).items())


def _has_arrows_between_words(text: str) -> bool:
    pieces = text.split(" → ")
    has_words = all(re.search(r"[^\W\dx]", piece) for piece in pieces)
    return len(pieces) > 1 and has_words and not re.search("[←↑→↓]", "".join(pieces))


def _without_numbering(text: str) -> str:
    """Take ``1.``, ``2.`` and so on away, if they count up from the start."""
    numbers = list(map(int, re.findall(_LIST_MARK, text)))
    counts_up = any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))
    return re.sub(_LIST_MARK, ",", text) if counts_up and re.match(_LIST_MARK, text.lstrip()) else text


class _Parser:
    def __init__(
        self, task: Task, letters: str, phrases: Mapping[Phrase, str], tokens: Sequence[Token]
    ) -> None:
        self._task, self._letters, self._phrases, self._tokens = task, letters, phrases, tokens
        self._longest = max(map(len, phrases))
        # Beside actions that are numbers, a mistyped one would pass for a count.
        self._has_bare_counts = not any(phrase[0].isdigit() for phrase in phrases)
        meanings = defaultdict(set)
        for phrase, action in phrases.items():
            meanings["".join(phrase)].add(action)
        self._joined = {word: actions.pop() for word, actions in meanings.items() if len(actions) == 1}
        self._sizes = sorted(set(map(len, self._joined)), reverse=True)
        self._position = self._actions_read = 0

    def items(self, closing: str = "", depth: int = 0) -> list[Item]:
        """All up to a closing bracket, or to the end."""
        items: list[Item] = []
        is_apart = False
        while (text := self._peek()) != closing:
            if not text:
                raise PlanError(f"the plan lacks a closing {closing}")
            gap, is_apart = APART if is_apart else self._tokens[self._position].gap, False
            if found := self._phrase(gap) or self._count(gap):
                items.append(found)
            elif text in _BRACKETS and depth < _DEEPEST:
                self._position += 1
                inner = self.items(_BRACKETS[text], depth + 1)
                is_count = len(inner) == 1 and isinstance(inner[0].value, int)
                items.append(
                    Item(inner[0].value, gap, leans_back=True) if is_count else Item(expanded(inner), gap)
                )
            elif text in _FILLERS:
                self._position, is_apart = self._position + 1, True
            else:
                items += self._run_together(gap)
        self._position += 1
        return items

    def _peek(self, ahead: int = 0) -> str:
        index = self._position + ahead
        return self._tokens[index].text if index < len(self._tokens) else ""

    def _phrase_size(self, ahead: int = 0) -> int:
        start = self._position + ahead
        words = tuple(token.text for token in self._tokens[start : start + self._longest])
        return next((size for size in range(len(words), 0, -1) if words[:size] in self._phrases), 0)

    def _phrase(self, gap: int) -> Item | None:
        if not (size := self._phrase_size()):
            return None
        action = self._phrases[tuple(map(self._peek, range(size)))]
        self._position += size
        self._actions_read += 1
        return Item([action], gap)

    def _count(self, gap: int) -> Item | None:
        first, second = self._peek(), self._peek(1)
        if first in _TIMES and re.fullmatch(_COUNT, second):
            self._position += 2
            return Item(int(second), gap, leans_back=True)
        has_times = second in _TIMES and not self._phrase_size(1)
        if re.fullmatch(_COUNT, first) and (has_times or self._has_bare_counts):
            self._position += 1 + has_times
            return Item(int(first), gap, leans_back=second == "times")
        return None

    def _run_together(self, gap: int) -> list[Item]:
        """Split a word such as ``RuGl`` into actions."""
        word = self._peek()
        last_action: dict[int, str] = {0: ""}  # by the length of the word that can be read
        for end in range(1, len(word) + 1):
            for size in self._sizes:
                if end - size in last_action and word[end - size : end] in self._joined:
                    last_action[end] = word[end - size : end]
                    break
        end = len(word)
        if end not in last_action and word.endswith("x") and re.fullmatch(_COUNT, self._peek(1)):
            end -= 1  # as in Dx3
        if end not in last_action or not end:
            raise self._refusal(word)
        actions = []
        while end:
            actions.append(self._joined[last_action[end]])
            end -= len(last_action[end])
        self._position += 1
        self._actions_read += len(actions)
        return [Item([action], TOUCHING if index else gap) for index, action in enumerate(reversed(actions))]

    def _refusal(self, word: str) -> PlanError:
        notation, step = self._task.game.notation, self._actions_read + 1
        strangers = [index for index, letter in enumerate(word) if letter not in self._joined]
        if not notation.separator and 0 < 2 * len(strangers) <= len(word):
            word, step = word[strangers[0]], step + strangers[0]
        return notation.make_unknown_action_error(word, step, self._task.rules.actions, self._letters)


def expanded(items: Sequence[Item]) -> list[str]:
    """A count goes with its nearer neighbour. Between two as near, it goes as the plan's others do."""
    leanings = {
        index: _leaning(items, index) for index, item in enumerate(items) if isinstance(item.value, int)
    }
    usual = -1 if {leaning for leaning in leanings.values() if leaning} == {-1} else 1
    counts: dict[int, int] = {}
    for index, leaning in leanings.items():
        count, target = items[index].value, index + (leaning or usual)
        assert isinstance(count, int)
        if target in counts:
            raise PlanError(f"the counts {counts[target]} and {count} are for the same action; add commas")
        counts[target] = count
    actions: list[str] = []
    for index, (value, *_) in enumerate(items):
        if isinstance(value, list):
            if len(actions) + len(value) * counts.get(index, 1) > MAX_BUDGET:
                raise PlanError(f"with its counts, the plan is over the limit of {MAX_BUDGET:,} actions")
            actions += value * counts.get(index, 1)
    return actions


def _leaning(items: Sequence[Item], index: int) -> int:
    """1 for the next item, -1 for the one before, and 0 for either."""
    item = items[index]
    before = item.gap if index > 0 and isinstance(items[index - 1].value, list) else _FAR
    after = (
        items[index + 1].gap
        if items[index + 1 : index + 2] and isinstance(items[index + 1].value, list)
        else _FAR
    )
    if before == after == _FAR:
        raise PlanError(f"the count {item.value} in the plan has no action to repeat")
    return (after < before) - (after > before) or -item.leans_back
