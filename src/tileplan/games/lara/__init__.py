"""Lara Croft GO."""

from tileplan.games.lara import bounds, facts, pddl, pieces, reader, scene
from tileplan.model.game import Game, Pddl
from tileplan.model.notation import Notation

GAME = Game(
    name="lara",
    head_start=20_000,
    read=reader.read,
    notation=Notation(pattern="throw:(0|-?[1-9][0-9]{0,9})"),
    lower_bound=bounds.lower_bound,
    pieces=pieces.pieces,
    scene=scene.scene,
    players=scene.players,
    facts=facts.facts,
    state_from=facts.state_from,
    action_term=facts.action_term,
    pddl=Pddl(pddl.problem, pddl.action),
)
