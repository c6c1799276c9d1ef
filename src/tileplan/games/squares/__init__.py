"""Game About Squares: click squares to move them, until each goal cell holds the square of its colour.

A square *faces* a direction. When it is clicked, it moves one cell that way and pushes the squares in front
of it. An *arrow* on a cell turns any square that enters it. A square is named by its *colour*, which can be
any text, and an action is the colour of the clicked square.

docs/games/squares.md describes the rules and the file format. Read rules.py first.
"""

from functools import partial

from tileplan.games.squares import bounds, reader, rules, scene, translate
from tileplan.model.game import AspTranslation, Display, FileFormat, Game, PddlTranslation, SolverSettings
from tileplan.model.notation import KeyInput, Notation
from tileplan.model.source import read_emit_file


def _get_key_input(action: str) -> KeyInput:
    """Return the keyboard input for an action: the user selects the square, and gives no direction."""
    return KeyInput(piece=action)


GAME = Game(
    name="squares",
    asp=AspTranslation(
        translate.make_facts,
        translate.make_action_term,
        state_from_fluents=translate.make_state_from_fluents,
        make_emit_file=partial(read_emit_file, "squares"),
    ),
    file_format=FileFormat(reader.read_level, uses_separators=True),
    notation=Notation(_get_key_input),
    display=Display(scene.make_scene, scene.locate_players),
    solver=SolverSettings(
        bounds.make_lower_bound,
        default_engine="search",
        handover_states=20_000,
        clingo_options=(
            "--configuration=trendy",
            "--heuristic=Domain",
            "--strengthen=local",
            "--deletion=no",
        ),
        longest_stride=3,
        first_effort=5000,
    ),
    pddl=PddlTranslation(translate.make_pddl_problem, translate.read_pddl_action),
    remove_each_piece=rules.remove_each_piece,
    locate_pieces=rules.locate_pieces,
)
