"""The quick measures agree with the engines, changes keep to the free cells, and the judge is strict."""

from random import Random

import pytest
from sokoban import shortest_plans

import tileplan
from tileplan.engines.search import SearchEngine
from tileplan.games.kits import kit_for
from tileplan.games.own.assembly import Order
from tileplan.generator.annealing import Target
from tileplan.generator.editing import Editor
from tileplan.generator.likeness import fingerprint
from tileplan.generator.survey import survey
from tileplan.jobs.judging import Judge
from tileplan.jobs.level import setting_of
from tileplan.jobs.reader import Reader
from tileplan.model.kit import Brief

SIZES = {"helltaker": (7, 6), "lunar": (5, 3), "squares": (3, 3), "sokoban": (6, 6)}
CEILING = 12


def kit_of(game, sketch=None):
    return kit_for(Order(game), game, Brief(9, None if sketch else SIZES[game], "", sketch))


def drafts_of(kit, count):
    editor, random = Editor(kit, Random(0)), Random(1)
    for number in range(count):
        if number % 10 == 0:
            draft = editor.first_draft()
        draft = editor.changed(draft)
        yield kit.aimed(draft, 9, 9, random)[0] or draft


def by_an_engine(game, text):
    if game == "sokoban":
        plans = [plan for plan in shortest_plans(text.partition("\n")[2]) if len(plan) <= CEILING]
        return len(plans[0]) if plans else None, len(plans)
    task = setting_of(tileplan.loads(text, game=game), CEILING).task
    return min(SearchEngine(task, lambda _: None).count(shortest=True).items(), default=(None, 0))


@pytest.mark.parametrize("game", SIZES)
def test_a_survey_finds_the_cost_and_the_plans_that_an_engine_does(game):
    kit, costs = kit_of(game), set()
    for draft in drafts_of(kit, 2000 if game == "lunar" else 100):
        if kit.can_write(draft) and (puzzle := kit.puzzle(draft)):
            found, text = survey(puzzle, CEILING, 10**6), kit.text(draft, "A draft", CEILING)
            assert (found.cost, found.plans) == by_an_engine(game, text), text
            assert not found.cost or 0 <= kit.appeal(puzzle, found.route) <= 1
            costs.add(found.cost)
    assert len(costs) > 3


@pytest.mark.parametrize(
    ("game", "sketch"),
    [
        ("helltaker", "#######\n#H?B ?#\n#??#??#\n#######"),
        ("lunar", "R?.\n?.?\n??B"),
        ("squares", "Red:0,0 >\n?:1,0\n?:1,1\n?:0,1\nv:2,0\n?:2,1"),
        ("sokoban", "######\n#@? ?#\n#?$?.#\n#????#\n######"),
    ],
)
def test_only_free_cells_change(game, sketch):
    kit = kit_of(game, sketch)
    changed = {
        index
        for draft in drafts_of(kit, 60)
        for index, cell in enumerate(kit.tidied(draft))
        if cell != kit.canvas.drawn[index]
    }
    assert changed == set(kit.canvas.free)


def test_a_fingerprint_ignores_turns_mirrors_and_the_helpers_names():
    def of(board):
        kit = kit_of("lunar", board)
        return fingerprint(kit, kit.canvas.drawn)

    assert of("RB.\n...\n..G") == of(".GR\n...\nB..") == of("..R\n..B\nG..") != of("BR.\n...\n..G")


@pytest.mark.parametrize(
    ("rows", "cost", "plans", "holds"),
    [
        (["#HM D#", "# ####"], 4, 1, True),
        (["#HM D#", "# ####"], 3, 1, False),
        (["#HM D#", "# ####"], 5, 1, False),
        (["#HM D#", "#B####"], 4, 1, False),
        (["#H ##", "#   D"], 3, 1, False),
        (["#H ##", "#   D"], 3, 2, True),
    ],
)
def test_the_judge_holds_a_draft_to_each_promise(rows, cost, plans, holds):
    kit = kit_of("helltaker", "\n".join(rows))
    judge = Judge(Reader(None, (), (), False, None), kit, Target(cost, plans), "A draft", "helltaker")
    assert judge.is_proven(kit.canvas.drawn) == holds
