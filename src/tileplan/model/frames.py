"""Replay a level's plans, and turn them into what the views show: frames and a walkthrough."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import Any

from tileplan.errors import UsageError
from tileplan.model.context import PlanContext
from tileplan.model.game import Rules
from tileplan.model.replay import PlanStep, check_plan, format_actions, make_first_step, replay_from_start
from tileplan.model.scene import Frame, PlanFrames, Presentation, WalkthroughLine
from tileplan.printable import make_printable


def make_frame(context: PlanContext, step: PlanStep, before: PlanStep | None = None) -> Frame:
    """Return the picture of a step. Given the step `before` it, the frame also describes the move."""
    game, rules = context.task.game, context.task.rules
    if game.display.make_scene is None:
        raise UsageError(f"the game {game.name} has no picture")
    frame = Frame(game.display.make_scene(rules, step.state), spent=step.spent, won=rules.is_won(step.state))
    if before is None:
        return frame
    piece, direction = game.notation.get_key_input(step.action)
    [action] = context.spell_actions(format_actions(context.task, [before, step]))
    description = rules.describe_move(before.state, step.action, step.state)
    return frame._replace(action=action, description=description, direction=direction, piece=piece)


def make_presentation(context: PlanContext, title: str, plans: Sequence[str]) -> Presentation:
    """Return the frames of each plan, given as text. If there are no plans, only the start is shown."""
    start = make_frame(context, make_first_step(context.task))
    replayed = tuple(_make_plan_frames(context, start, context.parse_plan(plan)) for plan in plans)
    return Presentation(title, context.task.budget, replayed or (PlanFrames((start,)),))


def _make_plan_frames(context: PlanContext, start: Frame, actions: Sequence[str]) -> PlanFrames:
    """Return the frames of a plan, up to its first action that cannot be played."""
    task = context.task
    steps, _ = replay_from_start(task, actions)
    verdict = check_plan(task, actions)
    unplayed = actions[len(steps) - 1 :]
    text = context.format_plan(context.spell_actions([*format_actions(task, steps), *unplayed]))
    walkthrough = make_walkthrough(task.rules, steps)
    failure = "" if verdict else str(verdict).removesuffix(".")  # The views add their own full stop.
    frames = (start, *(make_frame(context, step, before) for before, step in pairwise(steps)))
    return PlanFrames(frames, text, failure, walkthrough)


def make_walkthrough(rules: Rules[Any], steps: Iterable[PlanStep]) -> tuple[WalkthroughLine, ...]:
    """Return a plan in words, with one line for each group of equal moves. The first step is the start."""
    summaries = (
        rules.summarize_move(before.state, step.action, step.state) for before, step in pairwise(steps)
    )
    lines: list[WalkthroughLine] = []
    for move, group in groupby(summaries, key=lambda summary: summary.move):
        moves = list(group)
        events = Counter(event for summary in moves for event in summary.events)
        text = ", ".join(_format_repeated(*each) for each in ((move, len(moves)), *events.items()))
        start = lines[-1].end if lines else 0
        lines.append(WalkthroughLine(len(lines) + 1, make_printable(text), start, start + len(moves)))
    return tuple(lines)


def _format_repeated(text: str, count: int) -> str:
    """Return words such as "down", "down twice" or "down 3 times"."""
    if count == 1:
        return text
    return f"{text} twice" if count == 2 else f"{text} {count} times"
