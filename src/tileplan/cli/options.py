"""The arguments and options that commands have in common."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from tileplan.engines import ENGINES
from tileplan.games import GAMES
from tileplan.jobs.emitting import FORMATS
from tileplan.model.notation import LETTERS
from tileplan.reading.limits import DEFAULT_MAX_MEMORY, MAX_BUDGET, MEGABYTE

_SIZE = re.compile(r"([0-9]{1,12}(?:\.[0-9]+)?) ?(?:([mg])(?:i?b)?)?", re.IGNORECASE)


def _choice(name: str, choices: Collection[str], help: str) -> Any:
    def parse(value: str) -> str:
        if value.lower() not in choices:
            raise BadParameter(f"choose from {', '.join(choices)}")
        return value.lower()

    return Option(name, parser=parse, metavar="|".join(choices), help=help)


def _bytes(value: str) -> int:
    match = _SIZE.fullmatch(value)
    if match is None or float(match[1]) == 0:
        raise BadParameter("give a size such as 500M or 4G; a bare number is megabytes")
    return int(float(match[1]) * MEGABYTE * (1024 if match[2] in ("g", "G") else 1))


def _positive(seconds: float | None) -> float | None:
    if seconds is not None and not seconds > 0:
        raise BadParameter("must be more than 0")
    return seconds


def _file_or_standard_output(path: Path | None) -> Path | None:
    return None if path == Path("-") else path


Level = Annotated[str, Argument(metavar="LEVEL", help="A level file, or - for standard input.")]
Levels = Annotated[
    list[str], Argument(metavar="LEVEL", help="Level files, folders of them, or - for standard input.")
]
Plan = Annotated[str | None, Argument(metavar="PLAN", help="Actions, as solve prints them.")]

Json = Annotated[bool, Option("--json", help="Print one JSON object a line.")]
Engine = Annotated[str | None, _choice("--engine", ENGINES, "All give the same costs and the same plans.")]
Game = Annotated[str | None, _choice("--game", GAMES, "Skip telling the game from the file.")]
Letters = Annotated[str, _choice("--letters", LETTERS, "How Helltaker plans are read and written.")]
Format = Annotated[str, _choice("--format", FORMATS, "For clingo, a SAT solver or a classical planner.")]
Budget = Annotated[
    int | None, Option(min=0, max=MAX_BUDGET, metavar="N", help="In place of the level's own.")
]
Shortest = Annotated[bool, Option("--shortest", help="Only the cheapest plans.")]
After = Annotated[str | None, Option(metavar="PLAN", help="Go on from where these actions lead.")]
Jobs = Annotated[int, Option(min=1, metavar="N", help="Levels to work on side by side.")]
Timeout = Annotated[float | None, Option(metavar="SECONDS", callback=_positive, help="For each level.")]
MaxMemory = Annotated[int, Option(metavar="SIZE", parser=_bytes, help="For each level, such as 500M.")]
Output = Annotated[
    Path | None,
    Option(
        "--output",
        "-o",
        metavar="PATH",
        readable=False,
        callback=_file_or_standard_output,
        help="Where to write.",
    ),
]

DEFAULT_MEMORY: Any = f"{DEFAULT_MAX_MEMORY // MEGABYTE}M"  # parsed like a value that was typed
