"""Make the task of a standalone program, which was written for plain clingo."""

from collections.abc import Iterable, Sequence
from typing import NoReturn

from tileplan.errors import UsageError
from tileplan.games import LoadedTask
from tileplan.lp.standalone.reading import is_standalone, read_program
from tileplan.model.game import STANDALONE_REFUSAL, AspTranslation, Game, Rules, Task
from tileplan.model.options import LoadOptions
from tileplan.model.source import AspFile


def _refuse(*_: object) -> NoReturn:
    raise UsageError(STANDALONE_REFUSAL)


class _NoRules(Rules[None]):
    """Stands for the rules of a standalone program, which has answer sets but no moves to play."""

    @property
    def actions(self) -> Sequence[str]:
        return _refuse()

    def successors(self, state: None) -> Iterable[tuple[str, None, int]]:
        return _refuse()

    def is_won(self, state: None) -> bool:
        return _refuse()


def has_standalone_game(options: LoadOptions) -> bool:
    """Return whether the user's files are a standalone program, whatever the level may add."""
    return is_standalone(options.user_files, options)


def load_standalone_task(options: LoadOptions, level: AspFile) -> LoadedTask | None:
    """Return the task of the user's files and the level, or None if they are a game on the skeleton.

    If the user has named no game, the level is the program itself.
    """
    files = tuple(dict.fromkeys([*options.user_files, level]))
    if not is_standalone(files, options):
        return None
    program, budget, notice = read_program(files, options.constants, options.horizon)
    name = (options.game if isinstance(options.game, AspFile) else level).stem
    game = Game(
        name, AspTranslation(_refuse, make_source=_refuse), has_python_rules=False, standalone=program
    )
    warnings = () if level.text.strip() else ("the file is empty, so the encoding runs without an instance",)
    return LoadedTask(Task(game, _NoRules(), None, budget), None, warnings, notice=notice)
