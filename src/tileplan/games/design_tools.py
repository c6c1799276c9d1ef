"""Find a game's tools for designers: its `GeneratorSupport` for the generator, and its editor's `Palette`.

A built-in game may have them in its modules ``generator`` and ``palette``. For a game whose encoding defines
signs with ``sign/2``, they are made from those signs, except that Sokoban has both modules.
"""

import re
from importlib import import_module
from importlib.util import find_spec

from tileplan.errors import UsageError
from tileplan.games import GAMES, import_game
from tileplan.games.grid_generator import refuse_free_as_sign
from tileplan.games.own.built_in_scene import choose_mod_looks, read_mod_picture
from tileplan.games.own.generator import OwnGeneratorSupport
from tileplan.games.own.grid import Signs, analyse_signs, find_moving_things
from tileplan.games.own.palette import OwnPalette
from tileplan.games.own.scene import read_styles
from tileplan.games.own.signs import (
    find_added_signs,
    find_mod_things,
    find_signs,
    ground_without_level,
    is_mod,
)
from tileplan.games.sokoban.board import has_sokoban_signs
from tileplan.games.sokoban.palette import SokobanPalette
from tileplan.model.draft import GeneratorSpec, GeneratorSupport
from tileplan.model.options import LoadOptions
from tileplan.model.palette import Palette
from tileplan.model.source import AspFile, read_built_in
from tileplan.printable import make_printable

_LEAST_SIMILARITY = 0.4
"""An encoding counts as a copy of a built-in one if at least this fraction of their names are in both."""


def make_generator_support(options: LoadOptions, name: str | None, spec: GeneratorSpec) -> GeneratorSupport:
    """Return the generator's support for the game in the options, or raise a UsageError if it has none.

    `name` is the built-in game whose kind of level is wanted, if the user has named one. It is ignored if
    the options have a user's rules and the game has signs.
    """
    if options.has_user_rules and (signs := find_signs(options)):
        # A changed Sokoban that still has Sokoban's signs can use the support that was written for it.
        name = _find_game_with_signs(signs)
        if name is None:
            table = analyse_signs(signs, _list_files(options), is_mod(options))
            return OwnGeneratorSupport(table, spec, find_mod_things(options))
    name = name or _find_built_in_game(options)
    if not name:
        encoding, *_ = _list_files(options)
        raise UsageError(
            make_printable(f"{encoding.name} has no sign/2 and is like no built-in game, so it has no grid")
        )
    if not find_spec(module := f"{__package__}.{name}.generator"):
        others = ", ".join(other for other in GAMES if find_spec(f"{__package__}.{other}.generator"))
        raise UsageError(
            f"{GAMES[name].title} has no generator, since its levels are no grids; these do: {others}"
        )
    if GAMES[name].has_python_rules:
        spec = spec._replace(added_signs=find_added_signs(options, name))
        refuse_free_as_sign(spec.added_signs)
    support: GeneratorSupport = import_module(module).make_generator_support(spec)
    return support


def make_palette(options: LoadOptions) -> Palette | None:
    """Return the palette for the game in the options, or None if its levels are not grids."""
    if signs := find_signs(options):
        files = _list_files(options)
        palette_class = SokobanPalette if has_sokoban_signs(signs) else OwnPalette
        styles = read_styles(ground_without_level(options))
        return palette_class(analyse_signs(signs, files), styles, find_moving_things(files))
    name = _find_built_in_game(options)
    if not name or not find_spec(module := f"{__package__}.{name}.palette"):
        return None
    palette: Palette = import_module(module).PALETTE
    if options.has_user_rules and (mod_support := import_game(name).mod_support):
        added_signs = find_added_signs(options, name)
        picture = read_mod_picture(options, ground_without_level(options))
        looks = choose_mod_looks(added_signs, picture.styles, mod_support.appearances)
        palette = import_module(module).make_mod_palette(added_signs, looks)
    return palette


def has_built_in_palette(name: str) -> bool:
    """Return whether the levels of a built-in game can be painted, without making its palette."""
    return not GAMES[name].has_python_rules or find_spec(f"{__package__}.{name}.palette") is not None


def _list_files(options: LoadOptions) -> list[AspFile]:
    """Return the game's encoding, followed by the files of ``--rules``."""
    encoding = options.game if isinstance(options.game, AspFile) else read_built_in(f"{options.game}.lp")
    return [encoding, *options.rules]


def _find_game_with_signs(signs: Signs) -> str | None:
    """Return the built-in game whose encoding defines exactly these signs, if there is one."""
    names = (name for name, info in GAMES.items() if not info.has_python_rules)
    return next((name for name in names if find_signs(LoadOptions(name)) == signs), None)


def _find_built_in_game(options: LoadOptions) -> str | None:
    """Return the built-in game that the options name, or the one that the user's encoding resembles.

    An encoding without signs plays the levels of a built-in game, so it shares many predicates with that
    game's encoding.
    """
    if not isinstance(options.game, AspFile):
        return options.game
    user_names = _find_predicate_names(options.game)

    def measure_similarity(name: str) -> float:
        built_in = _find_predicate_names(read_built_in(f"{name}.lp"))
        return len(built_in & user_names) / len(built_in | user_names)

    closest = max((name for name, info in GAMES.items() if info.has_python_rules), key=measure_similarity)
    return closest if measure_similarity(closest) >= _LEAST_SIMILARITY else None


def _find_predicate_names(file: AspFile) -> set[str]:
    """Return the names that stand in front of an opening parenthesis, outside of comments."""
    return set(re.findall(r"\b[a-z]\w*(?=\()", re.sub("%.*", "", file.text)))
