"""Play a level in the studio, one key or click at a time. This runs in a worker.

The page keeps one list of moves, through which the player can step back and forth. A move that differs
from the next one in the list replaces the rest of the list. Nothing else does: a list that cannot be played
to its end, because of a typo or an edit of the level, stays as it is.
"""

from collections.abc import Sequence
from typing import NamedTuple

from tileplan.api.hints import Hint
from tileplan.api.play import Playthrough, describe_illegal
from tileplan.errors import PlanError
from tileplan.loading.level import Level, get_context
from tileplan.model.context import PlanContext
from tileplan.model.frames import find_actor, make_frame, make_walkthrough
from tileplan.model.game import OFFSETS
from tileplan.model.replay import replay_from_start
from tileplan.model.scene import Point, Scene, WalkthroughLine
from tileplan.printable import make_printable
from tileplan.views.panel import Panel, make_play_panel
from tileplan.views.viewport import describe_cost

_NUMBER_KEYS = 9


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

    @property
    def needs_hint(self) -> bool:
        """Whether the input asks for a hint or for the best move."""
        return self.press in ("hint", "best")


class PlayPosition(NamedTuple):
    """Everything that the page shows in play mode, after an input of the player."""

    plan: str
    """The whole list of moves, including any that lie ahead."""
    fault: str
    """The reason why `plan` cannot be read or played to its end, or ``""`` if it can."""
    length: int
    """The number of moves in `plan` that can be played."""
    moves_made: int
    picked: str
    choices: Sequence[str]
    """The pieces and the actions that the page lists, in the order of their number keys."""
    blocked_choices: Sequence[str]
    """The `choices` that cannot be played now."""
    mistake: int | None
    """After a hint, the number of the first move after which no win was left."""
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


def list_actions_played(level: Level, player_input: PlayerInput) -> list[str]:
    """Return the actions that have been played before the key or the click."""
    move_list, _ = _replay_list(get_context(level), player_input.plan)
    return move_list.actions[: player_input.moves_made]


def apply_input(level: Level, player_input: PlayerInput, hint: Hint | None) -> PlayPosition:
    """Replay the moves that have been made, apply the key or the click, and return the new position.

    If the input needs a hint, the caller must have found it.
    """
    context = get_context(level)
    move_list, fault = _replay_list(context, player_input.plan)
    played = Playthrough(context, move_list.steps[: player_input.moves_made + 1])
    steps_before = len(played.steps)
    picked, mistake = _apply_key_or_click(played, player_input, hint)
    if played.actions != move_list.actions[: len(played.actions)]:
        move_list, fault = played, ""
    frame, moves_made, possible = played.frame, len(played.steps) - 1, played.list_choices()
    if len(played.steps) > steps_before:  # the best move may have used another piece than the picked one
        picked = frame.piece
    if picked not in possible:
        picked = possible[0] if possible else ""
    start = make_frame(context, played.steps[0])
    choices = _number_choices(played, start.scene, possible)
    frames = [make_frame(context, played.steps[-2]), frame] if moves_made else [frame]
    last_move = f"Move {moves_made}, {frame.action}: {frame.description}." if moves_made else ""
    message = f"You won at cost {frame.spent}!" if frame.won else make_printable(played.message or last_move)
    return PlayPosition(
        plan=player_input.plan if fault else context.format_plan(move_list.moves),
        fault=fault,
        length=len(move_list.steps) - 1,
        moves_made=moves_made,
        picked=picked,
        choices=choices,
        blocked_choices=sorted(set(choices) - set(possible)),
        mistake=mistake,
        uses_arrows=any(key_input.direction for key_input in played.key_inputs),
        walkthrough=list(make_walkthrough(context.task.rules, move_list.steps)),
        cost_text=describe_cost(frame, context.task.budget),
        message=message,
        notes=list(map(make_printable, frame.scene.notes)),
        is_won=frame.won,
        panel=make_play_panel(start.scene, frames, picked),
    )


def _replay_list(context: PlanContext, plan: str) -> tuple[Playthrough, str]:
    """Return the moves of a list that can be played, and the reason why the others cannot, if any."""
    try:
        steps, illegal = replay_from_start(context.task, context.parse_plan(plan))
    except PlanError as error:
        return Playthrough(context), str(error)
    fault = f"The plan stops at move {len(steps)}. {describe_illegal(illegal)}" if illegal else ""
    return Playthrough(context, steps), make_printable(fault)


def _number_choices(played: Playthrough, start: Scene, possible: Sequence[str]) -> list[str]:
    """Return the choices in an order in which a piece keeps its number key, even while it cannot move.

    Other actions keep theirs too if the game has a key for each. If not, only the possible ones are listed.
    """
    every = list(dict.fromkeys(key_input.piece for key_input in played.key_inputs if key_input.piece))
    on_board = {sprite.piece for sprite in start.sprites}
    fixed = [choice for choice in every if len(every) <= _NUMBER_KEYS or choice in on_board]
    return list(dict.fromkeys([*fixed, *possible]))


def _apply_key_or_click(
    played: Playthrough, player_input: PlayerInput, hint: Hint | None
) -> tuple[str, int | None]:
    """Play the move or give the hint that the input asks for.

    Return what is picked afterwards, and the number of the move that the hint blames, if any.
    """
    picked, press, clicked = player_input.picked, player_input.press, player_input.cell
    action, mistake = None, None
    if clicked and (choice := played.find_choice_at(clicked)):
        picked, press = choice, "act"
    elif clicked and (actor := find_actor(played.frame, picked)):
        press = _find_direction(actor.at, clicked)
    if hint is not None and press in ("hint", "best"):
        best, mistake = played.take_hint(hint), hint.mistake
        action = best if press == "best" else None
    elif press:
        action = played.find_action(picked, "" if press == "act" else press)
    if action:
        played.play(action)
    return picked, mistake


def _find_direction(start: Point, end: Point) -> str:
    """Return the direction from one cell to another in its row or column, or else an empty string."""
    unit_step = tuple(max(-1, min(1, there - here)) for here, there in zip(start, end, strict=True))
    return next((direction for direction, offset in OFFSETS.items() if offset == unit_step), "")
