"""Join a level with the ASP files that are its rules, and make a task of them.

`load_asp_task` does that in stages, and the private functions below follow in the same order. The functions
that take options ground ASP. A user's rules may ground for ever, so call those functions in a worker process.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from functools import partial
from types import MappingProxyType
from typing import NamedTuple, TypeVar

from tileplan.errors import LevelError, UsageError
from tileplan.fork_safety import block_forks
from tileplan.games import GAMES, LoadedTask, read_as_likeliest_game
from tileplan.games.own.built_in_level import BuiltInLevel, read_built_in_level
from tileplan.games.own.built_in_scene import BuiltInDisplay, ModPicture, read_mod_picture
from tileplan.games.own.fact_file import read_facts
from tileplan.games.own.grid import GridLevel, GridReader, Signs, analyse_signs, make_coordinate_facts
from tileplan.games.own.notation import make_notation
from tileplan.games.own.pieces import (
    remove_each_grid_piece,
    remove_each_grid_wall,
    remove_from_built_in_level,
)
from tileplan.games.own.placements import BuiltInPieceLocator, GridPieceLocator
from tileplan.games.own.scene import PICTURE_PREDICATES, GridDisplay, find_pictured_things, read_styles
from tileplan.games.own.signs import (
    ON,
    find_signs,
    is_mod,
    needs_coordinates,
    validate_user_files,
    warn_of_signs_without_ground,
)
from tileplan.games.sokoban.board import has_sokoban_signs
from tileplan.lp.base import GroundBase, find_fact_predicates
from tileplan.lp.dependencies import find_branching_predicates, find_dependencies
from tileplan.lp.horizon import avoid_horizon_clash, reads_budget, rename_horizon
from tileplan.lp.log import format_location
from tileplan.lp.rules import AspRules, make_asp_source
from tileplan.lp.skeleton import ACTION, UPPER_CASE
from tileplan.lp.statements import Predicate, find_defined, parse_rules
from tileplan.lp.terms import get_name
from tileplan.lp.tuning import has_new_reader_of_tuning, has_tuning_of, is_restriction_of
from tileplan.lp.undefined_names import warn_of_undefined_names
from tileplan.lp.validate import find_missing_definition, validate_timing
from tileplan.model.game import INFINITE_COST, AspTranslation, Display, Game, SolverSettings, Task
from tileplan.model.options import LoadOptions
from tileplan.model.scene import Point
from tileplan.model.source import (
    SKELETON,
    AspFile,
    AspSource,
    Constants,
    Tuning,
    read_built_in,
    read_emit_file,
)
from tileplan.printable import make_printable, quote
from tileplan.reading.text import LevelText, Line

Result = TypeVar("Result")
_MOST_CLINGO_WARNINGS = 5


class _LevelFacts(NamedTuple):
    """A level as ASP facts, with what else was learnt while it was read."""

    facts: tuple[str, ...]
    title: str | None = None
    built_in_game: str | None = None
    """The name of the built-in game in whose format the level is written, if any."""
    python_level: BuiltInLevel | None = None
    """The level under the Python rules of that game, if it has such rules."""
    signs: Signs = MappingProxyType({})
    """The signs that the encoding defines. This is empty if a built-in game's Python code read the level."""
    is_grid: bool = False
    """Whether the level was read as a grid of those signs."""
    constants: Constants = ()
    """The constants that a file of facts defines."""
    warnings: tuple[str, ...] = ()


def load_asp_task(options: LoadOptions, content: LevelText, is_facts: bool) -> LoadedTask:
    """Read a level, check the user's files, and return the task that they make together.

    `is_facts` says that the level is a file of facts. Only a user's own game can have such levels.
    """
    own_game = options.game if isinstance(options.game, AspFile) else None

    # 1. Read the user's files, and turn the level into facts.
    user_files, constants = validate_user_files(options)
    if own_game:
        level = _read_for_own_game(content, options, is_facts)
    else:
        level = read_as_likeliest_game(content, options, partial(_read_for_built_in_game, content, options))

    # 2. Join the facts and all files into one program, and ground its base.
    built_in_files = [read_built_in(SKELETON)]
    if not own_game:
        built_in_files.append(read_built_in(f"{level.built_in_game}.lp"))
    source = _make_source(level, built_in_files, user_files, constants)
    base = GroundBase(source)

    # 3. Refuse mistakes in the user's rules, and then a level that the game rejects with error("text").
    if options.has_user_rules:
        source = _check_user_rules(source, user_files, is_own_game=own_game is not None)
    base.require_no_error()

    # 4. Decide whether the tuning (rules that only speed up solving) is still valid, and what needs guards.
    tuning = _find_safe_tuning(source, level, is_facts)
    source = _mark_files_for_guards(source, len(built_in_files), tuning)
    source = source._replace(tuning=_apply_tuning_constant(tuning, source.constants))

    # 5. Make the game and its task, and collect the warnings.
    task = _make_task(options, source, base, level)
    if not options.has_user_rules:
        return LoadedTask(task, level.title, level.warnings)
    rule_warnings = _list_warnings(user_files, built_in_files, source, base, _list_given(options, level))
    return LoadedTask(
        task, level.title, level.warnings, (*rule_warnings, *_list_mod_warnings(options, level, base))
    )


def replace_level(loaded: LoadedTask, level: GridLevel) -> LoadedTask:
    """Return the task of another level of a built-in grid game. This grounds nothing, so it is quick.

    The level must be known to be valid, and the game's actions must not depend on the level.
    """
    rules = loaded.task.rules
    assert isinstance(rules, AspRules) and level.is_known_valid
    task = loaded.task._replace(rules=AspRules(rules.source._replace(facts=level.facts), rules.terms))
    return LoadedTask(task, level.title, level.warnings)


def make_grid_reader(signs: Signs) -> GridReader:
    """Return the reader for the level files of a game with these signs."""
    if not has_sokoban_signs(signs):
        return GridReader(signs)
    with block_forks("Sokoban's reader"):  # other games start sooner without it
        from tileplan.games.sokoban.reader import SokobanReader

    return SokobanReader(signs)


def _read_for_own_game(content: LevelText, options: LoadOptions, is_facts: bool) -> _LevelFacts:
    """Read a level as facts if `is_facts`, as a grid if the game has signs, or else as a built-in game's."""
    if is_facts and isinstance(content, str):
        facts, level_constants = read_facts(content)
        signs: Signs = {}
        with suppress(UsageError):  # a game that reads no grid may have another use for sign/2
            signs = find_signs(options)
        return _LevelFacts(facts, signs=signs, constants=level_constants)
    if signs := find_signs(options):
        return _read_grid(content, signs, None, options)
    try:
        return read_as_likeliest_game(content, options, partial(_read_for_built_in_game, content, options))
    except LevelError as error:
        advice = f"{options.user_files[0].name} has no sign/2, so a built-in game must read it"
        raise LevelError(f"{error}; {advice}") from None


def _read_for_built_in_game(
    content: LevelText, options: LoadOptions, name: str, lines: Sequence[Line]
) -> _LevelFacts:
    """Read a level of the built-in game `name`, with the signs that the user's rules add to the game's."""
    if GAMES[name].has_python_rules:
        level, title, warnings = read_built_in_level(name, lines, options)
        return _LevelFacts(level.make_facts(), title, name, level, warnings=warnings)
    # A user's own game that has no signs gets the level just as the built-in game would.
    options = LoadOptions(name) if isinstance(options.game, AspFile) else options._replace(game=name)
    return _read_grid(content, find_signs(options), name, options)


def _read_grid(
    content: LevelText, signs: Signs, built_in_game: str | None, options: LoadOptions
) -> _LevelFacts:
    reader = make_grid_reader(signs)
    facts, title, warnings, _ = reader.read_level(content, options.has_user_rules)
    if needs_coordinates(options.user_files):
        facts += make_coordinate_facts(facts)
    if not built_in_game and not options.has_budget and (line := reader.find_budget_line(content)):
        remark = "looks like a budget, but is read as a comment; give a budget with --budget"
        warnings += (f"line {line.number}: {quote(line.text.strip())} {remark}",)
    return _LevelFacts(facts, title, built_in_game, signs=signs, is_grid=True, warnings=warnings)


def _make_source(
    level: _LevelFacts, built_in_files: Sequence[AspFile], user_files: Sequence[AspFile], constants: Constants
) -> AspSource:
    """Return the level and all files as one program without a budget. `constants` override the level's."""
    source = AspSource(
        level.facts,
        (*built_in_files, *user_files),
        horizon=INFINITE_COST - 1,  # the value of Task.max_cost when there is no budget
        constants=tuple((dict(level.constants) | dict(constants)).items()),
        level_constants=level.constants,
    )
    return avoid_horizon_clash(source, len(built_in_files))


def _check_user_rules(source: AspSource, user_files: Sequence[AspFile], is_own_game: bool) -> AspSource:
    """Refuse a user's rule that uses the skeleton's predicates at the wrong time.

    Return the source with its fields `reads_budget` and `missing_definition` filled in.
    """
    encodings = (read_built_in(f"{name}.lp") for name in GAMES)
    source = source._replace(reads_budget=reads_budget(source, user_files, encodings))
    validate_timing(source, user_files)
    if is_own_game:
        missing = find_missing_definition(user_files, find_fact_predicates(source.facts))
        source = source._replace(missing_definition=missing)
    return source


def _find_safe_tuning(source: AspSource, level: _LevelFacts, is_facts: bool) -> Tuning:
    """Return "optional" if the tuning changes no plan, "off" if it may be wrong, "on" if the game needs it.

    The files are compared with a built-in encoding if the level is in that game's format, or if they contain
    some of its tuning (rules with the atom ``tuned``). Any other tuning is part of the user's game.
    """
    skeleton, *files = source.files
    name = level.built_in_game
    if name is None and any("tuned" in file.text for file in files):
        name = next((name for name in GAMES if has_tuning_of(files, read_built_in(f"{name}.lp"))), None)
    if name is None:
        return "on"
    original = skeleton, rename_horizon(read_built_in(f"{name}.lp"), source.horizon_name)
    if source.files == original:
        return "optional"
    # The tuning relies on facts that state distances, and these may be wrong if a user wrote the facts.
    if is_facts or not is_restriction_of(source.files, original, source.facts, source.constants):
        return "off"
    return "on" if has_new_reader_of_tuning(source.files, original) else "optional"


def _mark_files_for_guards(source: AspSource, built_in_count: int, tuning: Tuning) -> AspSource:
    """Set `needs_guards` on each file whose rules need the guard ``not won(t-1)`` to stop after the win.

    The user's files always do. The built-in encoding does if the tuning is off, since the user's changes may
    then lead to states that it was not written for.
    """
    unmarked = 1 if tuning == "off" else built_in_count
    marked = (file._replace(needs_guards=True) for file in source.files[unmarked:])
    return source._replace(files=(*source.files[:unmarked], *marked))


def _apply_tuning_constant(tuning: Tuning, constants: Constants) -> Tuning:
    """Obey a user's constant ``tuning``: ``off`` gives "off", and ``on`` turns "off" into "optional"."""
    requested = dict(constants).get("tuning")
    if requested == "off":
        return "off"
    if requested and tuning == "off":
        return "optional"
    return tuning


def _make_task(options: LoadOptions, source: AspSource, base: GroundBase, level: _LevelFacts) -> Task:
    """Return a task whose rules are the ASP in `source`. A level of a built-in game keeps its budget."""
    own_game = options.game if isinstance(options.game, AspFile) else None
    python_task = level.python_level and level.python_level.task
    name = own_game.stem if own_game else str(level.built_in_game)
    notation, terms = make_notation(_list_action_terms(source, base), python_task, keeps_names=not own_game)
    asp = AspTranslation(AspRules.list_facts, partial(_get_action_term, terms), make_source=make_asp_source)
    game = Game(name, asp, has_python_rules=False, notation=notation)
    if level.python_level:
        game = _add_built_in_features(game, level.python_level, options, base)
        game = (
            _add_solver_settings(game, level.python_level.task.game) if source.tuning == "optional" else game
        )
    else:
        game = _add_derived_features(game, options, source, base, level)
    task = Task(game, AspRules(source, terms, python_task), start=(), budget=None)
    if python_task and python_task.budget is not None:
        return task.replace_budget(python_task.budget)
    return task


def _list_action_terms(source: AspSource, base: GroundBase) -> list[str]:
    """Return the terms in ``action/1``. Ground the part ``check(0)`` too if they depend on it."""
    if source.has_user_rules:
        rules = parse_rules(source.files)
        needed = find_dependencies({ACTION}, [rule for rule in rules if not rule.parameter])
        if needed & find_defined(rule for rule in rules if rule.part == "check"):
            base = GroundBase(source, with_check=True)
    return [str(atom.arguments[0]) for atom in base.list_atoms(*ACTION)]


def _get_action_term(terms: Mapping[str, str], action: str) -> str:
    return terms.get(action, action)


def _add_built_in_features(game: Game, level: BuiltInLevel, options: LoadOptions, base: GroundBase) -> Game:
    """Return the game with the picture, the pieces and the walls of the built-in game that read the level."""
    built_in = level.task.game
    display = BuiltInDisplay(level, read_mod_picture(options, base) if built_in.mod_support else ModPicture())
    asp = game.asp
    if built_in.asp.make_cell_term:
        asp = asp._replace(
            make_cell_term=partial(_call_on_python_rules, built_in.asp.make_cell_term, level.task)
        )
    if built_in.asp.make_emit_file and not isinstance(options.game, AspFile):
        asp = asp._replace(
            make_emit_file=partial(_call_on_python_rules, built_in.asp.make_emit_file, level.task)
        )
    name_cell = partial(_call_on_python_rules, built_in.display.name_cell, level.task)
    return game._replace(
        asp=asp,
        display=Display(display.make_scene, display.locate_players, name_cell),
        remove_each_piece=partial(remove_from_built_in_level, level.remove_each_piece),
        remove_each_wall=built_in.remove_each_wall
        and partial(remove_from_built_in_level, level.remove_each_wall),
        locate_pieces=BuiltInPieceLocator(level),
    )


def _call_on_python_rules(
    function: Callable[..., Result], python_task: Task, _: AspRules, *arguments: Point
) -> Result:
    """Call a function of a built-in game with that game's Python rules, in place of the `AspRules`."""
    return function(python_task.rules, *arguments)


def _add_solver_settings(game: Game, built_in_game: Game) -> Game:
    """Return the game with a built-in game's settings for clingo, which are right only with its tuning."""
    # The lower bound is left out, since it can be computed only for states of the Python rules.
    built_in = built_in_game.solver
    solver = SolverSettings(
        clingo_options=built_in.clingo_options,
        first_stride=built_in.first_stride,
        longest_stride=built_in.longest_stride,
    )
    return game._replace(solver=solver)


def _add_derived_features(
    game: Game, options: LoadOptions, source: AspSource, base: GroundBase, level: _LevelFacts
) -> Game:
    """Return the game with a picture that is made from its ASP. A grid also gets pieces and walls."""
    redrawn = find_pictured_things(options.rules) if is_mod(options) else frozenset()
    display = GridDisplay(dict(level.signs), read_styles(base), redrawn)
    game = game._replace(display=Display(display.make_scene, display.locate_players))
    is_own_game = isinstance(options.game, AspFile)
    if level.is_grid:
        table = analyse_signs(level.signs, source.files, is_mod(options))
        notation = make_grid_reader(level.signs).extend_notation(game.notation)
        if notation.counts_pushes and source.has_user_rules:  # a user's copy may no longer mark its pushes
            notation = notation._replace(counts_pushes=UPPER_CASE in find_defined(parse_rules(source.files)))
        game = game._replace(
            notation=notation,
            remove_each_piece=partial(remove_each_grid_piece, table),
            remove_each_wall=partial(remove_each_grid_wall, table) if "#" in level.signs else None,
        )
    if not is_own_game:
        game = game._replace(asp=game.asp._replace(make_emit_file=partial(read_emit_file, game.name)))
    return game._replace(locate_pieces=GridPieceLocator(display, is_own_game, game.notation.counts_pushes))


def _list_warnings(
    user_files: Sequence[AspFile],
    built_in_files: Sequence[AspFile],
    source: AspSource,
    base: GroundBase,
    given: Set[Predicate],
) -> tuple[str, ...]:
    """Return the warnings about the user's files: undefined names, clingo's remarks, and several starts."""
    initial_fluents = {get_name(atom.arguments[0]) for atom in base.list_atoms("init", 1)}
    from_clingo = base.list_warnings(user_files)[:_MOST_CLINGO_WARNINGS]
    fact_predicates = find_fact_predicates(source.facts) | given
    undefined = warn_of_undefined_names(user_files, built_in_files, fact_predicates, initial_fluents)
    open_start = [] if source.missing_definition else _warn_of_open_start(user_files, base)
    return (*undefined, *from_clingo, *open_start)


def _list_given(options: LoadOptions, level: _LevelFacts) -> set[Predicate]:
    """Return the predicates that other levels of the game may have as facts, although this one has none."""
    return {ON} if level.python_level and level.python_level.added_signs else set()


def _list_mod_warnings(options: LoadOptions, level: _LevelFacts, base: GroundBase) -> Iterator[str]:
    """Yield the warnings about signs and pictures that are unlikely to do what the user meant."""
    if level.is_grid and options.rules and not isinstance(options.game, AspFile) and not is_mod(options):
        yield from warn_of_signs_without_ground(options._replace(game=level.built_in_game), level.signs)
    if not level.python_level:
        return
    for file in options.user_files:
        if not level.python_level.task.game.mod_support and PICTURE_PREDICATES & find_defined(
            parse_rules([file])
        ):
            title = GAMES[str(level.built_in_game)].title
            yield make_printable(f"{file.name}: picture rules have no effect on a level of {title}")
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
