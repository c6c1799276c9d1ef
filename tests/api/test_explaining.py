"""What explain tells a designer about a draft."""

import re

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
    monkeypatch.setattr(explain, "_find_blockers", run_out)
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


def test_blockers_come_best_first_with_the_cost_without_each():
    found = tileplan.explain(tileplan.load(LEVEL1), budget=22)
    rows = LEVEL1.read_text().splitlines()
    for name in found.blockers:
        row, column = (int(number) for number in re.findall(r"\d+", name))
        edited = [*rows]
        edited[row + 1] = f"{rows[row + 1][: column - 1]} {rows[row + 1][column:]}"
        assert found.cost_without[name] == tileplan.solve(tileplan.loads("\n".join(edited))).cost
    assert [found.cost_without[name] for name in found.blockers] == [17, 18, 20, 20, 21, 22, 22]
    assert (found.blocking_walls, found.cost_breakdown) == ((), {"walking": 17, "kicks": 6, "damage": 0})
    lines = cli("explain", LEVEL1, "--budget", 22).stdout.splitlines()
    assert lines[2:5] == [
        "A plan of that cost spends 17 on walking, 6 on kicks and 0 on damage.",
        "Without any one of these there would be a plan within the budget:",
        "  block at row 6, column 3: cost 17 without it",
    ]


def test_the_cost_is_broken_down_where_the_game_can_tell(write):
    text, parts = "T\n9\nHSM#\n## #\n## D", {"walking": 4, "kicks": 1, "damage": 2}
    assert tileplan.explain(tileplan.loads(text)).cost_breakdown == parts
    assert tileplan.explain(tileplan.loads(text, rules=[write("", "empty.lp")])).cost_breakdown == parts
    slow = write(
        "#program step(t).  skips(t) :- do(d, t-1).  holds(hero(C), t) :- do(d, t-1), holds(hero(C), t-1).",
        "slow.lp",
    )
    assert tileplan.explain(tileplan.loads(text, rules=[slow])).cost_breakdown == parts | {"other": 1}
    assert tileplan.explain(tileplan.loads("#@ $.#")).cost_breakdown == {"walking": 1, "pushes": 1}
    assert tileplan.explain(tileplan.loads("R..A.")).cost_breakdown is None


def test_walls_are_named_where_no_piece_is_to_blame(write):
    text = "Walled\n9\n#######\n#H # D#\n#  #  #\n#######\n"
    walls = {"wall at row 2, column 4": 3, "wall at row 3, column 4": 5}
    for rules in ([], [write("", "empty.lp")]):
        found = tileplan.explain(tileplan.loads(text, rules=rules))
        assert (found.blockers, found.blocking_walls, found.cost_without) == ((), tuple(walls), walls)
    [record] = records(cli("explain", write(text), "--json"))
    assert (record["blocking_walls"], record["cost_without"]) == (list(walls), walls)
    assert (
        "Opening any one of these walls would:\n  wall at row 2, column 4: cost 3 "
        in cli("explain", write(text)).stdout
    )
    assert "Nor would opening one wall." in cli("explain", write("T\n9\n#H###D#")).stdout
    found = tileplan.explain(tileplan.loads("########\n#@#$.$.#\n## ## ##\n########\n"))
    assert (found.blockers, found.blocking_walls) == ((), ())
    found = tileplan.explain(tileplan.loads("#######\n#@# $.#\n### $.#\n#######\n"))
    assert (found.blockers, found.blocking_walls) == ((), ("wall at row 2, column 3",))


def test_the_walls_of_a_huge_board_are_not_tried():
    found = tileplan.explain(helltaker("H#D".ljust(60, "#"), *["#" * 60] * 50))
    assert (found.blockers, found.blocking_walls) == ((), None)
