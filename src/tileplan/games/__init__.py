"""The games, and the registry by which tileplan recognises the game of a level file.

Each built-in game has a package here. Its ``GAME`` implements the interface in ``model/game.py``. Sokoban has
no ``GAME``: like a user's game, it gets one from the package ``own``, which needs only ASP files. The modules
beside the packages hold what several games share. Read this file first, and then ``helltaker/__init__.py``.

To keep start-up short, a game is imported only when a file looks like one of its levels. The registry
`GAMES` therefore has patterns that tell the files apart without the games' readers.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import NamedTuple, TypeVar

from tileplan.errors import LevelError, UnfitMod
from tileplan.fork_safety import block_forks
from tileplan.model.game import FileFormat, Game, Task
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.options import LoadOptions
from tileplan.reading.text import LevelSection, LevelText, Line, require_lines

Result = TypeVar("Result")


class GameInfo(NamedTuple):
    """What is known of a built-in game before it is imported."""

    title: str
    file_description: str
    """What its level files look like, in words that complete "since it has ..." in an error message."""
    line_pattern: str
    """A regular expression for a usual line of its files. The game with the most matches is tried first."""
    required_pattern: str = ""
    """The game is tried only if some line matches this, or the first line matches `first_line_pattern`.

    The default matches every line.
    """
    first_line_pattern: str = "(?!)"
    """A pattern for a first line that is enough for the game to be tried. The default matches nothing."""
    decisive_pattern: str = ""
    """If some line matches this and none matches `foreign_pattern`, the game is tried before all others."""
    foreign_pattern: str = ""
    """A pattern for a line that belongs to another game, and so overrules `decisive_pattern`."""
    has_large_files: bool = False
    """Whether its files may have up to `MAX_COLLECTION_BYTES`, as its published collections need."""
    has_python_rules: bool = True
    """Whether its package has a ``GAME``, with a reader and rules in Python.

    If not, its encoding is the whole game, and defines the signs of its grids. That is so for Sokoban: the
    Python rules in ``games/sokoban`` serve the generator alone, and never read, solve or replay a level.
    """
    has_mod_support: bool = False
    """Whether its ``GAME`` has a `ModSupport`, so that ``--rules`` can add signs to its reader in Python."""
    spellings: Mapping[str, Mapping[str, str]] = {}
    """For each value of ``--letters``, such as "hbgd", a map from the usual letters of actions to others."""


GAMES = {
    "helltaker": GameInfo(
        "Helltaker",
        "rows of # and letters",
        line_pattern=r"(?i)[#HDBMKLSTUOPQ\s]+$|\s*#[^:$@*+]*#$",
        has_mod_support=True,
        spellings={"hbgd": {"u": "h", "d": "b", "l": "g", "r": "d"}},
    ),
    "lunar": GameInfo(
        "Lunar Lockout",
        "rows of dots or dashes",
        line_pattern=r"\s*+([A-Za-z#]*[.*-][A-Za-z#.*-]*|(?=.*[.*-])[A-Za-z#.*-](\s+[A-Za-z#.*-])+)$",
    ),
    "squares": GameInfo(
        "Game About Squares",
        "lines like Red:0,0 or // comments",
        line_pattern=r"\s*//|.*:\s*[-+\u2212]?[0-9]+\s*,\s*[-+\u2212]?[0-9]",
    ),
    "lara": GameInfo(
        "Lara Croft GO",
        "JSON",
        line_pattern=r'\s*[\[{]|.*"\s*:',
        required_pattern=r'(?i).*"tiles"\s*:',
        first_line_pattern=r"\s*\{",
    ),
    "sokoban": GameInfo(
        "Sokoban",
        "walls with boxes or goals",
        line_pattern=r"\s*#.*#$|[-\s#$.*@+_]+$",
        required_pattern=r"\s*#.*[$@*+].*#$|[-\s#.*+_]*[$@][-\s#$.*@+_]*$",
        # These are an SLC file, a row with a piece in any spelling, and a row of other signs with a goal.
        decisive_pattern=r".*<(?i:SokobanLevels|LevelCollection)\b"
        r"|(?=.*#)(?=.*[$@+pb])[-\s#$.*@+_pPbB0-9()|>]+$|\s*+#(?=.*[.&])(?!.*[a-z]{3}).*#$",
        # This is a row with Helltaker's hero or demoness, or with Lunar Lockout's red robot.
        foreign_pattern=r"(?i)(?=[^#.]*[#.][^#.]*[#.])"
        r"((?=.*[HD])[-\s#.HDBMKLSTUOPQ]+|(?=.*R)[#.A-Z]+|(?=.*X)[.A-Z]+)$",
        has_large_files=True,
        has_python_rules=False,
    ),
}
"""The built-in games, by the name that ``--game`` takes."""
LETTERS = (STANDARD_LETTERS, *(letters for info in GAMES.values() for letters in info.spellings))
"""The values that ``--letters`` may have."""
_SAMPLED_LINES = 200
"""The game of a file is guessed from this many of its first lines."""
_SEARCHED_LINES = 2000
"""A `decisive_pattern` is looked for in this many lines, since a collection may have a long preface."""
_GAME_OPTION_HINT = "--game names another game, or your own"


class LoadedTask(NamedTuple):
    """A task as it was read from a level file, with the level's title and what the user is warned of."""

    task: Task
    title: str | None
    level_warnings: tuple[str, ...] = ()
    """Remarks on lines of the level that could be read, but look like mistakes."""
    rule_warnings: tuple[str, ...] = ()
    """Remarks on likely mistakes in the user's ASP files."""
    notice: str = ""
    """A message about something that was decided for the user, such as which constant is the horizon."""


def import_game(name: str) -> Game:
    """Return a built-in game that has Python rules, and import its package on first use."""
    with block_forks(f"the game {name}"):
        game: Game = import_module(f"{__name__}.{name}").GAME
    return game


def get_file_format(name: str, options: LoadOptions) -> FileFormat:
    """Return how a built-in game with Python rules reads its files, given the signs that a mod adds."""
    game = import_game(name)
    if options.added_signs and game.mod_support:
        return game.mod_support.make_file_format(dict(options.added_signs))
    assert game.file_format is not None
    return game.file_format


def read_in_python(name: str, lines: Sequence[Line], options: LoadOptions) -> LoadedTask:
    """Return the task in a level's lines, as the Python reader of the built-in game `name` finds it."""
    game, (read_level, layout, _) = import_game(name), get_file_format(name, options)
    rules, start, title, budget, warnings = read_level(lines)
    if budget is None and not options.has_budget and layout and layout.needs_budget:
        first_row = lines[0 if title is None else 1]
        raise first_row.make_error("expected the budget above the grid; add a line with it, or give --budget")
    game = game._replace(asp=game.asp._replace(constants=options.constants))
    return LoadedTask(Task(game, rules, start, budget), title, warnings)


def read_as_likeliest_game(
    content: LevelText, options: LoadOptions, read: Callable[[str, Sequence[Line]], Result]
) -> Result:
    """Call `read` with each game that the text may belong to, likeliest first, until one call succeeds.

    If `content` is a section whose game is known, or else if the user has named a game, only that game is
    tried. If all fail, raise the error of the likeliest.
    """
    lines, named_game = require_lines(content), options.game if isinstance(options.game, str) else None
    if isinstance(content, LevelSection) and content.game:
        names = [content.game]
    else:
        names = guess_games(lines, named_game, options.may_add_signs)
    if not names:
        raise lines[0].make_error(
            f"this is no level of a known game ({', '.join(GAMES)}); {_GAME_OPTION_HINT}"
        )
    errors: list[LevelError | UnfitMod] = []
    for name in names:
        try:
            return read(name, lines)
        except (LevelError, UnfitMod) as error:
            errors.append(error)
    if named_game:
        raise errors[0]
    likeliest = GAMES[names[0]]
    reason = f"read as {likeliest.title}, since it has {likeliest.file_description}"
    raise type(errors[0])(f"{errors[0]} ({reason}; {_GAME_OPTION_HINT})")


def guess_games(
    lines: Sequence[Line], named_game: str | None, may_have_added_signs: bool = False
) -> list[str]:
    """Return the games that the lines may belong to, likeliest first, or just the one that the user named.

    The patterns do not know the signs that a mod adds. So if there may be any, no moddable game is left out.
    """
    if named_game:
        return [named_game]
    sample = [line.text for line in lines[:_SAMPLED_LINES]]
    matching_lines = {
        name: sum(re.match(info.line_pattern, text) is not None for text in sample)
        for name, info in GAMES.items()
        if any(re.match(info.required_pattern, text) for text in sample)
        or re.match(info.first_line_pattern, sample[0])
    }
    names = [name for name, count in matching_lines.items() if count]
    names.sort(key=lambda name: matching_lines[name], reverse=True)
    decided = [name for name, info in GAMES.items() if _is_decisive(info, lines[:_SEARCHED_LINES])]
    moddable = [name for name, info in GAMES.items() if info.has_mod_support and may_have_added_signs]
    return list(dict.fromkeys([*decided, *names, *moddable]))


def _is_decisive(info: GameInfo, lines: Sequence[Line]) -> bool:
    """Return whether the lines have a match for the game's `decisive_pattern`, and no foreign line."""
    if not info.decisive_pattern or any(re.match(info.foreign_pattern, line.text) for line in lines):
        return False
    return any(re.match(info.decisive_pattern, line.text) for line in lines)
