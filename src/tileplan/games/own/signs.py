"""Read what a game's files say about the signs of its grids, before any level is known.

A game's encoding may define signs with ``sign/2``, and files of ``--rules`` may add more. Those files are a
*mod* if they define both ``sign/2`` and ``counts_as/2``, or if they read ``coordinates/2`` and do not
define it:

    sign(">", emitter).  counts_as(">", "#").       % ">" is a wall with an emitter on it
    emitter(C) :- on(emitter, P), coordinates(C, P).

Other files may use these names for purposes of their own. So `find_added_signs` refuses an atom of the
wrong form only in a mod.

`find_signs` serves the games whose grids are read by their signs alone, such as Sokoban. `find_added_signs`
serves a game that has a reader in Python, such as Helltaker.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache

from clingo import Symbol, SymbolType

from tileplan.errors import UnfitMod, UsageError
from tileplan.games import GAMES, import_game
from tileplan.games.own.grid import Signs, guess_floor
from tileplan.lp.base import GroundBase
from tileplan.lp.horizon import avoid_horizon_clash
from tileplan.lp.skeleton import HOLDS
from tileplan.lp.statements import Predicate, Rule, find_defined, find_read, parse_rules
from tileplan.lp.validate import validate_file
from tileplan.model.game import AddedSign
from tileplan.model.options import LoadOptions
from tileplan.model.source import SKELETON, AspFile, AspSource, Constants, format_string, read_built_in
from tileplan.printable import make_printable, quote

SIGN, COUNTS_AS, COORDINATES, ON = ("sign", 2), ("counts_as", 2), ("coordinates", 2), ("on", 2)


def validate_user_files(options: LoadOptions) -> tuple[tuple[AspFile, ...], Constants]:
    """Return the user's files after validation, and the constants that they and the option ``-c`` set."""
    validated = [validate_file(file) for file in options.user_files]
    set_by_files = {name: value for _, constants in validated for name, value in constants}
    return tuple(file for file, _ in validated), tuple((set_by_files | dict(options.constants)).items())


def needs_coordinates(files: Sequence[AspFile]) -> bool:
    """Return whether the files read ``coordinates/2``, and leave it to tileplan to define."""
    rules = parse_rules(files)
    return COORDINATES in find_read(rules) and COORDINATES not in find_defined(rules)


def is_mod(options: LoadOptions) -> bool:
    """Return whether the files of ``--rules`` are a mod, as this module's docstring defines it."""
    if not options.rules:
        return False
    rules = parse_rules(options.rules)
    if COUNTS_AS in find_defined(rules) and SIGN in find_defined(rules):
        return True
    return COORDINATES in find_read(rules) and needs_coordinates(options.user_files)


@lru_cache(maxsize=4)
def find_signs(options: LoadOptions) -> Signs:
    """Return the things of each sign, or nothing if a built-in game reads the levels in Python."""
    if isinstance(options.game, str) and GAMES[options.game].has_python_rules:
        return {}
    has_mod, without_rules = is_mod(options), options._replace(rules=())
    # The signs of a mod do not turn a game without signs, such as a copy of Helltaker, into a game with some.
    if not _defines(SIGN, without_rules if has_mod else options):
        return {}
    base = ground_without_level(options)
    signs = _read_sign_atoms(base, options, is_strict=True)
    if not has_mod and (not options.rules or isinstance(options.game, AspFile)):
        return signs
    game_signs = find_signs(without_rules)
    if has_mod:
        counts_as = _read_counts_as(base, options, signs, game_signs)
        walls = set(game_signs.get("#", ()))
        needs_floor = {sign for sign in signs.keys() - game_signs.keys() if walls.isdisjoint(signs[sign])}
    else:
        # A rule that asks whether something stands on a thing could never apply if the thing had no floor.
        counts_as, stood_on = {}, {thing for _, thing in find_things_under_fluents(options.rules)}
        needs_floor = {
            sign for sign in list_floorless_signs(options, signs) if stood_on.intersection(signs[sign])
        }
    for sign in needs_floor | counts_as.keys():
        below = game_signs[counts_as[sign]] if sign in counts_as else sorted(guess_floor(game_signs))
        added = (thing for thing in signs[sign] if thing not in game_signs.get(sign, ()))
        signs[sign] = list(dict.fromkeys([*below, *added]))
    return signs


@lru_cache(maxsize=4)
def find_added_signs(options: LoadOptions, game: str) -> dict[str, AddedSign]:
    """Return the signs that the files of ``--rules`` add to a built-in game that has Python rules."""
    support = import_game(game).mod_support
    if support is None or SIGN not in find_defined(parse_rules(options.rules)):
        return {}
    base = ground_without_level(options._replace(game=options.game or game))
    has_mod = is_mod(options)
    signs = _read_sign_atoms(base, options, is_strict=has_mod)
    if not has_mod:
        return {sign: AddedSign(tuple(signs[sign]), " ") for sign in signs if sign not in support.signs}
    counts_as = _read_counts_as(base, options, signs, support.signs)
    return {
        sign: AddedSign(tuple(things), counts_as.get(sign, sign if sign in support.signs else " "))
        for sign, things in signs.items()
    }


def find_mod_things(options: LoadOptions) -> set[str]:
    """Return the things that a mod adds to a game whose encoding defines signs."""
    if not is_mod(options):
        return set()
    return _collect_things(find_signs(options)) - _collect_things(find_signs(options._replace(rules=())))


def _collect_things(signs: Signs) -> set[str]:
    return {thing for things in signs.values() for thing in things}


def list_floorless_signs(options: LoadOptions, signs: Signs) -> list[str]:
    """Return the signs that rules add to a built-in game such as Sokoban, and that nothing can ever enter."""
    built_in = find_defined(parse_rules([read_built_in(f"{options.game}.lp")])) - {SIGN, ("picture", 2)}
    if not find_defined(parse_rules(options.rules)).isdisjoint(built_in | {ON}):
        return []  # the rules may make floor of the sign in a way of their own
    game_things = _collect_things(find_signs(options._replace(rules=())))
    return sorted(sign for sign, things in signs.items() if game_things.isdisjoint(things))


def find_things_under_fluents(files: Sequence[AspFile]) -> Iterator[tuple[Rule, str]]:
    """Yield each rule with a body such as ``on(mud, C), holds(box(C), t)``, and its thing, here ``mud``."""
    for rule in parse_rules(files):
        conditions = rule.scope.conditions
        fluents = [atom.arguments[0].text for atom in conditions if atom.predicate == HOLDS]
        for thing, cell in (atom.arguments for atom in conditions if atom.predicate == ON):
            if cell.kind == "variable" and any(fluent.endswith(f"({cell.text})") for fluent in fluents):
                yield rule, thing.text


def ground_without_level(options: LoadOptions) -> GroundBase:
    """Ground the part ``base`` of the game in the options and of the user's rules, without any facts."""
    files, constants = validate_user_files(options)
    built_in = [SKELETON, *([f"{options.game}.lp"] if isinstance(options.game, str) else [])]
    source = AspSource((), (*map(read_built_in, built_in), *files), 0, constants=constants)
    return GroundBase(avoid_horizon_clash(source, len(built_in)))


def _defines(predicate: Predicate, options: LoadOptions) -> bool:
    """Return whether the game in the options, or one of the user's files, defines a predicate."""
    built_in = [read_built_in(f"{options.game}.lp")] if isinstance(options.game, str) else []
    return predicate in find_defined(parse_rules([*built_in, *options.user_files]))


def _read_sign_atoms(base: GroundBase, options: LoadOptions, is_strict: bool) -> dict[str, list[str]]:
    """Return what the atoms ``sign(Character, Thing)`` say. With `is_strict`, refuse any of another form."""
    signs: dict[str, list[str]] = {}
    for atom in base.list_atoms(*SIGN):
        sign, thing = atom.arguments
        if character := _get_character(sign):
            signs.setdefault(character, []).append(str(thing))
        elif is_strict:
            cause = f'a sign is one character in quotes, as in sign("#", wall), and not as in {atom}'
            raise UsageError(make_printable(f"{find_file_with(SIGN, options)}: {cause}"))
    return signs


def _read_counts_as(
    base: GroundBase, options: LoadOptions, signs: Mapping[str, object], game_signs: Collection[str]
) -> dict[str, str]:
    """Return what the atoms ``counts_as(AddedSign, GameSign)`` say, and refuse any that cannot be obeyed."""
    counts_as: dict[str, str] = {}
    for atom in base.list_atoms(*COUNTS_AS):
        sign, game_sign = map(_get_character, atom.arguments)
        where = make_printable(f"{find_file_with(COUNTS_AS, options)}: {atom}")
        if sign not in signs:
            raise UsageError(f"{where}: sign/2 does not define its first argument")
        if game_sign not in game_signs:
            choices = " ".join(map(format_string, sorted(game_signs)))
            raise UnfitMod(
                f"{where}: its second argument must be one of the game's own signs, which are {choices}"
            )
        if counts_as.setdefault(sign, game_sign) != game_sign:
            raise UsageError(f"{where}: that sign already counts as {quote(counts_as[sign])}")
    return counts_as


def _get_character(term: Symbol) -> str:
    """Return the character in a string of length 1, and an empty text for any other term."""
    return term.string if term.type == SymbolType.String and len(term.string) == 1 else ""


def find_file_with(predicate: Predicate, options: LoadOptions) -> str:
    """Return the name of the last of the user's files that defines a predicate."""
    return [file.name for file in options.user_files if predicate in find_defined(parse_rules([file]))][-1]
