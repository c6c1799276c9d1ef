"""One turn of a player, who may be anywhere along a line of moves. It runs in a worker."""

from collections.abc import Sequence
from typing import NamedTuple

from tileplan.api.engine_choice import choose_engine
from tileplan.api.play import Playthrough, describe_illegal, find_hint
from tileplan.loading.level import Level, get_context
from tileplan.model.frames import make_frame, make_walkthrough
from tileplan.model.game import OFFSETS
from tileplan.model.progress import ProgressCallback
from tileplan.model.replay import replay_from_start
from tileplan.model.scene import Point
from tileplan.printable import make_printable
from tileplan.views.panel import Panel, make_play_panel
from tileplan.views.viewport import describe_cost, find_actor


class PlayerInput(NamedTuple):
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


def take_turn(level: Level, turn: PlayerInput, report: ProgressCallback) -> Position:
    context = get_context(level)
    steps, illegal = replay_from_start(context.task, context.parse_plan(turn.plan))
    line = Playthrough(context, steps)
    if illegal:
        line.message = f"The plan stops at move {len(steps)}. {describe_illegal(illegal)}"
    game = Playthrough(context, line.steps[: turn.made + 1])
    game.message, before = line.message, len(game.steps)
    picked = _obey(level, game, turn, report)
    if game.actions != line.actions[: len(game.actions)]:
        line = game
    frame, made, choices = game.frame, len(game.steps) - 1, game.list_choices()
    if made >= before:  # a move was made, perhaps by a hint's piece
        picked = frame.piece
    if picked not in choices:
        picked = next(iter(choices), "")
    start, last = (make_frame(context, game.steps[index]) for index in (0, max(0, made - 1)))
    told = f"Move {made}, {frame.action}: {frame.story}." if made else ""
    return Position(
        plan=context.format_plan(line.moves),
        length=len(line.steps) - 1,
        made=made,
        picked=picked,
        choices=choices,
        steers=any(gesture.direction for gesture in game.key_inputs),
        runs=[run._asdict() for run in make_walkthrough(context.task.rules, line.steps)],
        spending=describe_cost(frame, context.task.budget),
        news=f"You won at cost {frame.spent}!" if frame.won else make_printable(game.message or told),
        notes=list(map(make_printable, frame.scene.notes)),
        is_won=frame.won,
        panel=make_play_panel(start.scene, [last, frame] if made else [frame], picked),
    )


def _obey(level: Level, game: Playthrough, turn: PlayerInput, report: ProgressCallback) -> str:
    """Returns what is picked afterwards."""
    picked, press, action = turn.picked, turn.press, None
    if turn.cell and (choice := game.find_choice_at(turn.cell)):
        picked, press = choice, "act"
    elif turn.cell and (actor := find_actor(game.frame, picked)):
        press = _way(actor.at, turn.cell)
    if press in ("hint", "best"):
        planner = choose_engine(level, is_analysis=True)
        game.message, best = find_hint(planner, game.context, game.actions, report)
        action = best if press == "best" else None
    elif press:
        action = game.find_action(picked, "" if press == "act" else press)
    if action:
        game.play(action)
    return picked


def _way(start: Point, end: Point) -> str:
    """The direction in which a cell lies, if it lies in one."""
    signs = tuple((there > here) - (there < here) for here, there in zip(start, end, strict=True))
    return next((way for way, offset in OFFSETS.items() if offset == signs), "")
