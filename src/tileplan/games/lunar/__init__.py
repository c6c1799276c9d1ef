"""Lunar Lockout."""

from collections.abc import Set

from tileplan.games.lunar import bounds, facts, pddl, pieces, reader, rows, scene
from tileplan.model.game import Game, Pddl
from tileplan.model.notation import Gesture, Notation
from tileplan.reading.parts import Layout


def _gesture(action: str) -> Gesture:
    return Gesture(piece=action[0], direction=action[1])


def _colours(robots: Set[str]) -> dict[str, list[str]]:
    colours: dict[str, list[str]] = {robot: [colour] for robot, colour in scene.COLOURS.items()}
    return colours | {"V": ["violet"], "W": ["white"], "R" if "R" in robots else "X": ["red"]}


GAME = Game(
    name="lunar",
    default_engine="search",
    read=reader.read,
    layout=Layout(rows.rows_among),
    notation=Notation(_gesture, nicknames=_colours),
    lower_bound=bounds.lower_bound,
    pieces=pieces.pieces,
    scene=scene.scene,
    players=scene.players,
    facts=facts.facts,
    state_from=facts.state_from,
    action_term=facts.action_term,
    pddl=Pddl(pddl.problem, pddl.action),
    clingo_options=("--configuration=trendy", "--heuristic=Domain", "--strengthen=local"),
)
