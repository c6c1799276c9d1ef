"""Read a plan as people write it: with words, counts, brackets and numbered lines.

The text is split into tokens, and a recursive-descent parser turns them into items. An item is either a list
of actions or a count. Each count then goes with the neighbouring item across the smaller gap. A comma is a
larger gap than a space:

    text      right x2, 3(lu)
    tokens    right  x  2  3  (  lu  )
    items     [r]  2  3  [l, u]
    actions   r r l u l u l u
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.model.notation import PlanTooLong
from tileplan.printable import make_printable, quote
from tileplan.reading.limits import MAX_BUDGET

_Phrase = tuple[str, ...]
"""A name of an action, as the texts of its tokens: ``("red", "up")``."""

# The sizes of the gap between two tokens, as in "r3", "r 3" and "r, 3". No neighbour is the largest gap.
_TOUCHING, _SPACED, _SEPARATED, _NO_NEIGHBOUR = range(4)
# The item that a count repeats, as an offset from the count's own position.
_PREVIOUS, _UNDECIDED, _NEXT = -1, 0, 1

_DIRECTION_WORDS = {
    "u": "up north haut ↑ ⬆",
    "d": "down south bas ↓ ⬇",
    "l": "left west gauche ← ⬅",
    "r": "right east droite → ➡",
}
_TIMES_SIGNS = ("x", "\u00d7", "*", "times")
_SEPARATOR_WORDS = ("then", "and")
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_MAX_BRACKET_DEPTH = 20
_MAX_TOKENS_WITHOUT_ACTION = 200
_TOKENS_READ_AT_ONCE = 100

_SPACING = r"\s:_'\"`\u2018\u2019\u201c\u201d\ufe0f-"
"""The characters that count as a space. They include quotes, and the mark that makes an arrow an emoji."""
_SEPARATORS = r",;.>|/"
"""The characters that count as a comma."""
_SEPARATING_CHARACTERS = frozenset(_SEPARATORS + "\r\n")
_TOKEN = rf"(?<!\w)-[0-9]+|[0-9]+|[^\W\d_]+|[^{_SEPARATORS}{_SPACING}]"
"""A token is an integer, a sequence of letters, or any other character that is no space or separator."""
_COUNT = "[1-9][0-9]{0,8}"
_LIST_NUMBER = r"(?i)(?<![^\s,;])(?:(?:step|move) ?)?([0-9]{1,6})[.):](?![0-9])"
"""The number of an entry in a list, such as ``1.``, ``2)`` or ``Step 3:``."""


class _PlanToken(NamedTuple):
    """A word, a number or a sign in the text of a plan, in lower case."""

    text: str
    gap: int
    """The size of the gap between the previous token and this one."""


class _PlanItem(NamedTuple):
    """An action, a group of actions in brackets, or a count."""

    value: list[str] | int
    """The actions, or the number of times that a neighbouring item is played."""
    gap: int
    """The size of the gap between the previous item and this one."""
    is_suffix: bool = False
    """Whether a count has a form that usually follows its action: ``x3``, ``(3)`` or ``3 times``."""


def read_written_plan(task: Task, text: str, letters: str) -> list[str] | None:
    """Return the actions in the text, or raise a PlanError.

    Return None if the text has no tokens, or if the level's actions cannot be named in tokens.
    """
    phrases = _map_phrases_to_actions(task, letters)
    text = _remove_list_numbers(re.sub(r"(?i)^\s*\[ok\]", "", text))
    # An action whose name is all punctuation has no tokens, so the parser would silently skip it.
    if () in phrases or not phrases or not re.search(_TOKEN, text):
        return None
    if ("→",) in phrases and _has_arrows_between_words(text):
        raise PlanError("the arrows between the plan's words may be moves or not; use commas")
    return _expand_counts(_ProseParser(task, letters, phrases, _tokenize(text)).parse_items())


def _tokenize(text: str) -> Iterator[_PlanToken]:
    """Yield the tokens one by one, so that a long text that is no plan is refused at its first word."""
    end = 0
    for found in re.finditer(_TOKEN, text):
        between = text[end : found.start()]
        gap = _SPACED if between else _TOUCHING
        if not _SEPARATING_CHARACTERS.isdisjoint(between):
            gap = _SEPARATED
        yield _PlanToken(found[0].casefold(), gap)
        end = found.end()


def _map_phrases_to_actions(task: Task, letters: str) -> Mapping[_Phrase, str]:
    """Return the action that each name stands for. A name that could mean two actions is left out."""
    meanings: dict[_Phrase, set[str]] = defaultdict(set)
    for name, action in _list_action_names(task, letters):
        meanings[tuple(token.text for token in _tokenize(name))].add(action)
    return {phrase: actions.pop() for phrase, actions in meanings.items() if len(actions) == 1}


def _list_action_names(task: Task, letters: str) -> Iterator[tuple[str, str]]:
    """Yield each name that people may write, with its action: ``Ru``, ``R up``, ``red north`` and so on."""
    notation, known = task.game.notation, task.rules.actions
    yield from zip(map(make_printable, notation.spell(known, letters)), known, strict=True)
    yield from notation.aliases.items()
    key_inputs = {action: notation.get_key_input(action) for action in known}
    nicknames = notation.list_nicknames({piece for piece, _ in key_inputs.values()})
    for action, (piece, direction) in key_inputs.items():
        if (term := task.game.asp.make_action_term(action)) != action:
            yield term, action
        arguments = re.findall(r"^\w+\(([a-z][^()]*)\)$", piece)  # The piece go(red) may be called "red".
        piece_names = [make_printable(piece), *nicknames.get(piece, ()), *arguments]
        direction_names = [""]
        if direction:
            direction_names = [*_DIRECTION_WORDS[direction].split(), *notation.spell([direction], letters)]
        yield from ((f"{name} {word}", action) for name in piece_names for word in direction_names)


def _remove_list_numbers(text: str) -> str:
    """Turn ``1. up 2. left`` into ``, up , left``, if the numbers begin the text and count up from 0 or 1."""
    if not re.match(_LIST_NUMBER, text.lstrip()):
        return text
    numbers = list(map(int, re.findall(_LIST_NUMBER, text)))
    counts_up = any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))
    return re.sub(_LIST_NUMBER, ",", text) if counts_up else text


def _has_arrows_between_words(text: str) -> bool:
    """Return whether the text is like ``up → left``, in which the arrow could be a move or a separator."""
    parts = text.split(" → ")
    has_words = all(re.search(r"[^\W\dx]", part) for part in parts)  # A count such as x3 is not a word.
    return len(parts) > 1 and has_words and not re.search("[←↑→↓]", "".join(parts))


class _ProseParser:
    """Turns the tokens of one plan into items. Each method named ``parse`` moves past what it has read."""

    def __init__(
        self, task: Task, letters: str, phrases: Mapping[_Phrase, str], tokens: Iterator[_PlanToken]
    ) -> None:
        self._task, self._letters, self._phrases = task, letters, phrases
        self._tokens: list[_PlanToken] = []
        self._unread_tokens = tokens
        self._longest_phrase = max(map(len, phrases))
        # Where actions are numbers, a count needs an "x". Otherwise a mistyped action would pass for a count.
        self._allows_bare_counts = not any(first_token.isdigit() for first_token, *_ in phrases)
        meanings = defaultdict(set)
        for phrase, action in phrases.items():
            meanings["".join(phrase)].add(action)
        self._joined_names = {name: actions.pop() for name, actions in meanings.items() if len(actions) == 1}
        """The action for each name that is written without spaces, such as ``redup``."""
        self._name_lengths = sorted(set(map(len, self._joined_names)), reverse=True)
        self._position = self._position_of_last_action = self._actions_read = 0

    def parse_items(self, closing: str = "", depth: int = 0) -> list[_PlanItem]:
        """Return the items up to the bracket `closing`, or up to the end of the plan if that is empty."""
        items: list[_PlanItem] = []
        follows_separator_word = False
        while (text := self._peek()) != closing:
            if not text:
                raise PlanError(f"the plan lacks a closing {closing}")
            if self._actions_read > MAX_BUDGET:
                raise PlanTooLong
            if self._position - self._position_of_last_action > _MAX_TOKENS_WITHOUT_ACTION:
                raise PlanError(f"the plan has a long stretch without an action, up to {quote(text)}")
            gap = _SEPARATED if follows_separator_word else self._tokens[self._position].gap
            follows_separator_word = False
            if item := self._parse_action(gap) or self._parse_count(gap):
                items.append(item)
            elif text in _BRACKETS and depth < _MAX_BRACKET_DEPTH:
                self._position += 1
                inner = self.parse_items(_BRACKETS[text], depth + 1)
                if len(inner) == 1 and isinstance(inner[0].value, int):  # as in "right (3)"
                    items.append(_PlanItem(inner[0].value, gap, is_suffix=True))
                else:
                    items.append(_PlanItem(_expand_counts(inner), gap))
            elif text in _SEPARATOR_WORDS:
                self._position += 1
                follows_separator_word = True
            else:
                items += self._parse_joined_actions(gap)
        self._position += 1
        return items

    def _peek(self, ahead: int = 0) -> str:
        """Return the text of the next token or of a later one. Past the end, the text is empty."""
        index = self._position + ahead
        self._read_ahead(ahead)
        return self._tokens[index].text if index < len(self._tokens) else ""

    def _read_ahead(self, ahead: int) -> None:
        """Extend `_tokens` to at least `ahead` tokens past the next one, or else to the end of the text."""
        if self._position + ahead >= len(self._tokens):
            self._tokens += islice(self._unread_tokens, ahead + _TOKENS_READ_AT_ONCE)

    def _measure_phrase(self, ahead: int = 0) -> int:
        """Look past `ahead` tokens, and return the length in tokens of the longest action name, or 0."""
        start = self._position + ahead
        self._read_ahead(ahead + self._longest_phrase)
        words = tuple(token.text for token in self._tokens[start : start + self._longest_phrase])
        return next((size for size in range(len(words), 0, -1) if words[:size] in self._phrases), 0)

    def _parse_action(self, gap: int) -> _PlanItem | None:
        """Read one action, such as ``red up``, if one comes next."""
        if not (size := self._measure_phrase()):
            return None
        action = self._phrases[tuple(map(self._peek, range(size)))]
        self._position += size
        self._count_actions(1)
        return _PlanItem([action], gap)

    def _count_actions(self, count: int) -> None:
        self._actions_read += count
        self._position_of_last_action = self._position

    def _parse_count(self, gap: int) -> _PlanItem | None:
        """Read a count, such as ``x3``, ``3x``, ``3 times`` or ``3``, if one comes next."""
        first, second = self._peek(), self._peek(1)
        if first in _TIMES_SIGNS and re.fullmatch(_COUNT, second):
            self._position += 2
            return _PlanItem(int(second), gap, is_suffix=True)
        # In "3 x up", the x may be the name of a piece.
        has_times_sign = second in _TIMES_SIGNS and not self._measure_phrase(1)
        if re.fullmatch(_COUNT, first) and (has_times_sign or self._allows_bare_counts):
            self._position += 2 if has_times_sign else 1
            return _PlanItem(int(first), gap, is_suffix=second == "times")
        return None

    def _parse_joined_actions(self, gap: int) -> list[_PlanItem]:
        """Split a word such as ``RuGl`` into actions, by dynamic programming over its prefixes."""
        word = self._peek()
        last_name = {0: ""}  # For the length of each prefix that can be split, the name that ends it.
        name_counts = {0: 0}
        longest_prefix = 0
        for end in range(1, len(word) + 1):
            if end - longest_prefix > self._name_lengths[0]:  # no name is long enough to bridge the gap
                break
            for length in self._name_lengths:
                if end - length in last_name and (name := word[end - length : end]) in self._joined_names:
                    last_name[end] = name
                    name_counts[end] = name_counts[end - length] + 1
                    longest_prefix = end
                    break
            if name_counts[longest_prefix] > MAX_BUDGET:
                raise PlanTooLong
        end = len(word)
        if end not in last_name and word.endswith("x") and re.fullmatch(_COUNT, self._peek(1)):
            end -= 1  # In "Dx3", the x belongs to the count.
        if end not in last_name or not end:
            raise self._make_unknown_word_error(word)
        actions = []
        while end:
            actions.append(self._joined_names[last_name[end]])
            end -= len(last_name[end])
        self._position += 1
        self._count_actions(len(actions))
        first, *others = reversed(actions)
        return [_PlanItem([first], gap), *(_PlanItem([action], _TOUCHING) for action in others)]

    def _make_unknown_word_error(self, word: str) -> PlanError:
        """Return the error for a word that cannot be read.

        Where actions are single letters and at least half of the word's letters are actions, as in ``rrqd``,
        the error names the first wrong letter. Otherwise it names the whole word.
        """
        notation, step = self._task.game.notation, self._actions_read + 1
        unknown = [index for index, letter in enumerate(word) if letter not in self._joined_names]
        if not notation.separator and 0 < 2 * len(unknown) <= len(word):
            word, step = word[unknown[0]], step + unknown[0]
        return notation.make_unknown_action_error(word, step, self._task.rules.actions, self._letters)


def _expand_counts(items: Sequence[_PlanItem]) -> list[str]:
    """Return the actions of the items, each repeated as often as its count says.

    A count that could belong to either neighbour goes with the next one, so ``r3d`` is ``rddd``. But if there
    are unambiguous counts and all follow their actions, it does likewise, so ``r3d2`` is ``rrrdd``.
    """
    sides = {
        index: _choose_side(items, index) for index, item in enumerate(items) if isinstance(item.value, int)
    }
    default_side = _PREVIOUS if set(sides.values()) - {_UNDECIDED} == {_PREVIOUS} else _NEXT
    counts: dict[int, int] = {}
    for index, side in sides.items():
        count = items[index].value
        assert isinstance(count, int)
        target = index + (default_side if side == _UNDECIDED else side)
        if target in counts:
            raise PlanError(f"the counts {counts[target]} and {count} are for the same action; add commas")
        counts[target] = count
    actions: list[str] = []
    for index, item in enumerate(items):
        if isinstance(item.value, list):
            if len(actions) + len(item.value) * counts.get(index, 1) > MAX_BUDGET:
                raise PlanTooLong
            actions += item.value * counts.get(index, 1)
    return actions


def _choose_side(items: Sequence[_PlanItem], index: int) -> int:
    """Return which neighbour a count repeats: the previous one in ``r3 d``, the next in ``r, 3 d``."""
    count = items[index]
    gap_before = gap_after = _NO_NEIGHBOUR
    if index > 0 and isinstance(items[index - 1].value, list):
        gap_before = count.gap
    if index + 1 < len(items) and isinstance(items[index + 1].value, list):
        gap_after = items[index + 1].gap
    if gap_before == gap_after == _NO_NEIGHBOUR:
        raise PlanError(f"the count {count.value} in the plan has no action to repeat")
    if gap_before == gap_after:
        return _PREVIOUS if count.is_suffix else _UNDECIDED
    return _PREVIOUS if gap_before < gap_after else _NEXT
