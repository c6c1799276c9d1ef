"""Every command, declared once: its arguments, the options that it takes, and its help."""

from importlib import import_module
from typing import Literal, NamedTuple

from tileplan.cli import console
from tileplan.cli.files import typed
from tileplan.cli.options import Options
from tileplan.errors import UsageError
from tileplan.games import GAMES
from tileplan.reading.files import STANDARD_INPUT


class Argument(NamedTuple):
    """A positional argument of a command."""

    metavar: str
    help: str
    arity: Literal["one", "optional", "many", "any"] = "one"
    """Only a command's last argument may be other than ``one``. For ``any``, none will do."""
    names_levels: bool = False

    @property
    def is_list(self) -> bool:
        return self.arity in ("many", "any")

    @property
    def is_required(self) -> bool:
        return self.arity in ("one", "many")


class Command(NamedTuple):
    """A command, with the function that runs it and all that its help shows."""

    function: str
    """Its module in this folder and its name there. It is imported only when it runs."""
    arguments: tuple[Argument, ...]
    options: tuple[str, ...]
    help: str
    example: str


_LEVEL = Argument(
    "LEVEL",
    "A file, FILE:N for its Nth level, a name from the levels command, or - for standard input.",
    names_levels=True,
)
_LEVELS = Argument(
    "LEVEL", "Files, FILE:N, folders, names from the levels command, or - for standard input.", "many", True
)
_PLAN = Argument("PLAN", "Actions, as solve prints them or in words, or - for standard input.", "any")

_RULES = ("game", "rules", "clingo", "timeout", "max_memory")
_SOLVING = ("engine", "budget", "letters", *_RULES)
_LEVEL1 = "example:level1"

COMMANDS = {
    "solve": Command(
        "solve.solve",
        (_LEVELS,),
        ("steps", "json", "after", "jobs", "stats", *_SOLVING),
        "Print a shortest plan for each level.",
        _LEVEL1,
    ),
    "enumerate": Command(
        "solve.enumerate_plans",
        (_LEVEL,),
        ("json", "limit", "shortest", "after", "stats", *_SOLVING),
        "Print every plan within the budget, cheapest first.",
        f"{_LEVEL1} --limit 3",
    ),
    "count": Command(
        "solve.count",
        (_LEVELS,),
        ("json", "shortest", "after", "jobs", "stats", *_SOLVING),
        "Print how many plans enumerate would list.",
        f"{_LEVEL1} --budget 30",
    ),
    "check": Command(
        "check.check",
        (_LEVEL, _PLAN),
        ("plan_file", "json", "budget", "letters", *_RULES),
        "Replay a plan, and say whether it wins or where it fails.",
        f"{_LEVEL1} dlllllllddlddrruurrrrdr",
    ),
    "emit": Command(
        "emit.emit",
        (_LEVEL,),
        ("format", "output", "budget", *_RULES),
        "Write a level as a problem for another solver.\n\n"
        "Without --format, the suffix after -o decides: .cnf is dimacs, .pddl is pddl, and all else is lp. "
        "For pddl, -o names a folder that gets domain.pddl and problem.pddl.",
        f"{_LEVEL1} -o level1.lp",
    ),
    "show": Command(
        "show.show",
        (_LEVEL, _PLAN),
        ("plan_file", "solve", "after", "fluents", "output", "stats", *_SOLVING),
        "Draw a level, or a plan step by step.\n\n"
        "With -o, a .svg file gets the route on the board, and a .html file a page that replays it.",
        f"{_LEVEL1} --solve -o level1.html",
    ),
    "explain": Command(
        "explain.explain",
        (_LEVELS,),
        ("json", "jobs", "stats", *_SOLVING),
        "Tell what a level needs and allows, or what blocks it. Several levels get a row each.",
        f"{_LEVEL1} --budget 25",
    ),
    "generate": Command(
        "generate.generate",
        (Argument("GAME", "A built-in game but Lara Croft GO, or FILE.lp.", "optional"),),
        ("cost", "size", "plans", "signs", "sketch", "seed", "how_many", "output", "jobs", "json", *_RULES),
        "Make a level with a proven least cost, one shortest plan and no idle piece.\n\n"
        "With --count, -o names a folder. Each level may take 120 seconds, unless --timeout says otherwise.",
        "lunar --cost 4",
    ),
    "play": Command(
        "play.play",
        (_LEVEL,),
        ("after", *_SOLVING),
        "Play a level in the terminal, with undo and hints.",
        _LEVEL1,
    ),
    "studio": Command(
        "studio.studio",
        (_LEVEL._replace(arity="optional"),),
        ("port", "no_browser", "budget", *_RULES),
        "Draw, analyse and play levels in the browser.\n\n"
        "It prints its address, and serves only this machine until Ctrl-C. "
        "Each piece of work may take 60 seconds, unless --timeout says otherwise.",
        _LEVEL1,
    ),
    "levels": Command(
        "levels.levels",
        (Argument("NAME", "A collection, a file or a folder.", "optional", True),),
        ("json", *_RULES),
        "List the named collections, or the levels of one.",
        "example",
    ),
    "encoding": Command(
        "emit.print_encoding",
        (Argument("NAME", f"{', '.join(GAMES)}, or planning for the skeleton."),),
        ("output",),
        "Print a built-in encoding, to change for --game.",
        "helltaker -o mine.lp",
    ),
}


class Call(NamedTuple):
    """What a command line asks for."""

    command: Command
    arguments: list[str | list[str] | None]
    options: Options
    repeated: tuple[str, ...] = ()
    """The options that were given more than once, and warn of that."""

    def run(self) -> int:
        for name in self.repeated:
            advice = "add further files with --rules"
            console.warn(f"--{name} is given more than once, and only the last counts; {advice}")
        self._require_one_use_of_input()
        module, function = self.command.function.split(".")
        options = self.options._replace(after=self.options.after and typed(self.options.after))
        code: int = getattr(import_module(f"{__package__}.{module}"), function)(*self.arguments, options)
        return code

    def _require_one_use_of_input(self) -> None:
        levels, *plan = ([each] if isinstance(each, str) else each or [] for each in self.arguments)
        is_piped = any(name == STANDARD_INPUT or name.startswith("-:") for name in levels)
        plans = [*map(" ".join, plan), self.options.after, self.options.plan_file]
        if is_piped + plans.count(STANDARD_INPUT) > 1:
            raise UsageError("standard input can hold the level or one plan, and no more")
