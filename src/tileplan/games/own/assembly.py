"""Put a level together with the ASP files that are its rules. This grounds them, so it runs in a worker."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from types import MappingProxyType
from typing import Any, NamedTuple

from clingo import SymbolType

from tileplan.errors import LevelError, UsageError
from tileplan.games import GAMES, Loaded, first_that_reads, read_in_python
from tileplan.games.own.fact_file import read_facts
from tileplan.games.own.grid import Signs, read_grid
from tileplan.games.own.legend import legend_of
from tileplan.games.own.looks import Style, styles_in
from tileplan.games.own.notation import notation_for
from tileplan.games.own.pieces import pieces
from tileplan.games.own.scene import Painter
from tileplan.games.own.variant import Variant
from tileplan.lp.base import Base, predicates_in
from tileplan.lp.dependencies import may_branch, upstream
from tileplan.lp.horizon import avoid_users_horizon, reads_budget, rename_horizon
from tileplan.lp.log import place
from tileplan.lp.program import SKELETON, built_in
from tileplan.lp.rules import EncodedRules
from tileplan.lp.skeleton import ACTION
from tileplan.lp.spelling import doubts
from tileplan.lp.statements import defined_by, rules_of
from tileplan.lp.terms import name_of
from tileplan.lp.tuning import adds_a_reader_of_tuning, has_tuning_of, only_restricts
from tileplan.lp.vetting import cleaned, missing_definition, require_good_timing
from tileplan.model.game import NEVER, Game, Task
from tileplan.model.source import Constants, File, Source, Tuning
from tileplan.printable import printable
from tileplan.reading.parts import Content
from tileplan.reading.text import Line

_MOST_REMARKS = 5


class Order(NamedTuple):
    """What the user has asked for."""

    game: str | File | None
    """A built-in game's name, the user's own file, or None to tell it from the level."""
    rules: tuple[File, ...] = ()
    constants: Constants = ()
    has_budget: bool = False


class _Origin(NamedTuple):
    """A level as it was read."""

    facts: tuple[str, ...]
    title: str | None = None
    game: str | None = None
    """The built-in game that read it."""
    task: Task | None = None
    """By that game's Python rules."""
    signs: Signs = MappingProxyType({})
    doubts: tuple[str, ...] = ()
    is_grid: bool = False
    constants: Constants = ()


def assemble(order: Order, content: Content, is_facts: bool) -> Loaded:
    """Read a level, check the user's files, and return the task that they make together."""
    own = order.game if isinstance(order.game, File) else None
    files, constants = _vetted(order)
    if isinstance(order.game, File):
        origin = _read_for_own_game(content, files, constants, order.has_budget, is_facts)
    else:
        read = partial(_read_as, content, files, constants, order.has_budget)
        origin = first_that_reads(content, order.game, read)

    kept = (built_in(SKELETON), *(() if own else (built_in(f"{origin.game}.lp"),)))
    constants = tuple((dict(origin.constants) | dict(constants)).items())
    source = Source(
        origin.facts, (*kept, *files), NEVER - 1, constants=constants, level_constants=origin.constants
    )
    source = avoid_users_horizon(source, len(kept))
    base = Base(source)
    if files:
        encodings = (built_in(f"{name}.lp") for name in GAMES)
        source = source._replace(reads_budget=reads_budget(source, files, encodings))
        require_good_timing(source, files)
    if own:
        source = source._replace(missing_definition=missing_definition(files, predicates_in(source.facts)))
    base.require_no_error()
    tuning = _tuning(source, origin, is_facts)
    # A built-in encoding sees to what follows the win, as long as its states stay the same.
    trusted = len(kept) if tuning != "off" else 1
    guarded = (file._replace(needs_guards=True) for file in source.files[trusted:])
    source = source._replace(files=(*source.files[:trusted], *guarded), tuning=_as_told(tuning, constants))

    name = own.stem if own else str(origin.game)
    task = _task(name, source, base, origin, keeps_names=not own)
    return Loaded(task, origin.title, origin.doubts, _warnings(files, kept, source, base))


def signs_of(order: Order) -> Signs:
    """Those of the game that the order names."""
    return _signs(*_whole_game(order))


def styles_of(order: Order) -> dict[str, Style]:
    return styles_in(_without_a_level(*_whole_game(order)).atoms("picture_style", 3))


def _whole_game(order: Order) -> tuple[tuple[File, ...], Constants]:
    files, constants = _vetted(order)
    return (built_in(f"{order.game}.lp"), *files) if isinstance(order.game, str) else files, constants


def _without_a_level(files: tuple[File, ...], constants: Constants) -> Base:
    source = Source((), (built_in(SKELETON), *files), 0, constants=constants)
    return Base(avoid_users_horizon(source, 1))


def _vetted(order: Order) -> tuple[tuple[File, ...], Constants]:
    vetted = [cleaned(file) for file in (order.game, *order.rules) if isinstance(file, File)]
    overrides = dict(each for _, constants in vetted for each in constants)
    return tuple(file for file, _ in vetted), tuple((overrides | dict(order.constants)).items())


def _read_for_own_game(
    content: Content, files: tuple[File, ...], constants: Constants, has_budget: bool, is_facts: bool
) -> _Origin:
    if is_facts and isinstance(content, str):
        facts, of_the_level = read_facts(content)
        signs: Signs = {}
        with suppress(UsageError):  # a game that reads no grid may have another use for sign/2
            signs = _signs(files, constants)
        return _Origin(facts, signs=signs, constants=of_the_level)
    if signs := _signs(files, constants):
        return _Origin(*read_grid(content, signs), signs=signs, is_grid=True)
    try:
        return first_that_reads(content, None, partial(_read_as, content, (), (), has_budget))
    except LevelError as error:
        advice = f"{files[0].name} has no sign/2, so a built-in game must read it"
        raise LevelError(f"{error}; {advice}") from None


def _read_as(
    content: Content,
    rules: tuple[File, ...],
    constants: Constants,
    has_budget: bool,
    name: str,
    lines: Sequence[Line],
) -> _Origin:
    if GAMES[name].has_python:
        task, title, slips, _ = read_in_python(name, lines, has_budget)
        return _Origin(tuple(task.game.facts(task.rules, task.start)), title, name, task, doubts=slips)
    signs = _signs((built_in(f"{name}.lp"), *rules), constants)
    return _Origin(*read_grid(content, signs), name, signs=signs, is_grid=True)


@lru_cache(maxsize=4)
def _signs(files: tuple[File, ...], constants: Constants) -> Signs:
    if ("sign", 2) not in defined_by(rules_of(files)):
        return {}
    signs: dict[str, list[str]] = {}
    for atom in _without_a_level(files, constants).atoms("sign", 2):
        sign, thing = atom.arguments
        if sign.type != SymbolType.String or len(sign.string) != 1:
            cause = 'a sign is one character in quotes, as in sign("#", wall)'
            raise UsageError(printable(f"{files[0].name}: {cause}, and not as in {atom}"))
        signs.setdefault(sign.string, []).append(str(thing))
    return signs


def _tuning(source: Source, origin: _Origin, is_facts: bool) -> Tuning:
    """A built-in game's tuning is at stake if it read the level, or if the files are a copy of its own."""
    skeleton, *files = source.files
    name = origin.game
    if name is None and any("tuned" in file.text for file in files):
        name = next((name for name in GAMES if has_tuning_of(files, built_in(f"{name}.lp"))), None)
    if name is None:
        return "on"
    original = skeleton, rename_horizon(built_in(f"{name}.lp"), source.horizon_name)
    if source.files == original:
        return "optional"
    # Facts that a user has written may not fit the distances among them.
    if is_facts or not only_restricts(source.files, original, source.facts, source.constants):
        return "off"
    return "on" if adds_a_reader_of_tuning(source.files, original) else "optional"


def _as_told(tuning: Tuning, constants: Constants) -> Tuning:
    told = dict(constants).get("tuning")
    return "off" if told == "off" else "optional" if told and tuning == "off" else tuning


def _task(name: str, source: Source, base: Base, origin: _Origin, keeps_names: bool) -> Task:
    original = origin.task
    actions = [str(atom.arguments[0]) for atom in _start_for_actions(source, base).atoms(*ACTION)]
    notation, terms = notation_for(actions, original, keeps_names)
    game: Game[Any, Any] = Game(name, None, EncodedRules.facts_at)
    if original:
        variant = Variant(original)
        game = game._replace(scene=variant.scene, players=variant.players, pieces=variant.pieces)
        if source.tuning == "optional":
            stock = original.game
            game = game._replace(
                clingo_options=stock.clingo_options,
                first_stride=stock.first_stride,
                longest_stride=stock.longest_stride,
            )
    else:
        painter = Painter(dict(origin.signs), styles_in(base.atoms("picture_style", 3)))
        game = game._replace(scene=painter.scene, players=painter.players)
        if origin.is_grid:
            game = game._replace(pieces=partial(pieces, legend_of(origin.signs, source.files)))
    game = game._replace(
        notation=notation,
        action_term=partial(_term_of, terms),
        source=EncodedRules.source_at,
        only_default="circuit",
    )
    task = Task(game, EncodedRules(source, terms), (), None)
    return task.with_budget(original.budget) if original and original.budget is not None else task


def _start_for_actions(source: Source, base: Base) -> Base:
    """Return the base, grounded again with ``check(0)`` if the actions depend on that."""
    rules = rules_of(source.files) if source.is_foreign else ()
    needed = upstream({ACTION}, [rule for rule in rules if not rule.parameter])
    in_check = defined_by(rule for rule in rules if rule.part == "check")
    return Base(source, with_check=True) if needed & in_check else base


def _term_of(terms: dict[str, str], action: str) -> str:
    return terms.get(action, action)


def _warnings(files: Sequence[File], kept: Sequence[File], source: Source, base: Base) -> tuple[str, ...]:
    if not files:
        return ()
    at_start = {name_of(atom.arguments[0]) for atom in base.atoms("init", 1)}
    remarks = [
        each for each in base.remarks() if each.startswith(tuple(printable(file.name) for file in files))
    ]
    undefined = doubts(files, kept, predicates_in(source.facts), at_start)
    open_start = () if source.missing_definition else _open_start(files, base)
    return (*undefined, *remarks[:_MOST_REMARKS], *open_start)


def _open_start(files: Sequence[File], base: Base) -> Iterator[str]:
    """Yield a warning if the rules leave the start open, since a plan then need not win from every start."""
    in_base = [rule for rule in rules_of(files) if not rule.parameter]
    branching = may_branch(in_base)
    rule = next((rule for rule in in_base if rule.is_choice or rule.defines & branching), None)
    if rule and base.has_several_answer_sets():
        where = place(rule.file.name, rule.node.line)
        yield printable(f"{where}: the start is open, so a plan counts if it wins from any one start")
