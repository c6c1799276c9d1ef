"""All the ASP of a task, as plain values."""

import os
from typing import Literal, NamedTuple

Timeline = tuple[str, ...]
"""For each step so far, the term of its action, or SKIP."""
SKIP = ""

Constants = tuple[tuple[str, str], ...]
Tuning = Literal["off", "optional", "on"]
"""Optional tuning is known to change no plan. Tuning that is on is part of the game."""


class File(NamedTuple):
    name: str
    text: str
    guarded: str = ""
    """For rules that were written with no thought for what follows the win: the text that ends there."""

    @property
    def stem(self) -> str:
        return os.path.splitext(os.path.basename(self.name))[0]


class Source(NamedTuple):
    facts: tuple[str, ...]
    files: tuple[File, ...]
    """The skeleton comes first."""
    horizon: int
    """The last step that a plan may take."""
    tuning: Tuning = "optional"
    constants: Constants = ()
    history: Timeline = ()
    """The steps that every plan begins with. They are not counted as part of it."""

    @property
    def fact_text(self) -> str:
        return "".join(f"{fact}." for fact in self.facts)

    @property
    def is_foreign(self) -> bool:
        """Whether any of its rules are a user's, or a built-in game's that a user has changed."""
        return any(file.guarded for file in self.files)

    @property
    def untuned(self) -> "Source":
        """The game itself, which allows every legal move, even a losing one."""
        return self._replace(tuning="off") if self.tuning == "optional" else self

    @property
    def arguments(self) -> list[str]:
        """Its constants, as clingo takes them."""
        tuning = "off" if self.tuning == "off" else "on"
        constants = {**dict(self.constants), "horizon": self.horizon, "tuning": tuning}
        return [f"--const={name}={value}" for name, value in constants.items()]
