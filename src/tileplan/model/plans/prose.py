"""Read a plan as people write it: with words, run lengths, brackets and numbered lines."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.model.plans.runs import Item, expanded
from tileplan.model.plans.vocabulary import APART, TOUCHING, Phrase, Token, phrases_of, tokens_in

_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_TIMES = ("x", "\u00d7", "*", "times")
_FILLERS = ("then", "and")
_DEEPEST = 20
_LIST_MARK = r"(?i)(?<![^\s,;])(?:(?:step|move) ?)?([0-9]{1,6})[.):](?![0-9])"
_COUNT = "[1-9][0-9]{0,8}"


def read(task: Task, text: str, letters: str) -> list[str] | None:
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
        return notation.refusal(word, step, self._task.rules.actions, self._letters)
