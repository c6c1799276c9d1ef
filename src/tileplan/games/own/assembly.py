"""Put a level together with the ASP files that are its rules. This grounds them, so it runs in a worker."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from types import MappingProxyType
from typing import NamedTuple

from clingo import SymbolType

from tileplan.errors import LevelError, UsageError
from tileplan.games import GAMES, LoadedTask, read_as_likeliest_game, read_in_python
from tileplan.games.own.fact_file import read_facts
from tileplan.games.own.grid import Signs, legend_of, read_grid
from tileplan.games.own.notation import notation_for
from tileplan.games.own.pieces import remove_each_piece
from tileplan.games.own.scene import Painter, Style, styles_in
from tileplan.games.own.variant import Variant
from tileplan.lp.base import GroundBase, find_fact_predicates
from tileplan.lp.dependencies import find_branching_predicates, find_dependencies
from tileplan.lp.horizon import avoid_users_horizon, reads_budget, rename_horizon
from tileplan.lp.log import format_location
from tileplan.lp.rules import AspRules, make_asp_source
from tileplan.lp.skeleton import ACTION
from tileplan.lp.statements import find_defined, parse_rules
from tileplan.lp.terms import get_name
from tileplan.lp.tuning import adds_a_reader_of_tuning, has_tuning_of, only_restricts
from tileplan.lp.undefined_names import warn_of_undefined_names
from tileplan.lp.validate import find_missing_definition, validate_file, validate_timing
from tileplan.model.game import INFINITE_COST, AspTranslation, Display, Game, SolverSettings, Task
from tileplan.model.options import LoadOptions
from tileplan.model.source import SKELETON, AspFile, AspSource, Constants, Tuning, read_built_in
from tileplan.printable import make_printable
from tileplan.reading.text import LevelText, Line

_MOST_REMARKS = 5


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


def load_asp_task(options: LoadOptions, content: LevelText, is_facts: bool) -> LoadedTask:
    """Read a level, check the user's files, and return the task that they make together."""
    own = options.game if isinstance(options.game, AspFile) else None
    files, constants = _vetted(options)
    if isinstance(options.game, AspFile):
        origin = _read_for_own_game(content, files, constants, options.has_budget, is_facts)
    else:
        read = partial(_read_as, content, files, constants, options.has_budget)
        origin = read_as_likeliest_game(content, options.game, read)

    kept = (read_built_in(SKELETON), *(() if own else (read_built_in(f"{origin.game}.lp"),)))
    constants = tuple((dict(origin.constants) | dict(constants)).items())
    source = AspSource(
        origin.facts,
        (*kept, *files),
        INFINITE_COST - 1,
        constants=constants,
        level_constants=origin.constants,
    )
    source = avoid_users_horizon(source, len(kept))
    base = GroundBase(source)
    if files:
        encodings = (read_built_in(f"{name}.lp") for name in GAMES)
        source = source._replace(reads_budget=reads_budget(source, files, encodings))
        validate_timing(source, files)
    if own:
        source = source._replace(
            missing_definition=find_missing_definition(files, find_fact_predicates(source.facts))
        )
    base.require_no_error()
    tuning = _tuning(source, origin, is_facts)
    # A built-in encoding sees to what follows the win, as long as its states stay the same.
    trusted = len(kept) if tuning != "off" else 1
    guarded = (file._replace(has_user_rules=True) for file in source.files[trusted:])
    source = source._replace(files=(*source.files[:trusted], *guarded), tuning=_as_told(tuning, constants))

    name = own.stem if own else str(origin.game)
    task = _task(name, source, base, origin, keeps_names=not own)
    return LoadedTask(task, origin.title, origin.doubts, _warnings(files, kept, source, base))


def find_signs(options: LoadOptions) -> Signs:
    """Those of the game that the options names."""
    return _signs(*_whole_game(options))


def find_styles(options: LoadOptions) -> dict[str, Style]:
    return styles_in(_without_a_level(*_whole_game(options)).atoms("picture_style", 3))


def _whole_game(options: LoadOptions) -> tuple[tuple[AspFile, ...], Constants]:
    files, constants = _vetted(options)
    return (read_built_in(f"{options.game}.lp"), *files) if isinstance(
        options.game, str
    ) else files, constants


def _without_a_level(files: tuple[AspFile, ...], constants: Constants) -> GroundBase:
    source = AspSource((), (read_built_in(SKELETON), *files), 0, constants=constants)
    return GroundBase(avoid_users_horizon(source, 1))


def _vetted(options: LoadOptions) -> tuple[tuple[AspFile, ...], Constants]:
    vetted = [validate_file(file) for file in options.user_files]
    overrides = dict(each for _, constants in vetted for each in constants)
    return tuple(file for file, _ in vetted), tuple((overrides | dict(options.constants)).items())


def _read_for_own_game(
    content: LevelText, files: tuple[AspFile, ...], constants: Constants, has_budget: bool, is_facts: bool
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
        return read_as_likeliest_game(content, None, partial(_read_as, content, (), (), has_budget))
    except LevelError as error:
        advice = f"{files[0].name} has no sign/2, so a built-in game must read it"
        raise LevelError(f"{error}; {advice}") from None


def _read_as(
    content: LevelText,
    rules: tuple[AspFile, ...],
    constants: Constants,
    has_budget: bool,
    name: str,
    lines: Sequence[Line],
) -> _Origin:
    if GAMES[name].has_python_rules:
        task, title, slips, _ = read_in_python(name, lines, LoadOptions(has_budget=has_budget))
        return _Origin(tuple(task.make_facts()), title, name, task, doubts=slips)
    signs = _signs((read_built_in(f"{name}.lp"), *rules), constants)
    return _Origin(*read_grid(content, signs), name, signs=signs, is_grid=True)


@lru_cache(maxsize=4)
def _signs(files: tuple[AspFile, ...], constants: Constants) -> Signs:
    if ("sign", 2) not in find_defined(parse_rules(files)):
        return {}
    signs: dict[str, list[str]] = {}
    for atom in _without_a_level(files, constants).atoms("sign", 2):
        sign, thing = atom.arguments
        if sign.type != SymbolType.String or len(sign.string) != 1:
            cause = 'a sign is one character in quotes, as in sign("#", wall)'
            raise UsageError(make_printable(f"{files[0].name}: {cause}, and not as in {atom}"))
        signs.setdefault(sign.string, []).append(str(thing))
    return signs


def _tuning(source: AspSource, origin: _Origin, is_facts: bool) -> Tuning:
    """A built-in game's tuning is at stake if it read the level, or if the files are a copy of its own."""
    skeleton, *files = source.files
    name = origin.game
    if name is None and any("tuned" in file.text for file in files):
        name = next((name for name in GAMES if has_tuning_of(files, read_built_in(f"{name}.lp"))), None)
    if name is None:
        return "on"
    original = skeleton, rename_horizon(read_built_in(f"{name}.lp"), source.horizon_name)
    if source.files == original:
        return "optional"
    # Facts that a user has written may not fit the distances among them.
    if is_facts or not only_restricts(source.files, original, source.facts, source.constants):
        return "off"
    return "on" if adds_a_reader_of_tuning(source.files, original) else "optional"


def _as_told(tuning: Tuning, constants: Constants) -> Tuning:
    told = dict(constants).get("tuning")
    return "off" if told == "off" else "optional" if told and tuning == "off" else tuning


def _task(name: str, source: AspSource, base: GroundBase, origin: _Origin, keeps_names: bool) -> Task:
    original = origin.task
    actions = [str(atom.arguments[0]) for atom in _start_for_actions(source, base).atoms(*ACTION)]
    notation, terms = notation_for(actions, original, keeps_names)
    asp = AspTranslation(AspRules.facts_at, partial(_term_of, terms), make_source=make_asp_source)
    game = Game(name, asp, has_python_rules=False, notation=notation)
    if original:
        variant = Variant(original)
        game = game._replace(
            display=Display(variant.scene, variant.players), remove_each_piece=variant.pieces
        )
        if source.tuning == "optional":
            # The lower bound is left out, since it takes states of the Python rules.
            built_in = original.game.solver
            solver = SolverSettings(
                clingo_options=built_in.clingo_options,
                first_stride=built_in.first_stride,
                longest_stride=built_in.longest_stride,
            )
            game = game._replace(solver=solver)
    else:
        painter = Painter(dict(origin.signs), styles_in(base.atoms("picture_style", 3)))
        game = game._replace(display=Display(painter.scene, painter.players))
        if origin.is_grid:
            legend = legend_of(origin.signs, source.files)
            game = game._replace(remove_each_piece=partial(remove_each_piece, legend))
    task = Task(game, AspRules(source, terms), (), None)
    return task.replace_budget(original.budget) if original and original.budget is not None else task


def _start_for_actions(source: AspSource, base: GroundBase) -> GroundBase:
    """Return the base, grounded again with ``check(0)`` if the actions depend on that."""
    rules = parse_rules(source.files) if source.has_user_rules else ()
    needed = find_dependencies({ACTION}, [rule for rule in rules if not rule.parameter])
    in_check = find_defined(rule for rule in rules if rule.part == "check")
    return GroundBase(source, with_check=True) if needed & in_check else base


def _term_of(terms: dict[str, str], action: str) -> str:
    return terms.get(action, action)


def _warnings(
    files: Sequence[AspFile], kept: Sequence[AspFile], source: AspSource, base: GroundBase
) -> tuple[str, ...]:
    if not files:
        return ()
    at_start = {get_name(atom.arguments[0]) for atom in base.atoms("init", 1)}
    remarks = base.list_warnings(files)
    undefined = warn_of_undefined_names(files, kept, find_fact_predicates(source.facts), at_start)
    open_start = () if source.missing_definition else _open_start(files, base)
    return (*undefined, *remarks[:_MOST_REMARKS], *open_start)


def _open_start(files: Sequence[AspFile], base: GroundBase) -> Iterator[str]:
    """Yield a warning if the rules leave the start open, since a plan then need not win from every start."""
    in_base = [rule for rule in parse_rules(files) if not rule.parameter]
    branching = find_branching_predicates(in_base)
    rule = next((rule for rule in in_base if rule.is_choice or rule.defines & branching), None)
    if rule and base.has_several_answer_sets():
        where = format_location(rule.file.name, rule.node.line)
        yield make_printable(f"{where}: the start is open, so a plan counts if it wins from any one start")
