"""Helltaker."""

from tileplan.games.helltaker import bounds, facts, pddl, pieces, reader, rows, scene
from tileplan.model.game import Game, Pddl
from tileplan.model.notation import Notation
from tileplan.reading.parts import Layout

GAME = Game(
    name="helltaker",
    head_start=80_000,
    read=reader.read,
    layout=Layout(rows.rows_among, needs_budget=True),
    notation=Notation(separator="", spellings={"hbgd": {"u": "h", "d": "b", "l": "g", "r": "d"}}),
    lower_bound=bounds.lower_bound,
    pieces=pieces.pieces,
    scene=scene.scene,
    players=scene.players,
    facts=facts.facts,
    state_from=facts.state_from,
    pddl=Pddl(pddl.problem, pddl.action),
    clingo_options=(
        "--configuration=trendy",
        "--heuristic=Domain,88",
        "--strengthen=local",
        "--trans-ext=no",
        "--eq=1",
        "--sign-def=neg",
        "--sat-prepro=2,iter=20,occ=25,size=100",  # on more clauses it takes longer than solving
    ),
    first_stride=8,  # blocks make the lower bound weak
    longest_stride=16,
)
