"""Find a game's tools for designers: the generator's kit and the editor's palette."""

import re
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

from tileplan.errors import UsageError
from tileplan.games import GAMES
from tileplan.games.own.assembly import find_signs, find_styles
from tileplan.games.own.generator import OwnKit
from tileplan.games.own.grid import Signs, legend_of, moving_things
from tileplan.games.own.palette import OwnPalette
from tileplan.model.draft import GeneratorSpec, GeneratorSupport
from tileplan.model.options import LoadOptions
from tileplan.model.palette import Palette
from tileplan.model.source import AspFile, read_built_in
from tileplan.printable import make_printable


def make_generator_support(options: LoadOptions, name: str | None, brief: GeneratorSpec) -> GeneratorSupport:
    """`name` is the built-in game whose levels are wanted, if the user has said."""
    if signs := _signs_of_users(options):
        bare = (each for each in GAMES if not GAMES[each].has_python_rules)
        if not (name := next((each for each in bare if find_signs(LoadOptions(each)) == signs), None)):
            return OwnKit(legend_of(signs, _files_of(options)), brief)
    if not (name := name or _game_of(options)):
        [file, *_] = _files_of(options)
        raise UsageError(
            make_printable(f"{file.name} has no sign/2 and is like no built-in game, so it has no grid")
        )
    if not find_spec(module := f"{__package__}.{name}.generator"):
        others = ", ".join(each for each in GAMES if find_spec(f"{__package__}.{each}.generator"))
        raise UsageError(
            f"{GAMES[name].title} has no generator, since its levels are no grids; these do: {others}"
        )
    kit: GeneratorSupport = import_module(module).make_generator_support(brief)
    return kit


def make_palette(options: LoadOptions) -> Palette | None:
    """None for a game whose levels are no grids."""
    if signs := find_signs(options):
        files = _files_of(options)
        return OwnPalette(legend_of(signs, files), find_styles(options), moving_things(files))
    if not (name := _game_of(options)) or not find_spec(module := f"{__package__}.{name}.palette"):
        return None
    palette: Palette = import_module(module).PALETTE
    return palette


def _signs_of_users(options: LoadOptions) -> Signs:
    return find_signs(options) if options.has_user_rules else {}


def _files_of(options: LoadOptions) -> list[AspFile]:
    return [
        options.game if isinstance(options.game, AspFile) else read_built_in(f"{options.game}.lp"),
        *options.rules,
    ]


def _game_of(options: LoadOptions) -> str | None:
    return _game_like(options.game) if isinstance(options.game, AspFile) else options.game


def _game_like(file: AspFile) -> str | None:
    """Rules with no signs play a built-in game's levels, and so share its predicates."""

    def likeness(name: str) -> float:
        ours, theirs = (_predicates_in(each) for each in (read_built_in(f"{name}.lp"), file))
        return len(ours & theirs) / len(ours | theirs)

    names: Sequence[str] = [name for name in GAMES if GAMES[name].has_python_rules]
    return name if likeness(name := max(names, key=likeness)) >= 0.4 else None


def _predicates_in(file: AspFile) -> set[str]:
    return set(re.findall(r"\b[a-z]\w*(?=\()", re.sub("%.*", "", file.text)))
