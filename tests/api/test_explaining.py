"""What explain tells a designer about a draft."""

import pytest
from helpers import CORRIDOR, JAMMED, LEVEL1, ROOT, WALLED_OFF, cli, helltaker, records, task_of

import tileplan
from tileplan.api import explain, reachable_cells

LOCKED = "Locked\n9\n#######\n#H L D#\n#######\n"
STUCK_BOX = "#######\n#@ $# #\n#  $ .#\n## #. #\n#######\n"


def reached(level, budget=None):
    found = reachable_cells.find_reachable_cells(task_of(level)._replace(budget=budget))
    marked = {
        player: {sprite.at for sprite in scene.sprites if sprite.appearance.shape == "dot"}
        for player, scene in found.make_scenes().items()
    }
    return marked, found.is_complete


@pytest.mark.parametrize(
    ("text", "blockers"),
    [
        (LOCKED, ("lock at row 2, column 4",)),
        (WALLED_OFF, ()),
        (JAMMED, ()),
        (CORRIDOR, ()),
        ("R.A..\n.....\n.....", ()),
        ("a:0,0 >\na:2,0\nv:1,0", ("arrow at 1,0",)),
        (STUCK_BOX, ("box at row 2, column 4, with the goal at row 4, column 5",)),
    ],
)
def test_blockers(text, blockers):
    assert tileplan.explain(tileplan.loads(text)).blockers == blockers


def test_a_blocker_must_give_a_plan_within_the_budget():
    level = helltaker("H M S D", budget=6)
    assert tileplan.explain(level).blockers == ("mob at row 1, column 3",)
    assert tileplan.explain(level, budget=5).blockers == ()


def run_out(*_):
    raise MemoryError


def test_a_limit_among_the_blockers_leaves_the_proof_standing(monkeypatch):
    monkeypatch.setattr(explain, "_name_blocking_pieces", run_out)
    found = tileplan.explain(tileplan.loads(LOCKED))
    assert (found.needs_budget, found.blockers) == (None, None)


def test_the_plan_is_a_shortest_one_within_the_budget():
    level = tileplan.load(LEVEL1)
    assert tileplan.check(level, tileplan.explain(level, budget=26).plan).cost == 23
    assert tileplan.explain(level, budget=22).plan is None


def test_a_box_goes_with_a_goal_and_a_light_goes_alone():
    assert tileplan.explain(tileplan.loads("######\n#*@$.#\n######\n")).removable == (
        "box at row 2, column 2, with the goal at row 2, column 2",
    )
    lights = tileplan.loads("*.\n", game=ROOT / "examples" / "lights" / "lights.lp")
    assert tileplan.explain(lights).blockers == ("light at row 1, column 1",)


def test_where_the_player_gets_to(write):
    assert reached(tileplan.loads(LOCKED)) == ({"the hero": {(1, 1), (2, 1)}}, True)
    assert reached(tileplan.loads(JAMMED), budget=0) == ({"the hero": {(1, 1)}}, True)
    no_way_down = write("#program step(t). :- do(d, t).", "rules.lp")
    level = tileplan.loads("Test\n9\n#H #\n#  #\n#  D", rules=[no_way_down])
    assert reached(level) == ({"the hero": {(1, 0), (2, 0)}}, True)


def test_the_reach_includes_moves_that_spoil_the_level():
    assert reached(tileplan.loads("######\n#.@$ #\n######\n")) == (
        {"the player": {(2, 2), (3, 2), (4, 2)}},
        True,
    )


def test_a_reach_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(reachable_cells, "_MOST_STATES", 5)
    assert not reached(tileplan.load(LEVEL1))[1]


def test_a_long_run_of_costs_is_summed_up():
    counts = tileplan.explain(tileplan.load(LEVEL1), budget=32).plans_by_cost
    lines = cli("explain", LEVEL1, "--budget", 32).stdout.splitlines()
    assert [line for line in lines if line.startswith("  cost")] == [
        *(f"  cost {cost}: {counts[cost]} plans" for cost in (23, 24, 25)),
        f"  costs 26 to 32: {sum(counts[cost] for cost in range(26, 33))} plans",
    ]


def test_several_levels_get_a_row_each(write):
    paths = [write(text, f"{number}.txt") for number, text in enumerate([CORRIDOR, LOCKED, "junk"])]
    done = cli("explain", *paths, "--jobs", 2)
    assert [row.split("\t")[1:] for row in done.stdout.splitlines()] == [
        ["cost 3", "slack 2", "1 shortest plan", "0 removable"],
        ["unsolvable", "no budget would do", "1 blocker"],
        ["error"],
    ]
    assert done.returncode == 2
    solved, locked = records(cli("explain", *paths[:2], "--json"))
    assert (solved["plan"], "blockers" in solved) == (["r", "r", "r"], False)
    assert (locked["plan"], locked["blockers"]) == (None, ["lock at row 2, column 4"])
