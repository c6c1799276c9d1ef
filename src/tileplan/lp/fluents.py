"""Add to a show what holds at each step, as the encoding has it."""

from tileplan.errors import UsageError
from tileplan.lp.program import map_terms_to_actions
from tileplan.lp.rules import AspRules
from tileplan.lp.simulator import StepState
from tileplan.lp.wording import HOLDING
from tileplan.model.game import INFINITE_COST, Task
from tileplan.model.replay import replay_from_start
from tileplan.model.scene import Frame, PlanFrames
from tileplan.model.source import History


def _state(moment: StepState) -> str:
    return " ".join(map(str, (*moment.fluents, *moment.other_state))) or "nothing"


def add_fluent_notes(task: Task, replay: PlanFrames, actions: tuple[str, ...]) -> PlanFrames:
    """Return the replay with notes that list the state after each step: all that a later step reads."""
    terms = {action: term for term, action in map_terms_to_actions(task).items()}
    source = task.make_source()
    horizon = source.horizon if source.reads_budget else INFINITE_COST - 1
    rules = AspRules(source._replace(horizon=horizon, history=()), terms)

    def listed(frame: Frame, steps: History, first: int) -> Frame:
        lines = (
            f"Step {time} holds: {_state(rules.moment(steps[:time]))}"
            for time in range(first, len(steps) + 1)
        )
        notes = [note for note in frame.scene.notes if not note.startswith(HOLDING)]
        return frame._replace(scene=frame.scene._replace(notes=(*notes, *lines)))

    in_asp = Task(task.game, rules, source.history, None)
    steps, illegal = replay_from_start(in_asp, actions[: len(replay.frames) - 1])
    if illegal:
        raise UsageError(
            f"the encoding refuses {actions[len(steps) - 1]}, which the Python rules allow: {illegal}"
        )
    first_times = [len(source.history), *(len(step.state) + 1 for step in steps)]
    frames = map(listed, replay.frames, (step.state for step in steps), first_times)
    return replay._replace(frames=tuple(frames))
