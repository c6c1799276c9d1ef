"""Game About Squares."""

from tileplan.games.squares import bounds, facts, pddl, pieces, reader, scene
from tileplan.model.game import Game, Pddl
from tileplan.model.notation import Gesture, Notation


def _gesture(action: str) -> Gesture:
    return Gesture(piece=action)


GAME = Game(
    name="squares",
    default_engine="search",
    head_start=20_000,
    read=reader.read,
    notation=Notation(_gesture),
    lower_bound=bounds.lower_bound,
    pieces=pieces.pieces,
    scene=scene.scene,
    players=scene.players,
    facts=facts.facts,
    state_from=facts.state_from,
    action_term=facts.action_term,
    pddl=Pddl(pddl.problem, pddl.action),
    clingo_options=("--configuration=trendy", "--heuristic=Domain", "--strengthen=local", "--deletion=no"),
    longest_stride=3,
)
