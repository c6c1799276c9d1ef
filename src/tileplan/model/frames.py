"""Turn a level and its plans into frames for the views."""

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
    game, rules = context.task.game, context.task.rules
    if game.display.make_scene is None:
        raise UsageError(f"the game {game.name} has no picture")
    frame = Frame(game.display.make_scene(rules, step.state), spent=step.spent, won=rules.is_won(step.state))
    if before is None:
        return frame
    gesture = game.notation.key_input(step.action)
    return frame._replace(
        action=context.spell_actions(format_actions(context.task, [before, step]))[0],
        story=rules.describe_move(before.state, step.action, step.state),
        direction=gesture.direction,
        piece=gesture.piece,
    )


def make_presentation(context: PlanContext, title: str, plans: Sequence[str]) -> Presentation:
    """With no plans, the show is the level alone."""
    start = make_frame(context, make_first_step(context.task))
    replays = []
    for actions in map(context.parse_plan, plans):
        steps, _ = replay_from_start(context.task, actions)
        later = (make_frame(context, step, before) for before, step in pairwise(steps))
        verdict = check_plan(context.task, actions)
        text = context.format_plan(
            context.spell_actions([*format_actions(context.task, steps), *actions[len(steps) - 1 :]])
        )
        runs = make_walkthrough(context.task.rules, steps)
        failure = "" if verdict else str(verdict).removesuffix(".")  # the views end the sentence
        replays.append(PlanFrames((start, *later), text, failure, runs))
    return Presentation(title, context.task.budget, tuple(replays) or (PlanFrames((start,)),))


def make_walkthrough(rules: Rules[Any], steps: Iterable[PlanStep]) -> tuple[WalkthroughLine, ...]:
    """`steps` begin with the start."""
    gists = (rules.summarize_move(before.state, step.action, step.state) for before, step in pairwise(steps))
    runs: list[WalkthroughLine] = []
    for move, group in groupby(gists, key=lambda gist: gist.move):
        alike = list(group)
        events = Counter(event for gist in alike for event in gist.events)
        text = ", ".join(_times(*each) for each in ((move, len(alike)), *events.items()))
        start = runs[-1].end if runs else 0
        runs.append(WalkthroughLine(len(runs) + 1, make_printable(text), start, start + len(alike)))
    return tuple(runs)


def _times(text: str, times: int) -> str:
    return text if times == 1 else f"{text} twice" if times == 2 else f"{text} {times} times"
