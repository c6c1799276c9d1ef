"""Add to a show what holds at each step, as the encoding has it."""

from tileplan.errors import UsageError
from tileplan.lp.program import actions_by_term, source_of
from tileplan.lp.rules import EncodedRules
from tileplan.lp.story import HOLDING
from tileplan.lp.walk import Moment
from tileplan.model.game import NEVER, Refused, Task
from tileplan.model.scene import Frame, Replay
from tileplan.model.source import Timeline


def _state(moment: Moment) -> str:
    return " ".join(map(str, (*moment.fluents, *moment.other_state))) or "nothing"


def with_fluents(task: Task, replay: Replay, actions: tuple[str, ...]) -> Replay:
    """Return the replay with notes that list the state after each step: all that a later step reads."""
    terms = {action: term for term, action in actions_by_term(task).items()}
    source = task.game.source(task.rules, task.start) if task.game.source else source_of(task)
    horizon = source.horizon if source.reads_budget else NEVER - 1
    rules = EncodedRules(source._replace(horizon=horizon, history=()), terms)

    def listed(frame: Frame, steps: Timeline, first: int) -> Frame:
        lines = (
            f"Step {time} holds: {_state(rules.moment(steps[:time]))}"
            for time in range(first, len(steps) + 1)
        )
        notes = [note for note in frame.scene.notes if not note.startswith(HOLDING)]
        return frame._replace(scene=frame.scene._replace(notes=(*notes, *lines)))

    steps, _ = rules.begin(source.history)
    frames = [listed(replay.frames[0], steps, len(source.history))]
    for frame, action in zip(replay.frames[1:], actions, strict=False):
        first = len(steps) + 1
        try:
            steps, _ = rules.move(steps, action)
        except Refused as refusal:
            raise UsageError(
                f"the encoding refuses {action}, which the Python rules allow: {refusal}"
            ) from None
        frames.append(listed(frame, steps, first))
    return replay._replace(frames=tuple(frames))
