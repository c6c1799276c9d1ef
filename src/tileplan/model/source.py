"""All the ASP of a task, as plain values."""

import os
import re
from typing import Literal, NamedTuple

from tileplan.reading.files import read_encoding

History = tuple[str, ...]
"""For each step so far, the term of its action, or SKIP."""
SKIP = ""

Constants = tuple[tuple[str, str], ...]
Tuning = Literal["off", "optional", "on"]
"""Optional tuning is known to change no plan. Tuning that is on is part of the game."""

SKELETON = "planning.lp"


class AspFile(NamedTuple):
    name: str
    text: str
    has_user_rules: bool = False
    """Whether its rules were written with no thought for the steps that follow a win."""

    @property
    def key(self) -> tuple[str, str]:
        """The name and the text, which tell a file from all others."""
        return self.name, self.text

    @property
    def stem(self) -> str:
        return os.path.splitext(os.path.basename(self.name))[0]


class AspSource(NamedTuple):
    facts: tuple[str, ...]
    files: tuple[AspFile, ...]
    """The skeleton comes first."""
    horizon: int
    """The last step that a plan may take."""
    tuning: Tuning = "optional"
    constants: Constants = ()
    history: History = ()
    """The steps that every plan begins with. They are not counted as part of it."""
    level_constants: Constants = ()
    """Those of the constants that the level defines."""
    missing_definition: str = ""
    """The error for a game without actions or a goal, which can be drawn and not solved. Otherwise empty."""
    reads_budget: bool = False
    """Whether a user's rule calculates with the horizon, which must then stay at the level's budget."""
    horizon_name: str = "horizon"
    """The name of the constant for the horizon. It differs where a user has a ``horizon`` of their own."""

    @property
    def fact_text(self) -> str:
        return "".join(f"{fact}." for fact in self.facts)

    @property
    def private_prefix(self) -> str:
        """Underscores with which no name in the files, the facts or the constants begins."""
        text = " ".join([self.fact_text, *(file.text for file in self.files), *map(" ".join, self.constants)])
        return "_" * (1 + max(map(len, re.findall(r"(?<!\w)_+(?=\w)", text)), default=0))

    @property
    def has_user_rules(self) -> bool:
        """Whether any of its rules are a user's, or a built-in game's that a user has changed."""
        return any(file.has_user_rules for file in self.files)

    @property
    def untuned(self) -> "AspSource":
        """The game itself, which allows every legal move, even a losing one."""
        return self._replace(tuning="off") if self.tuning == "optional" else self

    @property
    def all_constants(self) -> dict[str, str]:
        """The constants that overrule a ``#const``: the user's, the horizon and the tuning."""
        tuning = "off" if self.tuning == "off" else "on"
        return {**dict(self.constants), self.horizon_name: str(self.horizon), "tuning": tuning}

    @property
    def arguments(self) -> list[str]:
        """Its constants, as clingo takes them."""
        return [f"--const={name}={value}" for name, value in self.all_constants.items()]


def read_built_in(name: str) -> AspFile:
    """Return one of the encodings that tileplan ships."""
    return AspFile(name, read_encoding(name))
