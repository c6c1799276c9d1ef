"""Parse a command line with typer, which also prints the help and what is wrong with a line."""

import glob
import os
from collections.abc import Callable, Sequence
from inspect import Parameter, Signature
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from tileplan import __version__
from tileplan.cli import app
from tileplan.cli.commands import COMMANDS, Argument, Call, Command
from tileplan.cli.options import OPTIONS, Options, spellings
from tileplan.cli.shortcut import is_piped_level
from tileplan.games.catalogue import list_collections

_MASK = "\0"  # no real argument has it


def parse(line: Sequence[str]) -> Call:
    """The command then runs outside typer, where errors and Ctrl-C are ours to report."""
    calls: list[Call] = []
    app = typer.Typer(
        help="Provably shortest plans for Helltaker, Lunar Lockout, Game About Squares, Lara Croft GO, "
        "Sokoban and games of your own.",
        callback=_top,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    # Typer takes some milliseconds to set up each command.
    named = {name: COMMANDS[name] for name in line[:1] if name in COMMANDS}
    for name, command in (named or COMMANDS).items():
        example = f"\b\nExample:\n  tileplan {name} {command.example}"
        declare = app.command(name, cls=_Command, help=command.help, epilog=example)
        declare(_function(command, calls.append))
    try:
        app([_MASK * is_piped_level(word) + word for word in line], prog_name="tileplan")
    except SystemExit:
        if not calls:
            raise
    return calls[0]


class _Command(TyperCommand):
    """Typer would show Python's types beside the arguments, and braces around them."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *map(_usage, COMMANDS[str(self.name)].arguments)]

    def format_help_text(self, ctx: Any, formatter: Any) -> None:
        super().format_help_text(ctx, formatter)
        with formatter.section("Arguments"):
            formatter.write_dl([(each.metavar, each.help) for each in COMMANDS[str(self.name)].arguments])


def _usage(argument: Argument) -> str:
    name = argument.metavar if argument.is_required else f"[{argument.metavar}]"
    return name + "..." * argument.is_list


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"tileplan {__version__}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def _function(command: Command, choose: Callable[[Call], None]) -> Callable[..., None]:
    """A function with the signature from which typer learns of the command."""

    def function(**given: Any) -> None:
        arguments = [_value(argument, given.pop(_name_of(argument))) for argument in command.arguments]
        chosen = {name: value for name, value in given.items() if value is not None}
        repeated = sorted(
            name for name in chosen if OPTIONS[name].warns_if_repeated and len(chosen[name]) > 1
        )
        for name, values in chosen.items():
            if OPTIONS[name].repeats or OPTIONS[name].warns_if_repeated:
                chosen[name] = tuple(values) if OPTIONS[name].repeats else values[-1]
        choose(Call(command, arguments, Options(**chosen), tuple(repeated)))

    parameters = [*map(_argument, command.arguments), *map(_option, command.options)]
    function.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return function


def _name_of(argument: Argument) -> str:
    return f"{argument.metavar.lower()}_"  # apart from an option of that name


def _value(argument: Argument, given: Any) -> str | list[str] | None:
    if argument.is_list:
        return [word.removeprefix(_MASK) for word in given or ()]
    return None if given is None else str(given).removeprefix(_MASK)


def _argument(argument: Argument) -> Parameter:
    complete = app.level_names if argument.names_levels else None
    default = ... if argument.is_required else None
    declared = typer.Argument(default, metavar=argument.metavar, hidden=True, autocompletion=complete)
    kind = list[str] if argument.is_list else str
    return Parameter(_name_of(argument), Parameter.KEYWORD_ONLY, default=declared, annotation=kind)


def _option(name: str) -> Parameter:
    option, default = OPTIONS[name], Options._field_defaults[name]

    def read(text: str) -> object:
        try:
            return option.parse(text.removeprefix(_MASK))
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    if not option.metavar:
        declared = typer.Option(False, *spellings(name), help=option.help)
        return Parameter(name, Parameter.KEYWORD_ONLY, default=declared, annotation=bool)
    help = f"{option.help}  [default: {option.show_default(default)}]" if default else option.help
    declared = typer.Option(
        None,
        *spellings(name),
        help=help,
        metavar=option.metavar,
        parser=read,
        autocompletion=app.choices_in(option.metavar),
    )
    kind = list[str] if option.repeats or option.warns_if_repeated else str
    return Parameter(name, Parameter.KEYWORD_ONLY, default=declared, annotation=kind)


def level_names(incomplete: str) -> list[str]:
    if paths := glob.glob(f"{glob.escape(incomplete)}*"):
        is_fish = "_TYPER_COMPLETE_FISH_ACTION" in os.environ  # it alone offers no files by itself
        return [path + os.sep * os.path.isdir(path) for path in paths] if is_fish else []
    head, colon, _ = incomplete.partition(":")
    if colon and head in list_collections():
        return [f"{head}:{key}" for key in list_collections()[head].keys]
    return list(list_collections())


def choices_in(metavar: str) -> Callable[[str], list[str]]:
    """Those between the bars that are in lower case. FILE.lp is not."""
    choices = metavar.split("|")

    def complete(incomplete: str) -> list[str]:
        return [choice for choice in choices if choice.islower() and choice.startswith(incomplete)]

    return complete
