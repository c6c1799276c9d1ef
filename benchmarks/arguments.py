"""This module holds what the command lines of the benchmarks have in common."""

import argparse

LEVELS_HELP = "names such as helltaker:6, squares or example:relay, or files, or folders"


def make_parser(description: str | None) -> argparse.ArgumentParser:
    """Return a parser whose help shows the description with its own line breaks."""
    return argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )


def parse_positive(text: str) -> int:
    """Return the whole number that an argument spells, which must be at least 1."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number of at least 1")
    return int(text)


def add_repeat_option(parser: argparse.ArgumentParser, default: int) -> None:
    """Add the option --repeat, which says how often each measurement is taken."""
    parser.add_argument(
        "--repeat",
        type=parse_positive,
        default=default,
        metavar="N",
        help="take the median of this many measurements (default: %(default)s)",
    )
