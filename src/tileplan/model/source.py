"""The ASP of a task as plain values, and the functions with which games write their facts."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from tileplan.printable import make_printable
from tileplan.reading.files import read_encoding

History = tuple[str, ...]
"""The steps played so far. Each is the term of its action in ``do/2``, or SKIP."""
SKIP = ""
"""A step without an action. A step is one unit of cost, so an action that costs 2 is followed by one SKIP."""

Constants = tuple[tuple[str, str], ...]
"""The name and the value of each ASP constant, both as text."""
Tuning = Literal["off", "optional", "on"]
"""How an encoding's tuning is used: the rules that depend on ``tuned``, and prune moves that cannot win.

Tuning that is "off" is left out. "optional" tuning is known to change no plan, so it may be used or left out.
Tuning that is "on" may change the plans, so it counts as part of the game.
"""

SKELETON = "planning.lp"
"""The name of the file with the rules that all games share."""


class AspFile(NamedTuple):
    """The name and the text of an ASP file."""

    name: str
    text: str
    needs_guards: bool = False
    """Whether the rules need the guard ``not won(t-1)``, which stops them from applying after a win.

    A user's rules need it. So does a built-in encoding, if the user's changes have switched its tuning off.
    """

    @property
    def key(self) -> tuple[str, str]:
        """The name and the text, which identify the file. Two files may have the same name."""
        return self.name, self.text

    @property
    def stem(self) -> str:
        """The file's name without its folder and its extension."""
        return os.path.splitext(os.path.basename(self.name))[0]


class AspSource(NamedTuple):
    """The facts, the files and the constants that make up the ASP program of one level."""

    facts: tuple[str, ...]
    """The level's facts, each without its final full stop."""
    files: tuple[AspFile, ...]
    """The skeleton, followed by the game's encoding and any further rules."""
    horizon: int
    """The last step that a plan may take."""
    tuning: Tuning = "optional"
    constants: Constants = ()
    """The constants that take precedence over a ``#const`` in the files."""
    history: History = ()
    """The steps that have already been played. A plan continues from them, and does not include them."""
    level_constants: Constants = ()
    """Those of the `constants` that the level's file defines. They are written out with its facts."""
    missing_definition: str = ""
    """An error message if the game lacks actions or a goal, else empty. Such a game can only be drawn."""
    reads_budget: bool = False
    """Whether a user's rule uses the horizon as the budget. If so, no engine may change that constant."""
    horizon_name: str = "horizon"
    """The name of the constant for the horizon. It differs where a user has a ``horizon`` of their own."""

    @property
    def fact_text(self) -> str:
        """The facts as the text of a program."""
        return "".join(f"{fact}." for fact in self.facts)

    @property
    def private_prefix(self) -> str:
        """The prefix for names that tileplan adds."""
        return find_private_prefix([self.fact_text, *(file.text for file in self.files)], self.constants)

    @property
    def has_user_rules(self) -> bool:
        """Whether any of the rules are a user's, or a built-in game's that a user has changed."""
        return any(file.needs_guards for file in self.files)

    @property
    def untuned(self) -> "AspSource":
        """The same source without optional tuning, which would forbid legal moves that cannot win."""
        return self._replace(tuning="off") if self.tuning == "optional" else self

    @property
    def all_constants(self) -> dict[str, str]:
        """The `constants`, together with the constants for the horizon and the tuning."""
        tuning = "off" if self.tuning == "off" else "on"
        return {**dict(self.constants), self.horizon_name: str(self.horizon), "tuning": tuning}

    @property
    def arguments(self) -> list[str]:
        """The command-line options that give `all_constants` to clingo."""
        return format_constant_options(self.all_constants)


class StandaloneProgram(NamedTuple):
    """A planning program that was written for plain clingo, and so does not use the skeleton."""

    files: tuple[AspFile, ...]
    """The user's files, without ``#include <incmode>.`` and without the value of the horizon."""
    constants: Constants
    """The constants that take precedence over a ``#const`` in the files."""
    horizon_name: str | None
    """The constant that tileplan sets to each horizon in turn. It is None if the program is incremental."""
    time_positions: tuple[tuple[tuple[str, int], int], ...] = ()
    """The name and the arity of each predicate that has a time, with the position of that argument."""
    plan_predicates: tuple[tuple[str, int], ...] | None = None
    """The predicates whose atoms make up a plan, or None if the program says so itself with ``#show``."""
    has_minimize: bool = False


def find_private_prefix(texts: Sequence[str], constants: Constants) -> str:
    """Return more underscores than any name in the texts or the constants begins with."""
    leading_underscores = re.findall(r"(?<!\w)_+(?=\w)", " ".join([*texts, *map(" ".join, constants)]))
    return "_" * (1 + max(map(len, leading_underscores), default=0))


def format_constant_options(constants: Mapping[str, str]) -> list[str]:
    """Return the command-line options that give the constants to clingo."""
    return [f"--const={name}={value}" for name, value in constants.items()]


def read_built_in(name: str) -> AspFile:
    """Return one of the encodings that tileplan ships."""
    return AspFile(name, read_encoding(name))


def read_emit_file(game: str, _rules: object) -> AspFile:
    """Return a built-in game's file in ``encodings/emit/``. This serves as its `make_emit_file`."""
    return read_built_in(f"emit/{game}.lp")


def format_term(name: str, *arguments: object) -> str:
    """Return a term such as ``at(r,3)``, or only the name if there are no arguments."""
    return f"{name}({','.join(map(str, arguments))})" if arguments else name


def get_fact_name(fact: str) -> str:
    """Return the name of a fact's predicate, without a minus sign."""
    name, _, _ = fact.partition("(")
    return name.lstrip("-")


def format_init(name: str, *arguments: object) -> str:
    """Return the fact that a fluent holds at the start, such as ``init(hero(27))``."""
    return format_term("init", format_term(name, *arguments))


def format_string(text: str) -> str:
    """Return the text as an ASP string, in quotes and with escapes."""
    escaped = make_printable(text).replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'
