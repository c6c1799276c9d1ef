"""How plans are written, and read back as people type them."""

import re
from collections.abc import Callable, Mapping, Sequence, Set
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.printable import make_printable, quote

STANDARD_LETTERS = "udlr"

_ARROWS = {"↑": "u", "↓": "d", "←": "l", "→": "r"}
_SOLVER_PREFIX = r"(?i)\s*\[ok\]"


class KeyInput(NamedTuple):
    """How an action is played from the keyboard: a piece to pick, an arrow key, or both."""

    piece: str = ""
    direction: str = ""


def _arrow_or_piece(action: str) -> KeyInput:
    return KeyInput(direction=action) if action in _ARROWS.values() else KeyInput(piece=action)


def _no_nicknames(pieces: Set[str]) -> Mapping[str, Sequence[str]]:
    return {}


class Notation(NamedTuple):
    key_input: Callable[[str], KeyInput] = _arrow_or_piece
    separator: str = " "
    """Between a plan's actions. Where it is empty, every action is one letter."""
    spellings: Mapping[str, Mapping[str, str]] = {}
    """Other letters for the actions, by the name that ``--letters`` gives them."""
    pattern: str = "(?!)"
    """What an action looks like, even one that the level at hand does not have."""
    aliases: Mapping[str, str] = {}
    """More names that are read as an action."""
    nicknames: Callable[[Set[str]], Mapping[str, Sequence[str]]] = _no_nicknames
    """What else people call a level's pieces."""

    def list_other_letters(self, letters: str) -> list[str]:
        """Return the values of ``--letters`` other than `letters` that this game has a spelling for."""
        return [other for other in (STANDARD_LETTERS, *self.spellings) if other != letters and self.spellings]

    def spell(self, actions: Sequence[str], letters: str) -> tuple[str, ...]:
        spelling = self.spellings.get(letters)
        return tuple(actions) if spelling is None else tuple(spelling.get(each, each) for each in actions)

    def read(self, text: str, known: Sequence[str], letters: str) -> tuple[str, ...]:
        """Split a plan's text into actions, in their standard spelling."""
        spelled = dict(zip(self.spell(known, letters), known, strict=True))
        names = {split_words(name): action for name, action in (*self.aliases.items(), *spelled.items())}
        if len(set(map(split_words, spelled))) < len(spelled):
            return _exactly(text, spelled)
        # A colour may itself be called "[OK]".
        if (prefix := re.match(_SOLVER_PREFIX, text)) and not any(
            name[0].startswith("[ok]") for name in names
        ):
            text = text[prefix.end() :]
        typed = split_words(text)
        if not self.separator:
            typed = tuple("".join(typed))
        longest = max(map(len, names), default=1)
        actions: list[str] = []
        position = 0
        while position < len(typed):
            for size in range(min(longest, len(typed) - position), 0, -1):
                if (name := typed[position : position + size]) in names:
                    actions.append(names[name])
                    position += size
                    break
            else:
                actions += self._loosely(typed[position], known, letters, step=len(actions) + 1)
                position += 1
        return tuple(actions)

    def _loosely(self, typed: str, known: Sequence[str], letters: str, step: int) -> list[str]:
        """Read a word that has arrows in it or runs directions together, or say what is wrong with it."""
        word = typed.translate(str.maketrans(_ARROWS))
        if self.separator or word != typed:
            for action in known:
                if action.casefold() == word:
                    return [action]
            if all(letter in known and self.key_input(letter).direction for letter in word):
                return list(word)
        if re.fullmatch(self.pattern, word):
            return [word]
        raise self.make_unknown_action_error(typed, step, known, letters)

    def make_unknown_action_error(
        self, word: str, step: int, known: Sequence[str], letters: str
    ) -> PlanError:
        choices = ", ".join(map(make_printable, self.spell(known[:9], letters))) + ", ..." * (len(known) > 9)
        return PlanError(
            f"action {step} of the plan, {quote(word)}, is not an action of this level ({choices})"
        )


def _exactly(text: str, spelled: Mapping[str, str]) -> tuple[str, ...]:
    """For actions that differ only in their case, or in the spaces and commas of a string."""
    typed = re.findall(r'(?:"(?:\\.|[^"\\])*"|\S)+', text)
    for step, word in enumerate(typed, 1):
        if word not in spelled:
            raise PlanError(f"action {step} of the plan, {quote(word)}, is not an action of this level")
    return tuple(spelled[word] for word in typed)


def split_words(text: str) -> tuple[str, ...]:
    """Text as it is compared when a plan is read: in any case, with any spaces and commas."""
    return tuple(make_printable(word).casefold() for word in text.replace(",", " ").split())
