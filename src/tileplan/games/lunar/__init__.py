"""Lunar Lockout. The rules and the file format are described in docs/games/lunar.md."""

from collections.abc import Set

from tileplan.games.lunar import bounds, reader, rules, scene, translate
from tileplan.model.game import AspTranslation, Display, FileFormat, Game, PddlTranslation, SolverSettings
from tileplan.model.notation import KeyInput, Notation
from tileplan.reading.text import GridLayout


def _get_key_input(action: str) -> KeyInput:
    return KeyInput(piece=action[0], direction=action[1])


def _list_colours(robots: Set[str]) -> dict[str, list[str]]:
    """Return the colour by which people may name each robot in a plan."""
    colours: dict[str, list[str]] = {robot: [colour] for robot, colour in scene.COLOURS.items()}
    return colours | {"V": ["violet"], "W": ["white"], "R" if "R" in robots else "X": ["red"]}


GAME = Game(
    name="lunar",
    asp=AspTranslation(
        translate.make_facts, translate.make_action_term, state_from_fluents=translate.state_from_fluents
    ),
    file_format=FileFormat(reader.read_level, GridLayout(reader.find_rows)),
    notation=Notation(_get_key_input, nicknames=_list_colours),
    display=Display(scene.make_scene, scene.locate_players),
    solver=SolverSettings(
        bounds.make_lower_bound,
        default_engine="search",
        clingo_options=("--configuration=trendy", "--heuristic=Domain", "--strengthen=local"),
    ),
    pddl=PddlTranslation(translate.make_pddl_problem, translate.read_pddl_action),
    remove_each_piece=rules.remove_each_piece,
)
