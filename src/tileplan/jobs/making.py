"""The generator's job in a worker: find a level, prove it, and tell of the nearest misses on the way."""

import gc
from collections import Counter
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from tileplan.errors import LimitError, UsageError
from tileplan.games.kits import kit_for
from tileplan.games.own.assembly import Order
from tileplan.generator.annealing import Rated, Target
from tileplan.generator.editing import Editor
from tileplan.generator.likeness import fingerprint
from tileplan.generator.searching import Search
from tileplan.jobs.judging import Judge
from tileplan.jobs.reader import Reader
from tileplan.model.kit import FREE, Brief, Kit
from tileplan.model.progress import Channel
from tileplan.printable import counted

_FIRST_TRIES, _TRIES_EXPLAINED = 2000, 15


class Miss(NamedTuple):
    text: str
    summary: str


class Made(NamedTuple):
    text: str
    suffix: str
    fingerprint: str
    """The same for levels that differ only by a turn or a mirror."""


def make(
    reader: Reader, name: str | None, brief: Brief, plans: int, seed: int, _: Channel
) -> Iterator[Miss | Made]:
    """`name` is the built-in game whose levels are wanted, if the user has said."""
    kit = kit_for(Order(reader.game, reader.rules, reader.constants), name, brief)
    if not kit.canvas.free:
        raise UsageError(f"the sketch has no free cell; mark those to fill with {FREE}")
    # The file must also be told from those of other games.
    game = reader.game if isinstance(reader.game, str) else None
    reader = reader._replace(game=None if game else reader.game, limits=None)
    target, title = Target(brief.cost, plans), kit.canvas.title or f"Cost {brief.cost}, seed {seed}"
    judge = Judge(reader, kit, target, title, game)
    if kit.has_quick_rules and not judge.is_slow:
        _require_a_level(kit, judge)
    search, told = Search(kit, target, seed, judge.measure if judge.is_slow else None), None
    for nearest in search.rounds(judge.is_proven):
        gc.collect(0)  # a worker does not by itself
        if nearest and nearest is not told:
            yield Miss(judge.text(nearest.draft), _summary(told := nearest))
    if search.found is None:
        raise LimitError("the search ran out of new drafts")
    yield Made(judge.text(search.found), kit.suffix, fingerprint(kit, search.found))


def _require_a_level(kit: Kit, judge: Judge) -> None:
    """Refuse at once what can never be read, such as a sketch with two heroes."""
    editor, reasons = Editor(kit, Random(0)), Counter[str]()
    for _ in range(_FIRST_TRIES):
        draft = editor.first_draft()
        if not kit.can_write(draft):
            continue
        if not (missing := editor.missing(draft)) and kit.puzzle(draft):
            return
        if reasons.total() < _TRIES_EXPLAINED:
            reasons["there is no room for all the signs" if missing else judge.fault_in(draft)] += 1
    reason = next((f": {reason}" for reason, _ in reasons.most_common() if reason), "")
    raise UsageError(f"no way to fill the free cells was found that makes a level{reason}")


def _summary(miss: Rated) -> str:
    figures = f"cost {miss.measure.cost}, {counted(miss.measure.plans, 'shortest plan')}"
    if miss.idle == 0:
        return f"{figures} and no idle piece, but is not yet proven"
    return (
        f"{figures} and {counted(miss.idle, 'idle piece')}" if miss.idle else figures.replace(", ", " and ")
    )
