"""The encodings, the engines, the bounds and a brute-force walk of the rules agree on random levels."""

import random
from itertools import pairwise

import pytest
from helpers import ENGINES, GAMES, every_plan, task_of
from random_levels import SEEDS, draw

import tileplan
from tileplan.api.engine_choice import import_engine
from tileplan.model.replay import replay_from_start

few_then_the_rest = pytest.mark.parametrize(
    "seeds", [SEEDS[:6], pytest.param(SEEDS[6:], marks=pytest.mark.slow)], ids=str
)


def listed(engine, task):
    plans = list(import_engine(engine)(task, lambda _: None).list_plans(shortest=False))
    assert [plan.cost for plan in plans] == sorted(plan.cost for plan in plans)
    return sorted(plans)


def tasks(game, seeds=SEEDS):
    for seed in seeds:
        text, budget, plans = draw(game, seed)
        yield text, task_of(tileplan.loads(text), budget), plans


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("game", GAMES)
@few_then_the_rest
def test_every_engine_lists_every_plan_once(game, engine, seeds):
    # SAT and the symbolic engine are by far the slowest on tiny levels. Other tests cover them too.
    for text, task, plans in tasks(game, seeds[:: {"sat": 3, "symbolic": 6}.get(engine, 1)]):
        assert listed(engine, task) == plans, text


@pytest.mark.slow
@pytest.mark.parametrize("game", GAMES)
def test_redundant_rules_lose_no_plan(game):
    for text, task, plans in tasks(game):
        untuned = task.game._replace(asp=task.game.asp._replace(constants=(("tuning", "off"),)))
        assert listed("asp", task._replace(game=untuned)) == plans, text


@pytest.mark.parametrize(("engine", "stride"), [("search", 1), ("circuit", 3)])
@pytest.mark.parametrize("game", GAMES)
@few_then_the_rest
def test_counting_agrees_with_listing(game, engine, stride, seeds):
    for text, task, plans in tasks(game, seeds[::stride]):
        costs = [cost for cost, _ in plans]
        counts = import_engine(engine)(task, lambda _: None).count_plans(shortest=False)
        assert counts == {cost: costs.count(cost) for cost in costs}, text


@pytest.mark.parametrize("game", GAMES)
@pytest.mark.slow
def test_engines_go_on_from_the_middle_of_a_plan(game):
    rng = random.Random(game)
    for text, task, plans in tasks(game, SEEDS[::2]):
        for _, actions in plans[-1:]:
            step = rng.choice(replay_from_start(task, actions)[0])
            rest = task._replace(start=step.state, budget=task.budget - step.spent)
            for engine in ("asp", "circuit", "search"):
                assert listed(engine, rest) == every_plan(rest), text


@pytest.mark.parametrize("game", GAMES)
@few_then_the_rest
def test_bounds_never_overestimate(game, seeds):
    for text, task, plans in tasks(game, seeds):
        bound = task.game.solver.make_lower_bound(task.rules, task.start)
        for cost, actions in plans:
            assert all(
                bound(step.state) <= cost - step.spent for step in replay_from_start(task, actions)[0]
            ), text


MECHANICS = {
    "helltaker": [
        "kicks the block",
        "stuck",
        "to pieces",
        "spikes kill",
        "opens the lock",
        "needs a key",
        "hurt",
    ],
    "lunar": ["slides up", "slides down", "slides left", "slides right"],
    "squares": ["pushes", "turns", "is home"],
    "lara": [
        *("lever", "throws", "cracks", "falls to", "falls through", "wakes the lizard", "the saw kills"),
        *("kills the snake", "kills the spider", "kills the lizard"),
    ],
}


@pytest.mark.slow
@pytest.mark.parametrize("game", GAMES)
def test_the_random_levels_use_every_mechanic(game):
    stories, unsolvable = set(), 0
    for _, task, plans in tasks(game):
        unsolvable += not plans
        for _, actions in plans:
            steps = replay_from_start(task, actions)[0]
            stories |= {task.rules.describe_move(a.state, b.action, b.state) for a, b in pairwise(steps)}
    assert [mechanic for mechanic in MECHANICS[game] if mechanic not in " ".join(stories)] == []
    assert 0 < unsolvable < len(SEEDS) * 0.7
