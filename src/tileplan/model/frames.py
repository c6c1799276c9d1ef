"""Replay a level's plans, and turn them into what the views show: frames and a walkthrough."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import groupby, pairwise
from typing import Any

from tileplan.errors import UsageError
from tileplan.model.context import PlanContext
from tileplan.model.game import IllegalAction, MoveSummary, Rules
from tileplan.model.replay import PlanStep, check_plan, format_actions, make_first_step, play_actions
from tileplan.model.scene import Frame, PlanFrames, Point, Presentation, SceneCache, Sprite, WalkthroughLine
from tileplan.printable import format_repeated, make_printable


def make_frame(
    context: PlanContext, step: PlanStep, before: PlanStep | None = None, cache: SceneCache | None = None
) -> Frame:
    """Return the picture of a step. Given the step `before` it, the frame also describes the move."""
    game, rules = context.task.game, context.task.rules
    if game.display.make_scene is None:
        raise UsageError(f"the game {game.name} has no picture")
    scene = game.display.make_scene(rules, step.state, cache)
    frame = Frame(scene, spent=step.spent, won=rules.is_won(step.state))
    if before is None:
        return frame
    piece, direction = game.notation.get_key_input(step.action)
    [action] = context.spell_actions(format_actions(context.task, [before, step]))
    description = rules.describe_move(before.state, step.action, step.state)
    return frame._replace(action=action, description=description, direction=direction, piece=piece)


def find_actor(frame: Frame, piece: str = "") -> Sprite | None:
    """Return the piece named `piece`, or else the one that acted in the frame, or else the last drawn."""
    pieces = {sprite.piece: sprite for sprite in frame.scene.pieces}
    return pieces.get(piece) or pieces.get(frame.piece) or next(reversed(pieces.values()), None)


def make_presentation(context: PlanContext, title: str, plans: Sequence[str]) -> Presentation:
    """Return the frames of each plan, given as text. If there are no plans, only the start is shown."""
    cache = SceneCache()
    start = make_frame(context, make_first_step(context.task), cache=cache)
    replayed = tuple(_make_plan_frames(context, start, context.parse_plan(plan), cache) for plan in plans)
    return Presentation(title, context.task.budget, replayed or (PlanFrames((start,)),))


def _make_plan_frames(
    context: PlanContext, start: Frame, actions: Sequence[str], cache: SceneCache
) -> PlanFrames:
    """Return the frames of a plan, up to its first action that cannot be played."""
    task = context.task
    frames, summaries = [start], []
    # One pass does all the work on a state, since an ASP game would have to replay the plan to get it back.
    with suppress(IllegalAction):  # the verdict below says why
        for before, step in pairwise(play_actions(task, actions)):
            frames.append(make_frame(context, step, before, cache))
            summaries.append(task.rules.summarize_move(before.state, step.action, step.state))
    unplayed = context.spell_actions(actions[len(summaries) :])
    text = context.format_plan([*(frame.action for frame in frames[1:]), *unplayed])
    verdict = check_plan(task, actions)
    failure = "" if verdict else str(verdict).removesuffix(".")  # The views add their own full stop.
    return PlanFrames(tuple(frames), text, failure, _group_equal_moves(summaries))


def make_walkthrough(rules: Rules[Any], steps: Iterable[PlanStep]) -> tuple[WalkthroughLine, ...]:
    """Return a plan in words, with one line for each group of equal moves. The first step is the start."""
    return _group_equal_moves(
        rules.summarize_move(before.state, step.action, step.state) for before, step in pairwise(steps)
    )


def list_visited_cells(context: PlanContext, actions: Sequence[str]) -> list[Point | int] | None:
    """Return the cell where the first move starts, and then the cell where each move leaves its piece.

    The result is None if the game's pictures show no piece that the player moves.
    """
    (game, rules, _, _), cache = context.task, SceneCache()
    if game.display.make_scene is None:
        return None
    pieces = [game.notation.get_key_input(action).piece for action in actions]
    cells = []
    for step, piece in zip(context.replay_moves(actions), [*pieces[:1], *pieces] or [""], strict=True):
        if not (actor := find_actor(Frame(game.display.make_scene(rules, step.state, cache)), piece)):
            return None
        cells.append(game.display.name_cell(rules, actor.at))
    return cells


def _group_equal_moves(summaries: Iterable[MoveSummary]) -> tuple[WalkthroughLine, ...]:
    lines: list[WalkthroughLine] = []
    for move, group in groupby(summaries, key=lambda summary: summary.move):
        moves = list(group)
        events = Counter(event for summary in moves for event in summary.events)
        text = ", ".join(format_repeated(*each) for each in ((move, len(moves)), *events.items()))
        start = lines[-1].end if lines else 0
        lines.append(WalkthroughLine(len(lines) + 1, make_printable(text), start, start + len(moves)))
    return tuple(lines)
