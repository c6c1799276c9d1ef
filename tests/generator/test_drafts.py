"""The generator measures drafts as the engines do, changes only free cells, and proves each guarantee."""

from random import Random

import pytest
from sokoban import shortest_plans

import tileplan
from tileplan.api.generate_job import DraftVerifier
from tileplan.engines.search import SearchEngine
from tileplan.games.design_tools import make_generator_support
from tileplan.generator.drafts import DraftMutator, compute_fingerprint
from tileplan.generator.measure import Target, count_shortest_plans
from tileplan.loading.level import get_context
from tileplan.model.draft import GeneratorSpec
from tileplan.model.options import LoadOptions

SIZES = {"helltaker": (7, 6), "lunar": (5, 3), "squares": (3, 3), "sokoban": (6, 6)}
MAX_COST = 12


def make_support(game, sketch=None):
    return make_generator_support(
        LoadOptions(game), game, GeneratorSpec(9, None if sketch else SIZES[game], "", sketch)
    )


def make_drafts(support, count):
    """Yield random drafts, starting afresh after every ten changes."""
    mutator, random = DraftMutator(support, Random(0)), Random(1)
    for number in range(count):
        if number % 10 == 0:
            draft = mutator.make_first_draft()
        draft = mutator.mutate(draft)
        yield support.place_goals(draft, 9, 9, random)[0] or draft


def count_with_engine(game, text):
    """Return the least cost and the number of shortest plans, found without the generator."""
    if game == "sokoban":
        plans = [plan for plan in shortest_plans(text.partition("\n")[2]) if len(plan) <= MAX_COST]
        return len(plans[0]) if plans else None, len(plans)
    task = get_context(tileplan.loads(text, game=game), MAX_COST).task
    return min(SearchEngine(task, lambda _: None).count_plans(shortest=True).items(), default=(None, 0))


@pytest.mark.parametrize("game", SIZES)
def test_the_generator_finds_the_same_cost_and_number_of_plans_as_an_engine(game):
    support, costs = make_support(game), set()
    for draft in make_drafts(support, 2000 if game == "lunar" else 100):
        if support.is_writable(draft) and (problem := support.make_search_problem(draft)):
            found, text = (
                count_shortest_plans(problem, MAX_COST, 10**6),
                support.format_level(draft, "A draft", MAX_COST),
            )
            assert (found.cost, found.plans) == count_with_engine(game, text), text
            assert not found.cost or 0 <= support.score_appeal(problem, found.route) <= 1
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
    support = make_support(game, sketch)
    changed = {
        index
        for draft in make_drafts(support, 60)
        for index, cell in enumerate(support.tidy(draft))
        if cell != support.grid.drawn[index]
    }
    assert changed == set(support.grid.free)


def test_a_fingerprint_ignores_turns_mirrors_and_the_helpers_names():
    def fingerprint(board):
        support = make_support("lunar", board)
        return compute_fingerprint(support, support.grid.drawn)

    assert (
        fingerprint("RB.\n...\n..G")
        == fingerprint(".GR\n...\nB..")
        == fingerprint("..R\n..B\nG..")
        != fingerprint("BR.\n...\n..G")
    )


@pytest.mark.parametrize(
    ("rows", "cost", "plans", "is_proven"),
    [
        (["#HM D#", "# ####"], 4, 1, True),
        (["#HM D#", "# ####"], 3, 1, False),
        (["#HM D#", "# ####"], 5, 1, False),
        (["#HM D#", "#B####"], 4, 1, False),
        (["#H ##", "#   D"], 3, 1, False),
        (["#H ##", "#   D"], 3, 2, True),
    ],
)
def test_a_draft_is_proven_only_if_it_meets_each_guarantee(rows, cost, plans, is_proven):
    support = make_support("helltaker", "\n".join(rows))
    verifier = DraftVerifier(LoadOptions(), support, Target(cost, plans), "A draft", "helltaker")
    assert verifier.is_proven(support.grid.drawn) == is_proven
