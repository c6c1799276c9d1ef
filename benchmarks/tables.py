"""This module prints the results of a benchmark as a Markdown table."""

import os
import platform
from collections.abc import Iterable, Sequence


def print_header(cells: Sequence[str]) -> None:
    """Print a line that describes this machine, and then the head of a table."""
    print(f"\n{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print_row(cells)
    print_row(["---", *["---:"] * (len(cells) - 1)])


def print_row(cells: Iterable[str]) -> None:
    """Print one row of a table at once, since the next row may take minutes."""
    print(f"| {' | '.join(cells)} |", flush=True)
