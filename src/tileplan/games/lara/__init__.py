"""Lara Croft GO."""

from tileplan.games.lara import bounds, facts, pddl, pieces, reader, scene
from tileplan.model.game import DIRECTIONS, Game
from tileplan.model.notation import Gesture, Notation


def _gesture(action: str) -> Gesture:
    return Gesture(direction=action) if action in DIRECTIONS else Gesture(piece=action)


GAME = Game(
    name="lara",
    default_engine="asp",
    read=reader.read,
    notation=Notation(_gesture, pattern="throw:(0|-?[1-9][0-9]{0,9})"),
    lower_bound=bounds.lower_bound,
    pieces=pieces.pieces,
    scene=scene.scene,
    facts=facts.facts,
    action_term=facts.action_term,
    pddl_problem=pddl.problem,
    pddl_action=pddl.action,
)
