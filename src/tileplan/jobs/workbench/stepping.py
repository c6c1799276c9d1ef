"""One turn of a player, who may be anywhere along a line of moves. It runs in a worker."""

from collections.abc import Sequence
from typing import NamedTuple

from tileplan.jobs.hinting import hint_after
from tileplan.jobs.level import Level, setting_of
from tileplan.jobs.playing import Playthrough
from tileplan.jobs.solving import ANALYSING_ENGINE, planner_for
from tileplan.model.frames import frame_of
from tileplan.model.game import OFFSETS
from tileplan.model.progress import Report
from tileplan.model.scene import Point
from tileplan.model.walkthrough import walkthrough
from tileplan.printable import printable
from tileplan.views.panel import Panel, panel_of_play
from tileplan.views.viewport import actor_of, spending


class Turn(NamedTuple):
    """Where the player stands, and what they do."""

    plan: str = ""
    """The line of moves, as anyone may write a plan."""
    made: int = 0
    """How many of them have been played."""
    picked: str = ""
    press: str = ""
    """A direction, or ``act`` for what is picked, ``hint``, or ``best`` to play the hint."""
    cell: Point | None = None
    """One that was clicked."""


class Position(NamedTuple):
    """Where a turn has led."""

    plan: str
    length: int
    made: int
    picked: str
    choices: Sequence[str]
    steers: bool
    """Whether the arrows do anything."""
    runs: Sequence[dict[str, object]]
    spending: str
    news: str
    notes: Sequence[str]
    is_won: bool
    panel: Panel


def take_turn(level: Level, turn: Turn, report: Report) -> Position:
    setting = setting_of(level)
    line = Playthrough(setting)
    for number, action in enumerate(setting.read(turn.plan), 1):
        if not line.play(action):
            line.message = f"The plan stops at move {number}. {line.message}"
            break
    game = Playthrough(setting, line.steps[: turn.made + 1])
    game.message, before = line.message, len(game.steps)
    picked = _obey(level, game, turn, report)
    if game.actions != line.actions[: len(game.actions)]:
        line = game
    frame, made, choices = game.frame, len(game.steps) - 1, game.choices()
    if made >= before:  # a move was made, perhaps by a hint's piece
        picked = frame.piece
    if picked not in choices:
        picked = next(iter(choices), "")
    start, last = (frame_of(setting, game.steps[index]) for index in (0, max(0, made - 1)))
    told = f"Move {made}, {frame.action}: {frame.story}." if made else ""
    return Position(
        plan=setting.write(line.moves),
        length=len(line.steps) - 1,
        made=made,
        picked=picked,
        choices=choices,
        steers=any(gesture.direction for gesture in game.gestures),
        runs=[run._asdict() for run in walkthrough(setting.task.rules, line.steps)],
        spending=spending(frame, setting.task.budget),
        news=f"You won at cost {frame.spent}!" if frame.won else printable(game.message or told),
        notes=list(map(printable, frame.scene.notes)),
        is_won=frame.won,
        panel=panel_of_play(start.scene, [last, frame] if made else [frame], picked),
    )


def _obey(level: Level, game: Playthrough, turn: Turn, report: Report) -> str:
    """Returns what is picked afterwards."""
    picked, press, action = turn.picked, turn.press, None
    if turn.cell and (choice := game.choice_at(turn.cell)):
        picked, press = choice, "act"
    elif turn.cell and (actor := actor_of(game.frame, picked)):
        press = _way(actor.at, turn.cell)
    if press in ("hint", "best"):
        planner = planner_for(level, None, ANALYSING_ENGINE)
        game.message, best = hint_after(planner, game.setting, game.actions, report)
        action = best if press == "best" else None
    elif press:
        action = game.action_for(picked, "" if press == "act" else press)
    if action:
        game.play(action)
    return picked


def _way(start: Point, end: Point) -> str:
    """The direction in which a cell lies, if it lies in one."""
    signs = tuple((there > here) - (there < here) for here, there in zip(start, end, strict=True))
    return next((way for way, offset in OFFSETS.items() if offset == signs), "")
