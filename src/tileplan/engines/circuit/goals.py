"""Read off a ground step which fluents the goal wants to be true or false, as a guide for the beam search.

    won(t) :- holds(box(a), t), holds(box(b), t), not holds(alarm, t).

This rule has three goal literals. A state that meets more of them is probably closer to a win. That is only a
guess, so no proof may rest on it.
"""

from collections.abc import Iterable

from tileplan.engines.circuit.grounding import GroundSystem
from tileplan.engines.circuit.wiring import list_literals


def list_goal_literals(ground: GroundSystem, goals: Iterable[int]) -> list[tuple[int, bool]]:
    """Return the atom of each fluent on which the goals depend, and whether they want it to be true.

    The `goals` are literals that should hold. A fluent is left out if it occurs with both signs, as it does
    in a count that must be exact.
    """
    fluents = {fluent.after for fluent in ground.fluents}
    reached = set(goals)
    pending = [goal for goal in sorted(reached) if abs(goal) not in fluents]
    while pending:
        literal = pending.pop()
        for below in list_literals(ground.step_rules.get(abs(literal), ())):
            signed = below if literal > 0 else -below
            if signed not in reached:
                reached.add(signed)
                if abs(signed) not in fluents:
                    pending.append(signed)
    literals = (literal for literal in sorted(reached) if -literal not in reached)
    return [(abs(literal), literal > 0) for literal in literals if abs(literal) in fluents]
