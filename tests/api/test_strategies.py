"""Plans are grouped into strategies on the graph of states, and the groups are those that listing gives."""

from collections import Counter, defaultdict
from itertools import pairwise

import pytest
from helpers import CORRIDOR, ENDLESS, ENGINES, GAMES, LEVEL1, WALLED_OFF, cli, helltaker, records, task_of
from own_games import BRIDGE, LIGHTS, RINK, SKATER
from random_levels import draw

import tileplan
from tileplan.api.engine_choice import choose_engine
from tileplan.api.strategies_job import offer_plans, report_strategies
from tileplan.games.helltaker.rules import list_cells
from tileplan.loading.level import get_context
from tileplan.model.progress import ignore_progress
from tileplan.model.replay import replay_from_start

TWO_WAYS = "######\n#    #\n#@$  #\n#  . #\n######\n"


def list_pieces(game, state):
    """Return what counts of a state, written here a second time from the definition of a strategy."""
    if game == "helltaker":
        _, *bit_sets, has_key, _ = state
        return [(kind, cell) for kind, bits in enumerate(bit_sets) for cell in list_cells(bits)] + [
            "key"
        ] * has_key
    if game == "lara":
        living = [("trap", number) for number, trap in enumerate(state.trap_states) if trap]
        switched_off = [("off", tile) for tile in state.inactive]
        return [*living, *state.spears, *switched_off, *["armed"] * state.has_spear]
    return list(enumerate(state[0]))


def compute_signature(task, actions):
    steps, _ = replay_from_start(task, actions)
    changes = Counter()
    for before, after in pairwise(Counter(list_pieces(task.game.name, step.state)) for step in steps):
        changes.update(("leaves", piece) for piece in (before - after).elements())
        changes.update(("appears", piece) for piece in (after - before).elements())
    return frozenset(changes.items())


def make_report(level, budget=None):
    return report_strategies(
        choose_engine(level, is_analysis=True),
        get_context(level, budget),
        False,
        None,
        False,
        ignore_progress,
    )


def contains(plan, stretch):
    return any(plan[start : start + len(stretch)] == stretch for start in range(len(plan) + 1))


@pytest.mark.parametrize("game", GAMES)
def test_random_levels_against_a_list_of_their_plans(game):
    with_several = 0
    for seed in range(40):
        text, budget, plans = draw(game, seed)
        level = tileplan.loads(text, game=game)
        task, costs = task_of(level, budget), defaultdict(list)
        for cost, actions in plans:
            costs[compute_signature(task, actions)].append(cost)
        found, _, stretches = make_report(level, budget)
        assert {compute_signature(task, each.plan): (each.count, each.cost) for each in found} == {
            signature: (len(group), min(group)) for signature, group in costs.items()
        }, text
        assert all((each.cost, each.plan) in plans for each in found)
        assert [each.cost for each in found] == sorted(map(min, costs.values()))
        assert [bool(each.differences) for each in found] == [number > 0 for number in range(len(found))], (
            text
        )
        with_several += len(found) > 1
        if plans:
            opening, *_, ending = (stretch.actions for stretch in stretches)
            assert opening == tileplan.explain(level, budget=budget).opening
            assert all(actions[len(actions) - len(ending) :] == ending for _, actions in plans)
            assert all(contains(actions, each.actions) for _, actions in plans for each in stretches)
    assert with_several >= 5


@pytest.mark.parametrize("game", GAMES)
def test_every_engine_and_an_empty_file_of_rules_give_the_same_strategies(write, game):
    empty = write("", "empty.lp")
    for seed in range(3):
        text, budget, _ = draw(game, seed)
        level = tileplan.loads(text, game=game)
        expected = tileplan.strategies(level, budget=budget)
        for engine in ENGINES:
            assert tileplan.strategies(level, budget=budget, engine=engine) == expected
        with_rules = tileplan.loads(text, game=game, rules=[empty])
        for engine in (None, "asp"):
            assert tileplan.strategies(with_rules, budget=budget, engine=engine) == expected


@pytest.mark.parametrize(
    ("number", "counts"),
    list(
        enumerate([[2] * 4, [3], [1], [1, 1], [8, 4, 4, 3, 2, *[1] * 5], [29, 4, 4, 2], [2], [2, 2], [2]], 1)
    ),
)
def test_the_games_nine_levels(shared, number, counts):
    level = tileplan.load(shared / "levels" / "helltaker" / "game" / f"level{number}.txt")
    assert sorted((each.count for each in tileplan.strategies(level)), reverse=True) == counts


@pytest.mark.slow
def test_millions_of_plans_are_not_listed(shared):
    [strategy] = tileplan.strategies(tileplan.load(f"{shared}/collections/microban.xsb:123"), timeout=120)
    assert (strategy.count, strategy.cost) == (7_058_632, 296)


def test_a_larger_budget_and_the_options_that_narrow_it():
    level = tileplan.load(LEVEL1)
    found = tileplan.strategies(level, budget=25)
    assert (len(found), sum(each.count for each in found)) == (37, 1182)
    assert tileplan.strategies(level, budget=25, limit=6) == found[:6]
    assert tileplan.strategies(level, budget=25, shortest=True) == tileplan.strategies(level)
    after = tileplan.strategies(level, after="dlll")
    assert sum(each.count for each in after) == tileplan.count(level, after="dlll")
    assert all(tileplan.check(level, ("d", "l", "l", "l", *each.plan)) for each in after)


def test_a_limit_keeps_a_huge_number_of_strategies_from_being_counted():
    level = helltaker("H    ", " B B ", "  B  ", "    D", budget=22)
    [first] = tileplan.strategies(level, limit=1, timeout=60)
    assert (first.cost, first.differences) == (6, ())


def test_the_words_name_the_piece_and_the_way_it_goes():
    level = helltaker("######", "#H  ##", "# B  #", "#   D#", "######", budget=5)
    assert {each.differences for each in tileplan.strategies(level)} == {
        (),
        *((f"kicks the block at row 3, column 3 {way}",) for way in ("up", "down", "left", "right")),
    }
    first, second = tileplan.strategies(tileplan.loads(TWO_WAYS), budget=6)[:2]
    assert (first.plan, second.plan) == (tuple("RurD"), tuple("urDldR"))
    assert second.differences == ("pushes the box at row 3, column 3 down then right, not right then down",)


def test_taking_a_key_counts_and_walking_does_not():
    level = helltaker("H  ", "K  ", "  D", budget=3)
    assert [(each.count, each.differences) for each in tileplan.strategies(level)] == [
        (3, ()),
        (3, ("does not take the key",)),
    ]


def test_games_of_ones_own(write):
    lights = tileplan.load(LIGHTS.with_name("corners.txt"), game=LIGHTS)
    assert [each.count for each in tileplan.strategies(lights)] == [24]
    rink = tileplan.loads(RINK, game=write(SKATER, "skater.lp"))
    assert [each.count for each in tileplan.strategies(rink, budget=7)] == [tileplan.count(rink, budget=7)]
    bridge = tileplan.load(BRIDGE.with_name("four.lp"), game=BRIDGE)
    for engine in ("circuit", "asp"):
        found = tileplan.strategies(bridge, budget=19, engine=engine)
        assert [(each.cost, each.count) for each in found] == [(17, 2), (19, 6), (19, 6)]


def test_rules_that_the_circuit_cannot_run(write):
    rules = write("#program step(t).  { luck(t) }.  :- do(u, t), t \\ 2 = 0.", "odd.lp")
    level = tileplan.loads("T\n8\nH S \n BS \n   D", rules=[rules], budget=6)
    found = tileplan.strategies(level)
    assert sum(each.count for each in found) == tileplan.count(level)
    assert len(found) > 1
    assert all(tileplan.check(level, each.plan).cost == each.cost for each in found)


def test_a_level_that_is_already_won_and_one_without_a_plan():
    for engine in ENGINES:
        assert tileplan.strategies(helltaker("HD"), engine=engine) == [(1, 0, (), ())]
        assert tileplan.strategies(tileplan.loads(WALLED_OFF), engine=engine) == []


def test_the_command(write):
    done = cli("strategies", LEVEL1)
    assert done.stdout.splitlines()[:5] == [
        "Every plan ends with: dlddrruurrrrdr",
        "",
        "Strategy 1: 2 plans, least cost 23: dlddllllldlddrruurrrrdr",
        "Strategy 2: 2 plans, least cost 23: dllldlllldlddrruurrrrdr",
        "  kicks the mob at row 3, column 5 left",
    ]
    assert (done.returncode, done.stderr) == (0, "4 strategies with 8 plans\n")
    [line] = records(done := cli("strategies", LEVEL1, "--json", "--limit", 1, "--letters", "hbgd"))
    assert line == {"count": 2, "cost": 23, "plan": list("bgbbgggggbgbbddhhddddbd"), "differences": []}
    assert "as many as --limit allows" in done.stderr
    assert (
        cli("strategies", write(CORRIDOR), "--shortest").stdout == "Strategy 1: 1 plan, least cost 3: rrr\n"
    )
    assert cli("strategies", write(WALLED_OFF)).returncode == 1
    assert cli("strategies", write(ENDLESS), "--timeout", 0.3).returncode == 3


def test_a_stretch_in_the_middle(write):
    rows = ["H ####", "  M  #", "###  #", "###  D"]
    lines = cli("strategies", write("\n".join(["Gate", "11", *rows])), "--shortest").stdout.splitlines()
    assert lines[0] == "Every plan contains: rrrrd (moves 3 to 7 of strategy 1)"


def test_the_plans_on_offer_are_the_strategies_plans_until_there_are_too_many():
    def offer(level, budget, engine=None):
        context, offered = get_context(level, budget), []
        try:
            for plan in offer_plans(choose_engine(level, engine), context, False, ignore_progress):
                offered.append(plan)
        except tileplan.LimitError as error:
            return offered, str(error)
        return offered, ""

    level = tileplan.load(LEVEL1)
    assert offer(level, 25, "search") == ([each[1:] for each in tileplan.strategies(level, budget=25)], "")
    assert offer(tileplan.loads(CORRIDOR), 100_000, "search") == ([(3, tuple("rrr"), ())], "")
    assert offer(tileplan.loads(CORRIDOR), 100_000, "circuit") == ([(3, tuple("rrr"), ())], "")
    offered, message = offer(level, 100, "search")
    assert (len(offered), message) == (50, "only the 50 cheapest strategies are offered")
    offered, message = offer(tileplan.loads(TWO_WAYS), 30, "asp")
    assert [each.cost for each in offered[:2]] == [4, 6]
    assert message == "only the strategies of the first 100 plans are offered"
