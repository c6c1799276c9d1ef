"""Every option, declared once: its name, type, default, help and reader. Typer and the shortcut read this."""

import re
import sys
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import cache
from typing import Annotated, Any, NamedTuple

from tileplan.api.engine_choice import ENGINES
from tileplan.api.generate import parse_size
from tileplan.cli import console, options
from tileplan.errors import TileplanError
from tileplan.export import FORMATS, FormatName
from tileplan.games import GAMES, LETTERS
from tileplan.loading.level import Level
from tileplan.loading.load import LevelEntry, list_entries, load_entry
from tileplan.loading.locate import locate_levels
from tileplan.loading.options import DEFAULT_MAX_MEMORY, is_rule_file, make_limits, make_load_options
from tileplan.model.game import EngineName
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.options import LoadOptions
from tileplan.model.progress import ProgressCallback
from tileplan.reading.limits import MAX_BUDGET, MAX_SEED, MEGABYTE

_SIZE = r"(?i)([0-9]{1,12}(?:\.[0-9]+)?) ?(?:([mg])(?:i?b)?)?"


def choice(choices: Collection[str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"choose from {', '.join(choices)}")
        return text.lower()

    return parse


def whole(least: int, most: int | None = None) -> Callable[[str], int]:
    def parse(text: str) -> int:
        with suppress(ValueError):
            if (number := int(text)) >= least and (most is None or number <= most):
                return number
        raise ValueError(f"give a whole number from {least}{' up' if most is None else f' to {most}'}")

    return parse


def seconds(text: str) -> float:
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise ValueError("give a number of seconds that is more than 0")


def size(text: str) -> int:
    match = re.fullmatch(_SIZE, text)
    if match is None or float(match[1]) == 0:
        raise ValueError("give a size such as 500M or 4G; a bare number is megabytes")
    return int(float(match[1]) * MEGABYTE * (1024 if match[2] in ("g", "G") else 1))


class Option(NamedTuple):
    """How one option is typed, read and described in the help."""

    help: str
    metavar: str = ""
    """What stands for its value in the help. Without one, it is a flag."""
    parse: Callable[[str], object] = str
    short: str = ""
    repeats: bool = False
    """Whether it gathers its values in a tuple. Otherwise the last one counts."""
    warns_if_repeated: bool = False
    """Whether a user may well expect it to gather its values, though the last one counts."""
    show_default: Callable[[Any], str] = str
    long: str = ""
    """Where the field cannot have the option's name."""


def _choice(help: str, choices: Collection[str]) -> Option:
    return Option(help, "|".join(choices), options.choice(choices))


def _game(text: str) -> str:
    if text.lower() not in GAMES and not is_rule_file(text):
        raise ValueError(f"choose from {', '.join(GAMES)}, or name a file that ends in .lp")
    return text.lower() if text.lower() in GAMES else text


class Options(NamedTuple):
    """The values of all options in one command line."""

    json: Annotated[bool, Option("Print one JSON object a line.")] = False
    steps: Annotated[bool, Option("Print the plan as a numbered list, in words.")] = False
    limit: Annotated[
        int | None, Option("Stop after this many plans.", "N", options.whole(1, sys.maxsize))
    ] = None
    shortest: Annotated[bool, Option("Only the cheapest plans.")] = False
    cost: Annotated[int | None, Option("The least cost. Required.", "N", options.whole(1, MAX_BUDGET))] = None
    size: Annotated[tuple[int, int] | None, Option("The whole grid, walls included.", "WxH", parse_size)] = (
        None
    )
    plans: Annotated[int, Option("The most shortest plans.", "N", options.whole(1))] = 1
    signs: Annotated[str, Option("Pieces that must appear, such as KL.", "SIGNS", long="--with")] = ""
    sketch: Annotated[str | None, Option("Fill only this level's ? cells.", "SKETCH", long="--from")] = None
    seed: Annotated[int | None, Option("The same gives the same level.", "N", options.whole(0, MAX_SEED))] = (
        None
    )
    how_many: Annotated[
        int | None,
        Option("Make this many different levels.", "K", options.whole(1, sys.maxsize), long="--count"),
    ] = None
    plan_file: Annotated[
        str | None, Option("A plan in a file, also JSON, clingo's or a PDDL planner's.", "FILE")
    ] = None
    solve: Annotated[bool, Option("Find the plan first.")] = False
    format: Annotated[
        FormatName | None, _choice("For clingo, whole or only the facts; a SAT solver; a planner.", FORMATS)
    ] = None
    output: Annotated[str | None, Option("Where to write.", "PATH", short="-o")] = None
    engine: Annotated[EngineName | None, _choice("All give the same costs and the same plans.", ENGINES)] = (
        None
    )
    budget: Annotated[
        int | None, Option("In place of the level's own.", "N", options.whole(0, MAX_BUDGET))
    ] = None
    after: Annotated[str | None, Option("Go on from where these actions lead; - reads them.", "PLAN")] = None
    jobs: Annotated[int, Option("Levels to work on side by side.", "N", options.whole(1))] = 1
    letters: Annotated[str, _choice("How Helltaker plans are read and written.", LETTERS)] = STANDARD_LETTERS
    game: Annotated[
        str | None,
        Option(
            "Skip telling the game from the file, or play your own.",
            "|".join([*GAMES, "FILE.lp"]),
            _game,
            warns_if_repeated=True,
        ),
    ] = None
    rules: Annotated[
        tuple[str, ...], Option("Add these rules to the game. May be repeated.", "FILE.lp", repeats=True)
    ] = ()
    clingo: Annotated[str, Option('Pass these on to clingo, such as "-c n=3" or "-t 2".', "OPTIONS")] = ""
    port: Annotated[int | None, Option("Where to listen; 0 takes any.", "N", options.whole(0, 65535))] = None
    no_browser: Annotated[bool, Option("Only print the address.")] = False
    stats: Annotated[bool, Option("Tell the ground size and the engine's work.")] = False
    fluents: Annotated[bool, Option("List what holds at each step.")] = False
    timeout: Annotated[float | None, Option("For each level.", "SECONDS", options.seconds)] = None
    max_memory: Annotated[
        int,
        Option(
            "For each level, such as 500M.", "SIZE", options.size, show_default=lambda n: f"{n // MEGABYTE}M"
        ),
    ] = DEFAULT_MAX_MEMORY

    def load(self, name: str | LevelEntry) -> Level:
        level = load_entry(self.get_load_options(), LevelEntry(name) if isinstance(name, str) else name)
        for warning in level.warnings:
            console.warn(warning)
        return level

    def get_load_options(self) -> LoadOptions:
        limits = make_limits(self.timeout, self.max_memory)
        return _loader(self.game, self.rules, self.letters, self.clingo, self.budget is not None, limits)

    def entries(self, name: str) -> list[LevelEntry]:
        try:
            return list_entries(self.get_load_options(), name)
        except TileplanError as error:
            return [LevelEntry(name, error)]

    def inputs(self, level: str) -> list[str]:
        """The files that were read, the level's first."""
        return [locate_levels(level)[0].path, *self.files_of_rules]

    @property
    def files_of_rules(self) -> list[str]:
        return [*self.rules, self.game] if self.game and self.game not in GAMES else [*self.rules]

    def bounds(self) -> dict[str, Any]:
        return {"budget": self.budget, "timeout": self.timeout, "max_memory": self.max_memory}

    def run(self, progress: ProgressCallback | None = console.status) -> dict[str, Any]:
        """The arguments that every job of the library takes."""
        return {**self.bounds(), "progress": progress}

    def listing(self, progress: ProgressCallback | None = console.status) -> dict[str, Any]:
        """The arguments that say which plans to list or count."""
        return {"shortest": self.shortest, "engine": self.engine, "after": self.after, **self.run(progress)}


_loader = cache(make_load_options)  # rules may come through a pipe, which is read once

OPTIONS: dict[str, Option] = {name: kind.__metadata__[0] for name, kind in Options.__annotations__.items()}


def spellings(name: str) -> list[str]:
    """How an option is typed."""
    return list(filter(None, [OPTIONS[name].long or f"--{name.replace('_', '-')}", OPTIONS[name].short]))
