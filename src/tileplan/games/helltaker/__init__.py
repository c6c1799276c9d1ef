"""Helltaker: the hero kicks blocks and mobs out of his way, to get next to a demoness within a budget.

The *budget* is the most that a plan may cost. A move costs 1, or 2 if it leaves the hero on *spikes* or on a
raised *trap* without winning. A *mob* is an enemy that can be kicked.
After every move the traps *flip*: the raised ones go down, and the lowered ones rise.

docs/games/helltaker.md describes the rules and the file format. Read rules.py first.
"""

from tileplan.games import GAMES
from tileplan.games.helltaker import bounds, pieces, reader, rules, scene, translate
from tileplan.model.game import (
    AspTranslation,
    Display,
    Game,
    ModSupport,
    PddlTranslation,
    SolverSettings,
    count_from_one,
)
from tileplan.model.notation import Notation

GAME = Game(
    name="helltaker",
    asp=AspTranslation(
        translate.make_facts,
        state_from_fluents=translate.make_state_from_fluents,
        make_cell_term=translate.make_cell_term,
        make_emit_file=translate.make_emit_file,
    ),
    file_format=reader.make_file_format({}),
    notation=Notation(separator="", spellings=GAMES["helltaker"].spellings),
    display=Display(scene.make_scene, scene.locate_players, count_from_one),
    solver=SolverSettings(
        bounds.make_lower_bound,
        handover_states=80_000,
        clingo_options=(
            "--configuration=trendy",
            "--heuristic=Domain,88",
            "--strengthen=local",
            "--trans-ext=no",
            "--eq=1",
            "--sign-def=neg",
            # size=100 skips the preprocessing above 100,000 clauses, where it is slower than solving.
            "--sat-prepro=2,iter=20,occ=25,size=100",
        ),
        first_stride=8,  # the horizon grows in large strides, since blocks make the lower bound weak
        longest_stride=16,
        first_effort=5000,  # a budget is usually tight, so going straight to it pays
    ),
    pddl=PddlTranslation(translate.make_pddl_problem, translate.read_pddl_action),
    remove_each_piece=pieces.remove_each_piece,
    remove_each_wall=pieces.remove_each_wall,
    locate_pieces=pieces.locate_pieces,
    mod_support=ModSupport(
        reader.KNOWN_SIGNS,
        scene.APPEARANCES,
        reader.make_file_format,
        reader.locate_added_signs,
        rules.HelltakerRules.list_points,
    ),
)
