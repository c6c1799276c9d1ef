"""Helltaker: the hero kicks blocks and mobs out of his way, to get next to a demoness within a budget.

The *budget* is the most that a plan may cost. A move costs 1, or 2 if it leaves the hero on *spikes* or on a
raised *trap* without winning. A *mob* is an enemy that can be kicked.
After every move the traps *flip*: the raised ones go down, and the lowered ones rise.

docs/games/helltaker.md describes the rules and the file format. Read rules.py first.
"""

from tileplan.games import GAMES
from tileplan.games.helltaker import bounds, reader, rules, scene, translate
from tileplan.model.game import AspTranslation, Display, FileFormat, Game, PddlTranslation, SolverSettings
from tileplan.model.notation import Notation
from tileplan.reading.text import GridLayout

GAME = Game(
    name="helltaker",
    asp=AspTranslation(translate.make_facts, state_from_fluents=translate.make_state_from_fluents),
    file_format=FileFormat(reader.read_level, GridLayout(reader.find_rows, needs_budget=True)),
    notation=Notation(separator="", spellings=GAMES["helltaker"].spellings),
    display=Display(scene.make_scene, scene.locate_players),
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
    ),
    pddl=PddlTranslation(translate.make_pddl_problem, translate.read_pddl_action),
    remove_each_piece=rules.remove_each_piece,
)
