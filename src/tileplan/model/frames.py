"""Turn a level and its plans into frames for the views."""

from collections.abc import Sequence
from itertools import pairwise

from tileplan.errors import UsageError
from tileplan.model.replay import Step, as_written, first_step, judge, play_out
from tileplan.model.scene import Frame, Replay, Show
from tileplan.model.setting import Setting
from tileplan.model.walkthrough import walkthrough


def frame_of(setting: Setting, step: Step, before: Step | None = None) -> Frame:
    game, rules = setting.task.game, setting.task.rules
    if game.scene is None:
        raise UsageError(f"the game {game.name} has no picture")
    frame = Frame(game.scene(rules, step.state), spent=step.spent, won=rules.won(step.state))
    if before is None:
        return frame
    gesture = game.notation.gesture(step.action)
    return frame._replace(
        action=setting.spell(as_written(setting.task, [before, step]))[0],
        story=rules.story(before.state, step.action, step.state),
        direction=gesture.direction,
        piece=gesture.piece,
    )


def show_of(setting: Setting, title: str, plans: Sequence[str]) -> Show:
    """With no plans, the show is the level alone."""
    start = frame_of(setting, first_step(setting.task))
    replays = []
    for actions in map(setting.read, plans):
        steps = list(play_out(setting.task, actions))
        later = (frame_of(setting, step, before) for before, step in pairwise(steps))
        verdict = judge(setting.task, actions)
        text = setting.write(setting.spell([*as_written(setting.task, steps), *actions[len(steps) - 1 :]]))
        runs = walkthrough(setting.task.rules, steps)
        failure = "" if verdict else str(verdict).removesuffix(".")  # the views end the sentence
        replays.append(Replay((start, *later), text, failure, runs))
    return Show(title, setting.task.budget, tuple(replays) or (Replay((start,)),))
