"""The quick measures agree with the engines, changes keep to the free cells, and the judge is strict."""

from random import Random

import pytest
from sokoban import shortest_plans

import tileplan
from tileplan.api.generate_job import DraftVerifier
from tileplan.engines.search import SearchEngine
from tileplan.games.design_tools import make_generator_support
from tileplan.generator.drafts import DraftMutator, compute_fingerprint
from tileplan.generator.measure import Target, survey
from tileplan.loading.level import get_context
from tileplan.model.draft import GeneratorSpec
from tileplan.model.options import LoadOptions

SIZES = {"helltaker": (7, 6), "lunar": (5, 3), "squares": (3, 3), "sokoban": (6, 6)}
CEILING = 12


def kit_of(game, sketch=None):
    return make_generator_support(
        LoadOptions(game), game, GeneratorSpec(9, None if sketch else SIZES[game], "", sketch)
    )


def drafts_of(kit, count):
    editor, random = DraftMutator(kit, Random(0)), Random(1)
    for number in range(count):
        if number % 10 == 0:
            draft = editor.first_draft()
        draft = editor.changed(draft)
        yield kit.place_goals(draft, 9, 9, random)[0] or draft


def by_an_engine(game, text):
    if game == "sokoban":
        plans = [plan for plan in shortest_plans(text.partition("\n")[2]) if len(plan) <= CEILING]
        return len(plans[0]) if plans else None, len(plans)
    task = get_context(tileplan.loads(text, game=game), CEILING).task
    return min(SearchEngine(task, lambda _: None).count(shortest=True).items(), default=(None, 0))


@pytest.mark.parametrize("game", SIZES)
def test_a_survey_finds_the_cost_and_the_plans_that_an_engine_does(game):
    kit, costs = kit_of(game), set()
    for draft in drafts_of(kit, 2000 if game == "lunar" else 100):
        if kit.is_writable(draft) and (puzzle := kit.make_search_problem(draft)):
            found, text = survey(puzzle, CEILING, 10**6), kit.format_level(draft, "A draft", CEILING)
            assert (found.cost, found.plans) == by_an_engine(game, text), text
            assert not found.cost or 0 <= kit.score_appeal(puzzle, found.route) <= 1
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
        for index, cell in enumerate(kit.tidy(draft))
        if cell != kit.grid.drawn[index]
    }
    assert changed == set(kit.grid.free)


def test_a_fingerprint_ignores_turns_mirrors_and_the_helpers_names():
    def of(board):
        kit = kit_of("lunar", board)
        return compute_fingerprint(kit, kit.grid.drawn)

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
    judge = DraftVerifier(LoadOptions(), kit, Target(cost, plans), "A draft", "helltaker")
    assert judge.is_proven(kit.grid.drawn) == holds
