"""Join a level with the ASP files that are its rules, and make a task of them.

`load_asp_task` does that in stages. `level_facts.py` turns the level into facts, `task.py` makes the task,
and `rule_warnings.py` collects the warnings.

A function in this package that takes options may ground a user's rules, which may never end. So call such
functions in a worker process.
"""

from collections.abc import Sequence

from tileplan.games import GAMES, LoadedTask
from tileplan.games.own.grid import GridLevel
from tileplan.games.own.level_facts import LevelFacts, read_level_facts
from tileplan.games.own.rule_warnings import list_rule_warnings
from tileplan.games.own.signs import validate_user_files
from tileplan.games.own.task import make_task
from tileplan.lp.base import GroundBase, find_fact_predicates
from tileplan.lp.horizon import avoid_horizon_clash, reads_budget, rename_horizon
from tileplan.lp.rules import AspRules
from tileplan.lp.tuning import has_new_reader_of_tuning, has_tuning_of, is_restriction_of
from tileplan.lp.validate import find_missing_definition, validate_timing
from tileplan.model.game import INFINITE_COST
from tileplan.model.options import LoadOptions
from tileplan.model.source import SKELETON, AspFile, AspSource, Constants, Tuning, read_built_in
from tileplan.reading.text import LevelText


def load_asp_task(options: LoadOptions, content: LevelText, is_facts: bool) -> LoadedTask:
    """Read a level, check the user's files, and return the task that they make together.

    `is_facts` says that the level is a file of facts. Only a user's own game can have such levels.
    """
    own_game = options.game if isinstance(options.game, AspFile) else None

    # 1. Read the user's files, and turn the level into facts.
    user_files, constants = validate_user_files(options)
    level = read_level_facts(options, content, is_facts)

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
    task = make_task(options, source, base, level)
    if not options.has_user_rules:
        return LoadedTask(task, level.title, level.warnings)
    rule_warnings = list_rule_warnings(options, source, user_files, base, level)
    return LoadedTask(task, level.title, level.warnings, rule_warnings)


def replace_level(loaded: LoadedTask, level: GridLevel) -> LoadedTask:
    """Return the task of another level of a built-in grid game. This grounds nothing, so it is quick.

    The level must be known to be valid, and the game's actions must not depend on the level.
    """
    rules = loaded.task.rules
    assert isinstance(rules, AspRules) and level.is_known_valid
    task = loaded.task._replace(rules=AspRules(rules.source._replace(facts=level.facts), rules.terms))
    return LoadedTask(task, level.title, level.warnings)


def _make_source(
    level: LevelFacts, built_in_files: Sequence[AspFile], user_files: Sequence[AspFile], constants: Constants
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


def _find_safe_tuning(source: AspSource, level: LevelFacts, is_facts: bool) -> Tuning:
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
    """Obey the constant ``tuning``: ``off`` gives "off", and any other value turns "off" into "optional"."""
    requested = dict(constants).get("tuning")
    if requested == "off":
        return "off"
    if requested and tuning == "off":
        return "optional"
    return tuning
