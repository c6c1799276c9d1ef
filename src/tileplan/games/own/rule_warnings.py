"""Warn of what looks like a mistake in a user's files, although it is valid ASP."""

import re
from collections.abc import Iterator, Sequence

from tileplan.errors import UsageError
from tileplan.games import GAMES
from tileplan.games.own.level_facts import LevelFacts
from tileplan.games.own.scene import PICTURE_PREDICATES, read_styles
from tileplan.games.own.signs import (
    ON,
    SIGN,
    find_file_with,
    find_things_under_fluents,
    is_mod,
    list_floorless_signs,
)
from tileplan.lp.base import GroundBase, find_fact_predicates
from tileplan.lp.dependencies import find_branching_predicates
from tileplan.lp.log import format_location
from tileplan.lp.python_state import find_fluent_names
from tileplan.lp.skeleton import HOLDS
from tileplan.lp.statements import RuleAtom, find_defined, parse_rules
from tileplan.lp.terms import get_name
from tileplan.lp.undefined_names import warn_of_undefined_names
from tileplan.model.game import collect_added_things
from tileplan.model.options import LoadOptions
from tileplan.model.source import AspFile, AspSource
from tileplan.printable import make_printable, quote

_MOST_CLINGO_WARNINGS = 5


def list_rule_warnings(
    options: LoadOptions,
    source: AspSource,
    user_files: Sequence[AspFile],
    base: GroundBase,
    level: LevelFacts,
) -> tuple[str, ...]:
    """Return the warnings about undefined names, clingo's remarks, several starts, signs and pictures."""
    built_in_files = source.files[: -len(user_files)]
    initial_fluents = {get_name(atom.arguments[0]) for atom in base.list_atoms("init", 1)}
    given = set(find_fact_predicates(source.facts))
    if level.python_level and level.python_level.added_signs:
        given.add(ON)  # other levels may have the added signs, even if this one has none
    return (
        *warn_of_undefined_names(user_files, built_in_files, given, initial_fluents),
        *base.list_warnings(user_files)[:_MOST_CLINGO_WARNINGS],
        *([] if source.missing_definition else _warn_of_open_start(user_files, base)),
        *map(make_printable, _warn_of_signs(options, level)),
        *map(make_printable, _warn_of_pictures(user_files, level, base)),
    )


def _warn_of_signs(options: LoadOptions, level: LevelFacts) -> Iterator[str]:
    """Yield a warning for each added sign that nothing can enter, and each ``on/2`` that can never match."""
    if level.is_grid and options.rules and not isinstance(options.game, AspFile) and not is_mod(options):
        for sign in list_floorless_signs(options._replace(game=level.built_in_game), level.signs):
            cause = f"the sign {quote(sign)} has no floor, so it acts as a wall"
            yield f"{find_file_with(SIGN, options)}: {cause}; use counts_as/2 to say what it stands for"
    rules = parse_rules(options.rules)
    if not level.python_level or not level.python_level.added_signs or ON in find_defined(rules):
        return
    for rule, _ in find_things_under_fluents(options.rules):
        if any(atom.predicate == HOLDS and _is_games_fluent(atom, level) for atom in rule.scope.conditions):
            advice = "on/2 gives a pair (X, Y), and not the game's cell; join the two with coordinates(C, P)"
            yield f"{format_location(rule.file.name, rule.statement.line)}: {advice}"
    things = collect_added_things(level.python_level.added_signs)
    for rule in rules:
        for thing in (atom.arguments[0].text for atom in rule.reads if atom.predicate == ON):
            if re.fullmatch(r"[a-z]\w*", thing) and thing not in things:
                yield f"{format_location(rule.file.name, rule.statement.line)}: no sign stands for {thing}"


def _is_games_fluent(atom: RuleAtom, level: LevelFacts) -> bool:
    """Return whether an atom of ``holds/2`` has one of the built-in game's fluents."""
    name, _, _ = atom.arguments[0].text.partition("(")
    return name in find_fluent_names(str(level.built_in_game))


def _warn_of_pictures(user_files: Sequence[AspFile], level: LevelFacts, base: GroundBase) -> Iterator[str]:
    """Yield a warning for picture rules that a built-in game with Python rules has to ignore."""
    if not level.python_level:
        return
    if not level.python_level.task.game.mod_support:
        title = GAMES[str(level.built_in_game)].title
        with_pictures = (
            file for file in user_files if PICTURE_PREDICATES & find_defined(parse_rules([file]))
        )
        yield from (
            f"{file.name}: picture rules have no effect on a level of {title}" for file in with_pictures
        )
        return
    try:
        read_styles(base)
    except UsageError as error:
        yield f"{error}; the styles are ignored"


def _warn_of_open_start(user_files: Sequence[AspFile], base: GroundBase) -> list[str]:
    """Return a warning if the rules allow several starts, since a plan then need not win from all of them."""
    in_base = [rule for rule in parse_rules(user_files) if not rule.parameter]
    branching = find_branching_predicates(in_base)
    rule = next((rule for rule in in_base if rule.is_choice or rule.head_predicates & branching), None)
    if not rule or not base.has_several_answer_sets():
        return []
    where = format_location(rule.file.name, rule.statement.line)
    return [make_printable(f"{where}: the start is open, so a plan counts if it wins from any one start")]
