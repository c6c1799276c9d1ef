"""The options of the command line, and their translation into arguments for the library.

Each option is declared once, as a field of `Options`, with its name, type, default, help and parser. Both
typer and the shortcut are built from these declarations.
"""

import re
import sys
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import cache
from typing import Annotated, Any, NamedTuple

from tileplan.api.engine_choice import ENGINES
from tileplan.api.generate import parse_size
from tileplan.cli import console
from tileplan.errors import LevelError, PlanError, TileplanError, UsageError
from tileplan.export import FORMATS, FormatName
from tileplan.games import GAMES, LETTERS
from tileplan.loading.level import Level
from tileplan.loading.load import LevelEntry, list_entries, load_entry
from tileplan.loading.locate import LevelLocation, locate_levels, read_text
from tileplan.loading.options import DEFAULT_MAX_MEMORY, is_rule_file, make_limits, make_load_options
from tileplan.model.game import EngineName
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.options import Limits, LoadOptions
from tileplan.model.progress import ProgressCallback
from tileplan.reading.files import STANDARD_INPUT
from tileplan.reading.limits import MAX_BUDGET, MAX_SEED, MEGABYTE


class Option(NamedTuple):
    """How one option is spelled, parsed and described in the help."""

    help: str
    metavar: str = ""
    """The placeholder for the option's value in the help. An option without one is a flag."""
    parse: Callable[[str], object] = str
    """The function that returns the value for a text, or raises a ValueError with advice for the user."""
    short: str = ""
    """A second spelling, such as ``-o``."""
    repeats: bool = False
    """Whether the option gathers its values in a tuple. Otherwise the last value counts."""
    warns_if_repeated: bool = False
    """Whether to warn that only the last value counts, since a user may expect all of them to count."""
    format_default: Callable[[Any], str] = str
    long: str = ""
    """The long spelling, if it differs from the field's name, such as ``--from`` for the field `sketch`."""


def _make_choice_option(help: str, choices: Collection[str]) -> Option:
    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"choose from {', '.join(choices)}")
        return text.lower()

    return Option(help, "|".join(choices), parse)


def _make_integer_parser(least: int, most: int | None = None) -> Callable[[str], int]:
    def parse(text: str) -> int:
        with suppress(ValueError):
            if (number := int(text)) >= least and (most is None or number <= most):
                return number
        raise ValueError(f"give a whole number from {least}{' up' if most is None else f' to {most}'}")

    return parse


def _parse_seconds(text: str) -> float:
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise ValueError("give a number of seconds that is more than 0")


def _parse_memory(text: str) -> int:
    """Return the number of bytes in a text such as ``500M`` or ``4 GiB``."""
    match = re.fullmatch(r"(?i)(?P<number>[0-9]{1,12}(?:\.[0-9]+)?) ?(?:(?P<unit>[mg])(?:i?b)?)?", text)
    if match is None or float(match["number"]) == 0:
        raise ValueError("give a size such as 500M or 4G; a bare number is megabytes")
    return int(float(match["number"]) * MEGABYTE * (1024 if match["unit"] in ("g", "G") else 1))


def _parse_game(text: str) -> str:
    """Return the name of a built-in game in lower case, or the path of a user's game as it is."""
    if text.lower() in GAMES:
        return text.lower()
    if not is_rule_file(text):
        raise ValueError(f"choose from {', '.join(GAMES)}, or name a file that ends in .lp")
    return text


class Options(NamedTuple):
    """The values of all options in one command line."""

    json: Annotated[bool, Option("Print one JSON object a line.")] = False
    steps: Annotated[bool, Option("Print the plan as a numbered list, in words.")] = False
    any_plan: Annotated[
        bool, Option("Take the first plan found, even if it is not the shortest.", long="--any")
    ] = False
    limit: Annotated[
        int | None,
        Option("Stop after this many plans or strategies.", "N", _make_integer_parser(1, sys.maxsize)),
    ] = None
    shortest: Annotated[bool, Option("Only the cheapest plans.")] = False
    cost: Annotated[
        int | None, Option("The least cost. Required.", "N", _make_integer_parser(1, MAX_BUDGET))
    ] = None
    size: Annotated[tuple[int, int] | None, Option("The whole grid, walls included.", "WxH", parse_size)] = (
        None
    )
    plans: Annotated[int, Option("The most shortest plans.", "N", _make_integer_parser(1))] = 1
    signs: Annotated[str, Option("Pieces that must appear, such as KL.", "SIGNS", long="--with")] = ""
    sketch: Annotated[str | None, Option("Fill only this level's ? cells.", "SKETCH", long="--from")] = None
    seed: Annotated[
        int | None, Option("The same gives the same level.", "N", _make_integer_parser(0, MAX_SEED))
    ] = None
    how_many: Annotated[
        int | None,
        Option("Make this many different levels.", "K", _make_integer_parser(1, sys.maxsize), long="--count"),
    ] = None
    plan_file: Annotated[
        str | None, Option("A plan in a file, also JSON, clingo's or a PDDL planner's.", "FILE")
    ] = None
    solve: Annotated[bool, Option("Find the plan first.")] = False
    format: Annotated[
        FormatName | None,
        _make_choice_option("For clingo, whole or only the facts; a SAT solver; a planner.", FORMATS),
    ] = None
    output: Annotated[str | None, Option("Where to write.", "PATH", short="-o")] = None
    engine: Annotated[
        EngineName | None, _make_choice_option("All give the same costs and the same plans.", ENGINES)
    ] = None
    budget: Annotated[
        int | None, Option("In place of the level's own.", "N", _make_integer_parser(0, MAX_BUDGET))
    ] = None
    after: Annotated[str | None, Option("Go on from where these actions lead; - reads them.", "PLAN")] = None
    jobs: Annotated[int, Option("Levels to work on side by side.", "N", _make_integer_parser(1))] = 1
    letters: Annotated[str, _make_choice_option("How Helltaker plans are read and written.", LETTERS)] = (
        STANDARD_LETTERS
    )
    game: Annotated[
        str | None,
        Option(
            "Skip telling the game from the file, or give your own encoding.",
            "|".join([*GAMES, "FILE.lp"]),
            _parse_game,
            warns_if_repeated=True,
        ),
    ] = None
    rules: Annotated[
        tuple[str, ...], Option("Add these rules to the game. May be repeated.", "FILE.lp", repeats=True)
    ] = ()
    horizon: Annotated[
        str | None, Option("The horizon of a single-shot program: a constant or a fact.", "NAME|NAME/1")
    ] = None
    clingo: Annotated[str, Option('Pass these on to clingo, such as "-c n=3" or "-t 2".', "OPTIONS")] = ""
    port: Annotated[
        int | None, Option("Where to listen; 0 takes any.", "N", _make_integer_parser(0, 65535))
    ] = None
    no_browser: Annotated[bool, Option("Only print the address.")] = False
    stats: Annotated[bool, Option("Tell which engines ran, and the winner's work.")] = False
    fluents: Annotated[bool, Option("List what holds at each step.")] = False
    timeout: Annotated[float | None, Option("For each level.", "SECONDS", _parse_seconds)] = None
    max_memory: Annotated[
        int,
        Option(
            "For each level, such as 500M.",
            "SIZE",
            _parse_memory,
            format_default=lambda n: f"{n // MEGABYTE}M",
        ),
    ] = DEFAULT_MAX_MEMORY

    @property
    def rule_files(self) -> list[str]:
        """The paths of the user's ASP files, from ``--rules`` and ``--game``."""
        return [*self.rules, self.game] if self.game and self.game not in GAMES else [*self.rules]

    def list_input_files(self, level: str | None) -> dict[str, str]:
        """Return the path of each file that the command has read, with its description for an error."""
        inputs = dict.fromkeys(self.rule_files, "holds the rules that were read")
        inputs |= dict.fromkeys(_plan_files_read, "holds the plan that was read")
        if self.sketch is not None:
            inputs[self.sketch] = "is the sketch that was read"
        if level is not None:
            inputs[locate_levels(level, self.get_limits())[0].path] = "is the level that was read"
        return inputs

    def find_levels(self, *names: str) -> list[LevelEntry]:
        """Return an entry for each level that the names stand for. On failure, an entry holds the error."""
        try:
            options = self.get_load_options()
        except TileplanError as error:
            return [LevelEntry(name, error) for name in names]
        piped_texts: dict[str, str] = {}
        return [entry for name in names for entry in list_entries(options, name, piped_texts)]

    def load_level(self, name: str | LevelEntry) -> Level:
        """Load a level under these options, and print its warnings."""
        level = load_entry(self.get_load_options(), LevelEntry(name) if isinstance(name, str) else name)
        for warning in level.warnings:
            console.warn(warning)
        return level

    def read_plan(self, words: Sequence[str]) -> str | None:
        """Return the text of the plan that the arguments or ``--plan-file`` give, or None if neither does."""
        if words and self.plan_file is not None:
            raise UsageError("give either a plan or --plan-file")
        if self.plan_file is not None:
            return _read_plan_file(self.plan_file)
        return read_piped_plan(" ".join(words)) if words else None

    def get_limits(self, default_timeout: float | None = None) -> Limits:
        """Return the limits that ``--timeout`` and ``--max-memory`` set."""
        return make_limits(self.timeout or default_timeout, self.max_memory)

    def get_load_options(self) -> LoadOptions:
        """Return the options for loading levels. The first call reads `rule_files`."""
        has_budget, limits = self.budget is not None, self.get_limits()
        return _make_load_options_once(
            self.game, self.rules, self.letters, self.clingo, has_budget, limits, self.horizon
        )

    def get_search_arguments(
        self, progress: ProgressCallback | None = console.status.show_progress
    ) -> dict[str, Any]:
        """Return the keyword arguments that all the library's searches and `tileplan.emit` take."""
        limits = {"timeout": self.timeout, "max_memory": self.max_memory}
        return {"budget": self.budget, **limits, "progress": progress}

    def get_listing_arguments(
        self, progress: ProgressCallback | None = console.status.show_progress
    ) -> dict[str, Any]:
        """Return the keyword arguments for `tileplan.plans` and `tileplan.count`."""
        which_plans = {"shortest": self.shortest, "engine": self.engine, "after": self.after}
        return which_plans | self.get_search_arguments(progress)


OPTIONS: dict[str, Option] = {name: kind.__metadata__[0] for name, kind in Options.__annotations__.items()}
"""The declaration of each option, by the name of its field."""

_plan_files_read: set[str] = set()
"""The paths from which a plan or the moves of ``--after`` have been read. Standard input may be one."""
_make_load_options_once = cache(make_load_options)  # a rule file may be a pipe, which can be read only once


def list_spellings(name: str) -> list[str]:
    """Return the ways to type an option, with the long one first, such as ``--output`` and ``-o``."""
    option = OPTIONS[name]
    long = option.long or f"--{name.replace('_', '-')}"
    return [long, option.short] if option.short else [long]


def read_piped_plan(plan: str) -> str:
    """Return the text on standard input if the plan is ``-``, and otherwise the plan itself.

    If standard input is empty, ``-`` stands for itself, since it may name a square in Game About Squares.
    """
    if plan == STANDARD_INPUT:
        return _read_plan_file(STANDARD_INPUT) or plan
    return plan


def _read_plan_file(path: str) -> str:
    _plan_files_read.add(path)
    try:
        return read_text(LevelLocation(path, path))
    except LevelError as error:
        raise PlanError(f"the plan file {path}: {error}") from None
