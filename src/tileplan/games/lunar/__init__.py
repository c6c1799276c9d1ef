"""Lunar Lockout: robots slide until another robot stops them, and the red one must stop on the port.

The *port* is the goal cell. All robots other than the red one are *helpers*. A robot is named by a letter,
and an action is that letter and a direction: ``Pd`` slides the robot P down.

docs/games/lunar.md describes the rules and the file format. Read rules.py first.
"""

from collections.abc import Set
from functools import partial

from tileplan.games.lunar import bounds, reader, rules, scene, translate
from tileplan.model.game import (
    AspTranslation,
    Display,
    FileFormat,
    Game,
    PddlTranslation,
    SolverSettings,
    count_from_one,
)
from tileplan.model.notation import KeyInput, Notation
from tileplan.model.source import read_emit_file
from tileplan.reading.text import GridLayout


def _get_key_input(action: str) -> KeyInput:
    """Return how to play an action from the keyboard: pick its robot, and press the arrow key."""
    robot, direction = rules.split_action(action)
    return KeyInput(piece=robot, direction=direction)


def _list_colours(robots: Set[str]) -> dict[str, list[str]]:
    """Return the colour that may replace each letter in a typed plan. The `robots` decide which is red."""
    colours: dict[str, list[str]] = {robot: [colour] for robot, colour in scene.COLOURS.items()}
    return colours | {"V": ["violet"], "W": ["white"], rules.choose_red_robot(robots): ["red"]}


GAME = Game(
    name="lunar",
    asp=AspTranslation(
        translate.make_facts,
        translate.make_action_term,
        state_from_fluents=translate.make_state_from_fluents,
        make_emit_file=partial(read_emit_file, "lunar"),
    ),
    file_format=FileFormat(reader.read_level, GridLayout(reader.find_rows)),
    notation=Notation(_get_key_input, list_nicknames=_list_colours),
    display=Display(scene.make_scene, scene.locate_players, count_from_one),
    solver=SolverSettings(
        bounds.make_lower_bound,
        default_engine="search",
        clingo_options=("--configuration=trendy", "--heuristic=Domain", "--strengthen=local"),
        first_effort=5000,
    ),
    pddl=PddlTranslation(translate.make_pddl_problem, translate.read_pddl_action),
    remove_each_piece=rules.remove_each_piece,
    locate_pieces=rules.locate_pieces,
)
