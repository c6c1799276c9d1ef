"""What the shell offers after Tab. Where this offers nothing, the shell offers files."""

import glob
import os
from collections.abc import Callable

from tileplan.games.catalogue import collections


def level_names(incomplete: str) -> list[str]:
    if paths := glob.glob(f"{glob.escape(incomplete)}*"):
        is_fish = "_TYPER_COMPLETE_FISH_ACTION" in os.environ  # it alone offers no files by itself
        return [path + os.sep * os.path.isdir(path) for path in paths] if is_fish else []
    head, colon, _ = incomplete.partition(":")
    if colon and head in collections():
        return [f"{head}:{key}" for key in collections()[head].keys]
    return list(collections())


def choices_in(metavar: str) -> Callable[[str], list[str]]:
    """Those between the bars that are in lower case. FILE.lp is not."""
    choices = metavar.split("|")

    def complete(incomplete: str) -> list[str]:
        return [choice for choice in choices if choice.islower() and choice.startswith(incomplete)]

    return complete
