"""Lara Croft GO. The rules and the file format are described in docs/games/lara.md."""

from tileplan.games.lara import bounds, reader, rules, scene, translate
from tileplan.model.game import AspTranslation, Display, FileFormat, Game, PddlTranslation, SolverSettings
from tileplan.model.notation import Notation

GAME = Game(
    name="lara",
    asp=AspTranslation(
        translate.make_facts, translate.make_action_term, state_from_fluents=translate.state_from_fluents
    ),
    file_format=FileFormat(reader.read_level),
    notation=Notation(pattern="throw:(0|-?[1-9][0-9]{0,9})"),
    display=Display(scene.make_scene, scene.locate_players),
    solver=SolverSettings(
        bounds.make_lower_bound,
        handover_states=20_000,
    ),
    pddl=PddlTranslation(translate.make_pddl_problem, translate.read_pddl_action),
    remove_each_piece=rules.remove_each_piece,
)
