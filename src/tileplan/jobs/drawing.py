"""Turn a level and its plans into frames for the views."""

from collections.abc import Sequence
from itertools import pairwise

from tileplan.jobs.loading import Level, Setting
from tileplan.model.replay import Step, first_step, judge, play_out
from tileplan.model.scene import Frame, Replay, Show


def frame_of(setting: Setting, step: Step, before: Step | None = None) -> Frame:
    game, rules = setting.task.game, setting.task.rules
    frame = Frame(game.scene(rules, step.state), spent=step.spent, won=rules.won(step.state))
    if before is None:
        return frame
    return frame._replace(
        action=setting.spell([step.action])[0],
        story=rules.story(before.state, step.action, step.state),
        direction=game.notation.gesture(step.action).direction,
    )


def stage(level: Level, plans: Sequence[Sequence[str]], budget: int | None) -> Show:
    """With no plans, the show is the level alone."""
    setting = Setting.of(level, budget)
    start = frame_of(setting, first_step(setting.task))
    replays = []
    for plan in plans:
        actions = setting.read(plan)
        later = (
            frame_of(setting, step, before) for before, step in pairwise(play_out(setting.task, actions))
        )
        verdict = judge(setting.task, actions)
        text = level.format_plan(setting.spell(actions))
        replays.append(Replay((start, *later), text, "" if verdict.valid else str(verdict)))
    return Show(level.title, setting.task.budget, tuple(replays) or (Replay((start,)),))
