"""A game's notation: how its actions are written in a plan, read back, and played from the keyboard.

An action's *standard spelling* is its name in `Rules.actions`, such as ``u`` for up. With ``--letters``, a
user reads and writes another spelling. The freer forms of a plan, such as ``3 right``, are read in `plans`.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.printable import make_printable, quote
from tileplan.reading.limits import MAX_BUDGET

STANDARD_LETTERS = "udlr"
"""The value of ``--letters`` that selects the standard spelling."""

_ARROWS = {"↑": "u", "↓": "d", "←": "l", "→": "r"}
_SOLVER_PREFIX = r"(?i)\s*\[ok\]"
"""Some other solvers print ``[OK]`` in front of a plan."""
_MAX_LISTED_ACTIONS = 9
"""The most actions that an error message offers as choices."""


class KeyInput(NamedTuple):
    """How an action is played from the keyboard. For ``Ru``, the player picks the robot R and presses up."""

    piece: str = ""
    direction: str = ""


class PlanTooLong(PlanError):
    """A plan has more actions than tileplan replays. No other way to read its text needs to be tried."""

    def __init__(self, message: str = f"the plan is over the limit of {MAX_BUDGET:,} actions") -> None:
        super().__init__(message)


class ChosenPlan(NamedTuple):
    """The plan that is taken from a text, which may hold several."""

    actions: tuple[str, ...]
    plan_count: int = 1
    is_last: bool = False
    """Whether this is the text's last plan and not its first, as when clingo was optimising."""

    def describe_choice(self, verb: str) -> str:
        """Return a note such as "found 2 plans, and checked only the first", where "checked" is the verb.

        The note is empty if the text has only one plan.
        """
        which = "the last, which is the best" if self.is_last else "the first"
        return f"found {self.plan_count:,} plans, and {verb} only {which}" if self.plan_count > 1 else ""


def _get_default_key_input(action: str) -> KeyInput:
    """Return the arrow key for a direction. Any other action is picked from a list, as a piece would be."""
    return KeyInput(direction=action) if action in _ARROWS.values() else KeyInput(piece=action)


def _list_no_nicknames(pieces: Set[str]) -> Mapping[str, Sequence[str]]:
    return {}


class Notation(NamedTuple):
    """The way in which one game writes its actions and plans."""

    get_key_input: Callable[[str], KeyInput] = _get_default_key_input
    """This returns the keys that play an action."""
    separator: str = " "
    """The text between a plan's actions. If it is empty, every action is one letter."""
    spellings: Mapping[str, Mapping[str, str]] = {}
    """For each non-standard value of ``--letters``, how it spells the actions: ``{"hbgd": {"u": "h"}}``."""
    pattern: str = "(?!)"
    """A regular expression for words that are read as actions even if the level has no such action.

    The replay then explains why the action is not possible. The default matches nothing.
    """
    aliases: Mapping[str, str] = {}
    """More names that are read as actions, each with the action that it stands for."""
    list_nicknames: Callable[[Set[str]], Mapping[str, Sequence[str]]] = _list_no_nicknames
    """Given a level's pieces, this returns the other names that people use for each, such as its colour."""
    read_saved_plans: Callable[[str, Iterable[str], str], tuple[str, int] | None] | None = None
    """This reads plans as the game's own programs save them, given a text and a level's facts and name.

    It returns the level's first plan in this notation, with the number of its plans, or None if the text is
    in another format.
    """
    counts_pushes: bool = False
    """Whether an action in upper case is a push, and players count those besides the moves."""

    def list_other_letters(self, letters: str) -> list[str]:
        """Return the values of ``--letters`` other than `letters` that this game has a spelling for."""
        if not self.spellings:
            return []
        return [other for other in (STANDARD_LETTERS, *self.spellings) if other != letters]

    def spell(self, actions: Sequence[str], letters: str) -> tuple[str, ...]:
        """Return the actions in the spelling that `letters` names, given their standard spelling."""
        spelling = self.spellings.get(letters)
        return tuple(actions) if spelling is None else tuple(spelling.get(each, each) for each in actions)

    def read(self, text: str, known: Sequence[str], letters: str) -> tuple[str, ...]:
        """Return the actions in a plan's text, in their standard spelling, or raise a PlanError.

        `known` are the level's actions. A name may have several words, and the longest match is taken.
        """
        spelled = dict(zip(self.spell(known, letters), known, strict=True))
        names = {split_words(name): action for name, action in (*self.aliases.items(), *spelled.items())}
        if len(set(map(split_words, spelled))) < len(spelled):
            return _read_exact_names(text, spelled)
        prefix = re.match(_SOLVER_PREFIX, text)
        # The prefix stays if it could be the name of a piece.
        if prefix and not any(first_word.startswith("[ok]") for first_word, *_ in names):
            text = text[prefix.end() :]
        words: Sequence[str] = split_words(text)
        if not self.separator:
            words = "".join(words)
        longest = max(map(len, names), default=1)
        actions: list[str] = []
        position = 0
        while position < len(words):
            for size in range(min(longest, len(words) - position), 0, -1):
                if (name := tuple(words[position : position + size])) in names:
                    actions.append(names[name])
                    position += size
                    break
            else:
                actions += self._read_unknown_word(words[position], known, letters, step=len(actions) + 1)
                position += 1
            if len(actions) > MAX_BUDGET:
                raise PlanTooLong
        return tuple(actions)

    def try_to_read(self, text: str, known: Sequence[str], letters: str) -> tuple[str, ...] | None:
        """Return what `read` does, or None if the text is not in this notation. It may raise PlanTooLong."""
        try:
            return self.read(text, known, letters)
        except PlanTooLong:
            raise
        except PlanError:
            return None

    def _read_unknown_word(self, typed: str, known: Sequence[str], letters: str, step: int) -> list[str]:
        """Return the actions in a word like ``R→`` or ``uul``, or one that matches `pattern`. Else raise."""
        word = typed.translate(str.maketrans(_ARROWS))
        if self.separator or word != typed:
            for action in known:
                if action.casefold() == word:
                    return [action]
            if all(letter in known and self.get_key_input(letter).direction for letter in word):
                return list(word)
        if re.fullmatch(self.pattern, word):
            return [word]
        raise self.make_unknown_action_error(typed, step, known, letters)

    def make_unknown_action_error(
        self, word: str, step: int, known: Sequence[str], letters: str
    ) -> PlanError:
        """Return the error for a word that is not an action. `step` is its position, counted from 1."""
        choices = ", ".join(map(make_printable, self.spell(known[:_MAX_LISTED_ACTIONS], letters)))
        if len(known) > _MAX_LISTED_ACTIONS:
            choices += ", ..."
        return PlanError(
            f"action {step} of the plan, {quote(word)}, is not an action of this level ({choices})"
        )


def _read_exact_names(text: str, spelled: Mapping[str, str]) -> tuple[str, ...]:
    """Read a plan whose actions must be typed exactly as they are spelled.

    This is needed if two actions differ only in their case, or in the spaces and commas of a quoted string.
    """
    words = re.findall(r'(?:"(?:\\.|[^"\\])*"|\S)+', text)
    if len(words) > MAX_BUDGET:
        raise PlanTooLong
    for step, word in enumerate(words, 1):
        if word not in spelled:
            raise PlanError(f"action {step} of the plan, {quote(word)}, is not an action of this level")
    return tuple(spelled[word] for word in words)


def split_words(text: str) -> tuple[str, ...]:
    """Split text at spaces and commas into words in lower case. Names in a plan are compared in this form."""
    return tuple(make_printable(" ".join(text.replace(",", " ").split())).casefold().split())
