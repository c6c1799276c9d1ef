"""Declare each command with its arguments, options and help, and run a parsed command line."""

from importlib import import_module
from typing import Literal, NamedTuple

from tileplan.cli import console
from tileplan.cli.options import Options, read_piped_plan
from tileplan.errors import UsageError
from tileplan.games import GAMES
from tileplan.reading.files import STANDARD_INPUT


class Argument(NamedTuple):
    """A positional argument of a command."""

    metavar: str
    help: str
    arity: Literal["one", "optional", "one or more", "zero or more"] = "one"
    """How many words the argument takes. Only a command's last argument may differ from ``one``."""
    completes_level_names: bool = False
    """Whether the shell should offer the names of levels for this argument."""

    @property
    def is_list(self) -> bool:
        """Whether the argument takes all the remaining words."""
        return self.arity in ("one or more", "zero or more")

    @property
    def is_required(self) -> bool:
        """Whether the argument needs at least one word."""
        return self.arity in ("one", "one or more")


class Command(NamedTuple):
    """The declaration of a command: its function, arguments, options and help."""

    function: str
    """The function that runs the command, as ``module.name`` in this folder.

    The module is imported only when the command runs. The function takes a value for each argument and
    then the `Options`, and returns the exit code.
    """
    arguments: tuple[Argument, ...]
    options: tuple[str, ...]
    """The names of the fields of `Options` that the command takes."""
    help: str
    example: str
    """The words that follow the command's name in the help's example."""


_LEVEL = Argument(
    "LEVEL",
    "A file, FILE:N for its Nth level, a name from the levels command, or - for standard input.",
    completes_level_names=True,
)
_LEVELS = Argument(
    "LEVEL",
    "Files, FILE:N, folders, names from the levels command, or - for standard input.",
    "one or more",
    completes_level_names=True,
)
_PLAN = Argument(
    "PLAN", "Actions, as solve prints them or in words, or - for standard input.", "zero or more"
)

_LOADING_OPTIONS = ("game", "rules", "clingo", "timeout", "max_memory")
_SOLVING_OPTIONS = ("engine", "budget", "letters", *_LOADING_OPTIONS)
_EXAMPLE_LEVEL = "example:level1"

COMMANDS = {
    "solve": Command(
        "solve.solve",
        (_LEVELS,),
        ("any_plan", "steps", "json", "after", "jobs", "stats", "horizon", *_SOLVING_OPTIONS),
        "Print a shortest plan for each level.",
        _EXAMPLE_LEVEL,
    ),
    "enumerate": Command(
        "solve.enumerate_plans",
        (_LEVEL,),
        ("steps", "json", "limit", "shortest", "after", "stats", "horizon", *_SOLVING_OPTIONS),
        "Print every plan within the budget, cheapest first.",
        f"{_EXAMPLE_LEVEL} --limit 3",
    ),
    "count": Command(
        "solve.count",
        (_LEVELS,),
        ("json", "shortest", "after", "jobs", "stats", "horizon", *_SOLVING_OPTIONS),
        "Print how many plans enumerate would list.",
        f"{_EXAMPLE_LEVEL} --budget 30",
    ),
    "strategies": Command(
        "strategies.strategies",
        (_LEVEL,),
        ("json", "limit", "shortest", "after", "stats", *_SOLVING_OPTIONS),
        "Group the plans by what they do to the pieces, cheapest first.",
        _EXAMPLE_LEVEL,
    ),
    "check": Command(
        "check.check",
        (_LEVEL, _PLAN),
        ("plan_file", "json", "budget", "letters", *_LOADING_OPTIONS),
        "Replay a plan, and say whether it wins or where it fails.",
        f"{_EXAMPLE_LEVEL} dlllllllddlddrruurrrrdr",
    ),
    "emit": Command(
        "emit.emit",
        (_LEVELS,),
        ("format", "output", "budget", *_LOADING_OPTIONS),
        "Write a level as a problem for another solver.\n\n"
        "Without --format, the suffix after -o decides: .cnf is dimacs, .pddl is pddl, and all else is lp. "
        "For pddl, -o names a folder that gets domain.pddl and problem.pddl. "
        "For several levels, -o names a folder that gets a file for each.",
        f"{_EXAMPLE_LEVEL} -o level1.lp",
    ),
    "show": Command(
        "show.show",
        (_LEVEL, _PLAN),
        ("plan_file", "solve", "after", "fluents", "output", "stats", *_SOLVING_OPTIONS),
        "Draw a level, or a plan step by step.\n\n"
        "With -o, a .svg file gets the route on the board, and a .html file a page that replays it.",
        f"{_EXAMPLE_LEVEL} --solve -o level1.html",
    ),
    "explain": Command(
        "explain.explain",
        (_LEVELS,),
        ("json", "jobs", "stats", *_SOLVING_OPTIONS),
        "Tell what a level needs and allows, or what blocks it. Several levels get a row each.",
        f"{_EXAMPLE_LEVEL} --budget 25",
    ),
    "generate": Command(
        "generate.generate",
        (Argument("GAME", "A built-in game but Lara Croft GO, or FILE.lp.", "optional"),),
        (
            "cost",
            "size",
            "plans",
            "signs",
            "sketch",
            "seed",
            "how_many",
            "output",
            "jobs",
            "json",
            *_LOADING_OPTIONS,
        ),
        "Make a level with a proven least cost, one shortest plan and no idle piece.\n\n"
        "With --count, -o names a folder. Each level may take 120 seconds, unless --timeout says otherwise.",
        "lunar --cost 4",
    ),
    "play": Command(
        "play.play",
        (_LEVEL,),
        ("after", *_SOLVING_OPTIONS),
        "Play a level in the terminal, with undo and hints.",
        _EXAMPLE_LEVEL,
    ),
    "studio": Command(
        "studio.studio",
        (_LEVEL._replace(arity="optional"),),
        ("port", "no_browser", "budget", *_LOADING_OPTIONS),
        "Draw, analyse and play levels in the browser.\n\n"
        "It prints its address, and serves only this machine until Ctrl-C. "
        "Each piece of work may take 60 seconds, unless --timeout says otherwise.",
        _EXAMPLE_LEVEL,
    ),
    "levels": Command(
        "levels.levels",
        (Argument("NAME", "A collection, a file or a folder.", "optional", completes_level_names=True),),
        ("json", *_LOADING_OPTIONS),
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
    """A parsed command line: the command, and the values of its arguments and options."""

    command: Command
    arguments: list[str | list[str] | None]
    options: Options
    repeated: tuple[str, ...] = ()
    """The names of the options that have `warns_if_repeated` and were given more than once."""

    def run(self) -> int:
        """Run the command, and return its exit code."""
        for name in self.repeated:
            advice = "add further files with --rules"
            console.warn(f"--{name} is given more than once, and only the last counts; {advice}")
        self._check_standard_input()
        options = self.options
        if options.after:
            options = options._replace(after=read_piped_plan(options.after))
        module, function = self.command.function.split(".")
        code: int = getattr(import_module(f"{__package__}.{module}"), function)(*self.arguments, options)
        return code

    def _check_standard_input(self) -> None:
        """Raise a UsageError if the line asks to read more than one thing from standard input."""
        # A command's levels, if any, are its first argument. A second argument holds the words of a plan.
        levels, *plan_words = ([each] if isinstance(each, str) else each or [] for each in self.arguments)
        plans = [*map(" ".join, plan_words), self.options.after, self.options.plan_file]
        uses = plans.count(STANDARD_INPUT)
        if any(name == STANDARD_INPUT or name.startswith("-:") for name in levels):
            uses += 1
        if uses > 1:
            raise UsageError("standard input can hold the level or one plan, and no more")
