"""The options with which a level is loaded and solved."""

import time
from typing import NamedTuple

from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.source import AspFile, Constants


class Limits(NamedTuple):
    """The most seconds and the most bytes of memory that one job, such as solving a level, may use."""

    timeout: float
    max_memory: float

    def remaining_since(self, started: float) -> "Limits":
        """Return the limits for the rest of a run that began when ``time.monotonic()`` was `started`."""
        return self._replace(timeout=max(self.timeout - (time.monotonic() - started), 0.01))


class LoadOptions(NamedTuple):
    """Everything that the user has said about how to load a level.

    The files of rules have already been read, so that every level of a batch gets the same rules even if they
    came through a pipe.
    """

    game: str | AspFile | None = None
    """The name of a built-in game, the user's own encoding, or None to guess the game from each level."""
    rules: tuple[AspFile, ...] = ()
    """The files that ``--rules`` adds to the game."""
    constants: Constants = ()
    solver_options: tuple[str, ...] = ()
    """The user's options for clingo, apart from the `constants`."""
    letters: str = STANDARD_LETTERS
    has_budget: bool = False
    """Whether the user gives a budget. If so, a level file does not need one of its own."""
    limits: Limits | None = None
    """The limits for the grounding that loading needs. A worker process has its own, and passes None."""
    added_signs: tuple[tuple[str, str], ...] = ()
    """Further signs for a reader in Python, each with the sign that it counts as. Loading fills this in."""
    horizon: str | None = None
    """The constant or the fact that is the horizon of a single-shot program, as ``--horizon`` names it."""
    allows_standalone: bool = False
    """Whether the files may be a standalone program, which is written for plain clingo and is no game."""

    @property
    def user_files(self) -> tuple[AspFile, ...]:
        """All files of ASP that the user has given. The user's own game, if any, comes first."""
        return (self.game, *self.rules) if isinstance(self.game, AspFile) else self.rules

    @property
    def may_add_signs(self) -> bool:
        """Whether a file of ``--rules`` may define ``sign/2``, to judge by its text without parsing it."""
        return any("sign" in file.text for file in self.rules)

    @property
    def has_user_rules(self) -> bool:
        """Whether some of the ASP is the user's."""
        return bool(self.user_files)
