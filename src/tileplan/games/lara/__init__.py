"""Lara Croft GO: Lara walks over a graph of tiles to a goal, past traps that act each time she walks.

A *tile* is known by the id that the level file gives it, and has at most one *link* to a tile per direction.
A *trap* is a snake, a saw, a spider or a lizard. A trap of any kind is an *animal* if the level file says
that it can be killed. An action is a direction, ``lever`` or ``throw:ID``. A *turn* is one action together
with all that follows from it.

docs/games/lara.md describes the rules and the file format. Read turn.py first, and then rules.py.
"""

from functools import partial

from tileplan.games.lara import bounds, reader, rules, scene, translate
from tileplan.model.game import AspTranslation, Display, FileFormat, Game, PddlTranslation, SolverSettings
from tileplan.model.notation import Notation
from tileplan.model.source import read_emit_file

GAME = Game(
    name="lara",
    asp=AspTranslation(
        translate.make_facts,
        translate.make_action_term,
        state_from_fluents=translate.make_state_from_fluents,
        make_emit_file=partial(read_emit_file, "lara"),
        make_cell_term=translate.make_cell_term,
    ),
    file_format=FileFormat(reader.read_level),
    # A throw at any id is read as an action, so that the replay can say why it is not possible.
    notation=Notation(pattern="throw:(0|-?[1-9][0-9]{0,9})"),
    display=Display(scene.make_scene, scene.locate_players, rules.LaraRules.get_tile_at),
    solver=SolverSettings(bounds.make_lower_bound, handover_states=20_000, first_effort=5000),
    pddl=PddlTranslation(translate.make_pddl_problem, translate.read_pddl_action),
    remove_each_piece=rules.remove_each_piece,
    locate_pieces=rules.locate_pieces,
)
