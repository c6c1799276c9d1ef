"""Make the task of a level whose ASP is complete, with its notation, its picture and its pieces."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from tileplan.games.own.built_in_level import BuiltInLevel
from tileplan.games.own.built_in_scene import BuiltInDisplay, ModPicture, read_mod_picture
from tileplan.games.own.grid import analyse_signs
from tileplan.games.own.level_facts import LevelFacts, make_grid_reader
from tileplan.games.own.notation import make_notation
from tileplan.games.own.pieces import (
    remove_each_grid_piece,
    remove_each_grid_wall,
    remove_from_built_in_level,
)
from tileplan.games.own.placements import BuiltInPieceLocator, GridPieceLocator
from tileplan.games.own.scene import GridDisplay, find_pictured_things, read_styles
from tileplan.games.own.signs import is_mod
from tileplan.lp.base import GroundBase
from tileplan.lp.dependencies import find_dependencies
from tileplan.lp.rules import AspRules, make_asp_source
from tileplan.lp.skeleton import ACTION, UPPER_CASE
from tileplan.lp.statements import find_defined, parse_rules
from tileplan.model.game import AspTranslation, Display, Game, SolverSettings, Task
from tileplan.model.options import LoadOptions
from tileplan.model.scene import Point
from tileplan.model.source import AspFile, AspSource, read_emit_file

Result = TypeVar("Result")


def make_task(options: LoadOptions, source: AspSource, base: GroundBase, level: LevelFacts) -> Task:
    """Return a task whose rules are the ASP in `source`. A level of a built-in game keeps its budget."""
    own_game = options.game if isinstance(options.game, AspFile) else None
    python_task = level.python_level and level.python_level.task
    name = own_game.stem if own_game else str(level.built_in_game)
    notation, terms = make_notation(_list_action_terms(source, base), python_task, keeps_names=not own_game)
    asp = AspTranslation(AspRules.list_facts, partial(_get_action_term, terms), make_source=make_asp_source)
    game = Game(name, asp, has_python_rules=False, notation=notation)
    if level.python_level:
        game = _add_built_in_features(game, level.python_level, options, base)
        if source.tuning == "optional":
            game = _add_solver_settings(game, level.python_level.task.game)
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
    remove_each_wall = partial(remove_from_built_in_level, level.remove_each_wall)
    name_cell = partial(_call_on_python_rules, built_in.display.name_cell, level.task)
    return game._replace(
        asp=asp,
        display=Display(display.make_scene, display.locate_players, name_cell),
        remove_each_piece=partial(remove_from_built_in_level, level.remove_each_piece),
        remove_each_wall=remove_each_wall if built_in.remove_each_wall else None,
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
        first_effort=built_in.first_effort,
    )
    return game._replace(solver=solver)


def _add_derived_features(
    game: Game, options: LoadOptions, source: AspSource, base: GroundBase, level: LevelFacts
) -> Game:
    """Return the game with a picture that is made from its ASP. A grid also gets pieces and walls."""
    has_mod = is_mod(options)
    redrawn = find_pictured_things(options.rules) if has_mod else frozenset()
    display = GridDisplay(dict(level.signs), read_styles(base), redrawn)
    game = game._replace(display=Display(display.make_scene, display.locate_players))
    is_own_game = isinstance(options.game, AspFile)
    if level.is_grid:
        table = analyse_signs(level.signs, source.files, has_mod)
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
