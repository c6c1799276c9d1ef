"""List the fluents that hold after each step of a plan, for ``tileplan show --fluents``."""

from tileplan.errors import UsageError
from tileplan.lp.program import map_terms_to_actions
from tileplan.lp.rules import AspRules
from tileplan.lp.wording import FLUENTS_LABEL
from tileplan.model.game import INFINITE_COST, Task
from tileplan.model.replay import replay_from_start
from tileplan.model.scene import PlanFrames


def add_fluent_notes(task: Task, replay: PlanFrames, actions: tuple[str, ...]) -> PlanFrames:
    """Return the frames of a plan with a note for each step, which lists all that later steps can read.

    The notes come from the encoding, so clingo plays the actions even if the game has Python rules.
    """
    terms = {action: term for term, action in map_terms_to_actions(task).items()}
    source = task.make_source()
    horizon = source.horizon if source.reads_budget else INFINITE_COST - 1
    rules = AspRules(source._replace(horizon=horizon, history=()), terms)
    asp_task = Task(task.game, rules, source.history, None)
    moves, illegal = replay_from_start(asp_task, actions[: len(replay.frames) - 1])
    if illegal:
        raise UsageError(
            f"the encoding refuses {actions[len(moves) - 1]}, which the Python rules allow: {illegal}"
        )
    frames, first_step = [], len(source.history)
    for frame, move in zip(replay.frames, moves, strict=False):
        # The new notes replace the scene's own list of fluents. A costly move gets a note for each step.
        notes = [note for note in frame.scene.notes if not note.startswith(FLUENTS_LABEL)]
        for step in range(first_step, len(move.state) + 1):
            state = rules.moment(move.state[:step])
            atoms = " ".join(map(str, (*state.fluents, *state.other_state)))
            notes.append(f"Step {step} holds: {atoms or 'nothing'}")
        frames.append(frame._replace(scene=frame.scene._replace(notes=tuple(notes))))
        first_step = len(move.state) + 1
    return replay._replace(frames=tuple(frames))
