"""Parse a command line with typer, which also provides the help, usage errors and shell completion.

Typer learns about a command from the signature of a function. This module builds such a function for each
entry of `COMMANDS`. When typer calls it, the function only records what the line asks for.
"""

import glob
import os
from collections.abc import Callable, Sequence
from inspect import Parameter, Signature
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from tileplan import __version__
from tileplan.cli.commands import COMMANDS, Argument, Call, Command
from tileplan.cli.options import OPTIONS, Options, list_spellings
from tileplan.cli.shortcut import is_numbered_stdin_level
from tileplan.games.catalogue import list_collections

_ESCAPE = "\0"
"""A prefix that keeps typer from taking ``-:2`` for an option. No real argument can hold this character."""


def parse(line: Sequence[str]) -> Call:
    """Return what a command line asks for, or exit after printing the help or a usage error.

    The command does not run inside typer, so that tileplan reports errors and Ctrl-C itself.
    """
    calls: list[Call] = []
    app = typer.Typer(
        help="Provably shortest plans for Helltaker, Lunar Lockout, Game About Squares, Lara Croft GO, "
        "Sokoban and games of your own.",
        callback=_declare_global_options,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    # Typer takes some milliseconds to set up each command, so it gets only the one that the line names.
    names = line[:1] if line and line[0] in COMMANDS else COMMANDS
    for name in names:
        command = COMMANDS[name]
        example = f"\b\nExample:\n  tileplan {name} {command.example}"
        declare = app.command(name, cls=_PlainHelpCommand, help=command.help, epilog=example)
        declare(_make_typer_function(command, calls.append))
    try:
        app(
            [_ESCAPE + word if is_numbered_stdin_level(word) else word for word in line], prog_name="tileplan"
        )
    except SystemExit:
        if not calls:
            raise
    return calls[0]


class _PlainHelpCommand(TyperCommand):
    """A command whose help lists the arguments without the Python types and braces that typer would add."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *map(_format_usage, COMMANDS[str(self.name)].arguments)]

    def format_help_text(self, ctx: Any, formatter: Any) -> None:
        super().format_help_text(ctx, formatter)
        with formatter.section("Arguments"):
            formatter.write_dl([(each.metavar, each.help) for each in COMMANDS[str(self.name)].arguments])


def _format_usage(argument: Argument) -> str:
    name = argument.metavar if argument.is_required else f"[{argument.metavar}]"
    return f"{name}..." if argument.is_list else name


def _print_version(is_requested: bool) -> None:
    if is_requested:
        print(f"tileplan {__version__}")
        raise typer.Exit


def _declare_global_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Declare ``--version`` to typer, which needs only this signature."""


def _make_typer_function(command: Command, record_call: Callable[[Call], None]) -> Callable[..., None]:
    """Return a function whose signature declares the command to typer, and which records how it is called."""

    def function(**given: Any) -> None:
        arguments = [_unescape(each, given.pop(_get_parameter_name(each))) for each in command.arguments]
        values = {name: value for name, value in given.items() if value is not None}
        repeated = []
        for name, value in values.items():
            if OPTIONS[name].repeats:
                values[name] = tuple(value)
            elif OPTIONS[name].warns_if_repeated:
                values[name] = value[-1]
                if len(value) > 1:
                    repeated.append(name)
        record_call(Call(command, arguments, Options(**values), tuple(sorted(repeated))))

    parameters = [*map(_declare_argument, command.arguments), *map(_declare_option, command.options)]
    function.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return function


def _get_parameter_name(argument: Argument) -> str:
    return f"{argument.metavar.lower()}_"  # the underscore keeps the argument GAME apart from --game


def _unescape(argument: Argument, given: Any) -> str | list[str] | None:
    """Return the value that typer has found for an argument, without `_ESCAPE`."""
    if argument.is_list:
        return [word.removeprefix(_ESCAPE) for word in given or ()]
    return None if given is None else str(given).removeprefix(_ESCAPE)


def _declare_argument(argument: Argument) -> Parameter:
    complete = _complete_level_name if argument.completes_level_names else None
    default = ... if argument.is_required else None
    declared = typer.Argument(default, metavar=argument.metavar, hidden=True, autocompletion=complete)
    kind = list[str] if argument.is_list else str
    return Parameter(_get_parameter_name(argument), Parameter.KEYWORD_ONLY, default=declared, annotation=kind)


def _declare_option(name: str) -> Parameter:
    option, default = OPTIONS[name], Options._field_defaults[name]

    def parse_value(text: str) -> object:
        try:
            return option.parse(text.removeprefix(_ESCAPE))
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    def complete_value(incomplete: str) -> list[str]:
        """Return the metavar's choices that start with `incomplete`, without placeholders like FILE.lp."""
        return [word for word in option.metavar.split("|") if word.islower() and word.startswith(incomplete)]

    if not option.metavar:
        declared = typer.Option(False, *list_spellings(name), help=option.help)
        return Parameter(name, Parameter.KEYWORD_ONLY, default=declared, annotation=bool)
    declared = typer.Option(
        None,
        *list_spellings(name),
        help=f"{option.help}  [default: {option.format_default(default)}]" if default else option.help,
        metavar=option.metavar,
        parser=parse_value,
        autocompletion=complete_value,
    )
    kind = list[str] if option.repeats or option.warns_if_repeated else str
    return Parameter(name, Parameter.KEYWORD_ONLY, default=declared, annotation=kind)


def _complete_level_name(incomplete: str) -> list[str]:
    """Return the completions of a level argument: files if any match, else collections or their levels."""
    if paths := glob.glob(f"{glob.escape(incomplete)}*"):
        if "_TYPER_COMPLETE_FISH_ACTION" not in os.environ:
            return []  # every shell but fish then offers the files by itself
        return [path + os.sep if os.path.isdir(path) else path for path in paths]
    collection, colon, _ = incomplete.partition(":")
    if colon and collection in list_collections():
        return [f"{collection}:{key}" for key in list_collections()[collection].keys]
    return list(list_collections())
