"""Play a level in the studio, one key or click at a time. This runs in a worker.

The page keeps one list of moves, through which the player can step back and forth. A move that differs
from the next one in the list replaces the rest of the list.
"""

from collections.abc import Sequence
from typing import NamedTuple

from tileplan.api.engine_choice import choose_engine
from tileplan.api.play import Playthrough, describe_illegal, find_hint
from tileplan.loading.level import Level, get_context
from tileplan.model.frames import make_frame, make_walkthrough
from tileplan.model.game import OFFSETS
from tileplan.model.progress import ProgressCallback
from tileplan.model.replay import replay_from_start
from tileplan.model.scene import Point, WalkthroughLine
from tileplan.printable import make_printable
from tileplan.views.panel import Panel, make_play_panel
from tileplan.views.viewport import describe_cost, find_actor


class PlayerInput(NamedTuple):
    """The player's place in the list of moves, and the key that they press or the cell that they click."""

    plan: str = ""
    """The whole list of moves, as a text in any of the notations for a plan."""
    moves_made: int = 0
    """How many moves of the list have been played."""
    picked: str = ""
    """The selected choice: a piece to steer with the arrow keys, or an action that has no arrow key."""
    press: str = ""
    """Empty, a direction, ``act`` (play `picked`), ``hint`` (tell the best move) or ``best`` (play it)."""
    cell: Point | None = None
    """The cell that was clicked, if any."""


class PlayPosition(NamedTuple):
    """Everything that the page shows in play mode, after an input of the player."""

    plan: str
    """The whole list of moves, including any that lie ahead."""
    length: int
    """The number of moves in `plan`."""
    moves_made: int
    picked: str
    choices: Sequence[str]
    """The pieces and the actions that the player can pick."""
    uses_arrows: bool
    """Whether the game has actions with a direction."""
    walkthrough: Sequence[WalkthroughLine]
    """`plan` in words."""
    cost_text: str
    """The cost so far and the budget, in words."""
    message: str
    """The last move in words, a hint, the reason why a move is not possible, or that the level is won."""
    notes: Sequence[str]
    is_won: bool
    panel: Panel
    """The picture of the board."""


def apply_input(level: Level, player_input: PlayerInput, report: ProgressCallback) -> PlayPosition:
    """Replay the moves that have been made, apply the key or the click, and return the new position."""
    context = get_context(level)
    steps, illegal = replay_from_start(context.task, context.parse_plan(player_input.plan))
    move_list = Playthrough(context, steps)
    played = Playthrough(context, move_list.steps[: player_input.moves_made + 1])
    if illegal:
        played.message = f"The plan stops at move {len(steps)}. {describe_illegal(illegal)}"
    steps_before = len(played.steps)
    picked = _apply_key_or_click(level, played, player_input, report)
    if played.actions != move_list.actions[: len(played.actions)]:
        move_list = played
    frame, moves_made, choices = played.frame, len(played.steps) - 1, played.list_choices()
    if len(played.steps) > steps_before:  # the best move may have used another piece than the picked one
        picked = frame.piece
    if picked not in choices:
        picked = choices[0] if choices else ""
    start = make_frame(context, played.steps[0])
    frames = [make_frame(context, played.steps[-2]), frame] if moves_made else [frame]
    last_move = f"Move {moves_made}, {frame.action}: {frame.description}." if moves_made else ""
    message = f"You won at cost {frame.spent}!" if frame.won else make_printable(played.message or last_move)
    return PlayPosition(
        plan=context.format_plan(move_list.moves),
        length=len(move_list.steps) - 1,
        moves_made=moves_made,
        picked=picked,
        choices=choices,
        uses_arrows=any(key_input.direction for key_input in played.key_inputs),
        walkthrough=list(make_walkthrough(context.task.rules, move_list.steps)),
        cost_text=describe_cost(frame, context.task.budget),
        message=message,
        notes=list(map(make_printable, frame.scene.notes)),
        is_won=frame.won,
        panel=make_play_panel(start.scene, frames, picked),
    )


def _apply_key_or_click(
    level: Level, played: Playthrough, player_input: PlayerInput, report: ProgressCallback
) -> str:
    """Play the move or give the hint that the input asks for, and return what is picked afterwards."""
    picked, press, clicked, action = player_input.picked, player_input.press, player_input.cell, None
    if clicked and (choice := played.find_choice_at(clicked)):
        picked, press = choice, "act"
    elif clicked and (actor := find_actor(played.frame, picked)):
        press = _find_direction(actor.at, clicked)
    if press in ("hint", "best"):
        make_engine = choose_engine(level, is_analysis=True)
        played.message, best = find_hint(make_engine, played.context, played.actions, report)
        action = best if press == "best" else None
    elif press:
        action = played.find_action(picked, "" if press == "act" else press)
    if action:
        played.play(action)
    return picked


def _find_direction(start: Point, end: Point) -> str:
    """Return the direction from one cell to another in its row or column, or else an empty string."""
    unit_step = tuple(max(-1, min(1, there - here)) for here, there in zip(start, end, strict=True))
    return next((direction for direction, offset in OFFSETS.items() if offset == unit_step), "")
