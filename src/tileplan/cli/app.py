"""Parse a command line with typer, which also prints the help and what is wrong with a line."""

from collections.abc import Callable, Sequence
from inspect import Parameter, Signature
from typing import Annotated, Any

import typer

from tileplan import __version__
from tileplan.cli.commands import COMMANDS, Argument, Call, Command
from tileplan.cli.options import OPTIONS, Options, spellings


def parse(line: Sequence[str]) -> Call:
    """The command then runs outside typer, where errors and Ctrl-C are ours to report."""
    calls: list[Call] = []
    app = typer.Typer(
        help="Provably shortest plans for Helltaker, Lunar Lockout, Game About Squares, Lara Croft GO, "
        "Sokoban and games of your own.",
        callback=_top,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for name, command in COMMANDS.items():
        example = f"\b\nExample:\n  tileplan {name} {command.example}"
        app.command(name, help=command.help, epilog=example)(_function(command, calls.append))
    try:
        app(list(line), prog_name="tileplan")
    except SystemExit:
        if not calls:
            raise
    return calls[0]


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
        arguments = [given.pop(argument.metavar.lower()) for argument in command.arguments]
        chosen: dict[str, Any] = {
            name: tuple(value) if OPTIONS[name].repeats else value
            for name, value in given.items()
            if value is not None
        }
        choose(Call(command, arguments, Options(**chosen)))

    parameters = [*map(_argument, command.arguments), *map(_option, command.options)]
    function.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return function


def _argument(argument: Argument) -> Parameter:
    default = None if argument.arity == "optional" else ...
    declared = typer.Argument(default, metavar=argument.metavar, help=argument.help)
    kind = list[str] if argument.arity == "many" else str
    return Parameter(argument.metavar.lower(), Parameter.KEYWORD_ONLY, default=declared, annotation=kind)


def _option(name: str) -> Parameter:
    option, default = OPTIONS[name], Options._field_defaults[name]

    def read(text: str) -> object:
        try:
            return option.parse(text)
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    if not option.metavar:
        declared = typer.Option(False, *spellings(name), help=option.help)
        return Parameter(name, Parameter.KEYWORD_ONLY, default=declared, annotation=bool)
    help = f"{option.help}  [default: {option.show_default(default)}]" if default else option.help
    declared = typer.Option(None, *spellings(name), help=help, metavar=option.metavar, parser=read)
    kind = list[str] if option.repeats else str
    return Parameter(name, Parameter.KEYWORD_ONLY, default=declared, annotation=kind)
