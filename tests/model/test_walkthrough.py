"""A plan as a numbered list of runs and events."""

import pytest
from helpers import CORRIDOR, EXAMPLES, WALLED_OFF, cli, lara_text, records
from own_games import SKATER

import tileplan
from tileplan.api.solve import describe_solution
from tileplan.loading.options import make_limits

KICKS = "Steps\n6\n#HB  #\n##S###\n## D##"


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (CORRIDOR, ["1. right 3 times, reaching the demoness"]),
        (
            KICKS,
            ["1. right twice, kicking the block", "2. down twice, hurt by spikes, reaching the demoness"],
        ),
        ("..B\nR*.\n...\n..A", ["1. A up, against B", "2. R right, against A, stopping on the port"]),
        ("Red:0,0 >\nRed:2,0", ["1. red right twice"]),
    ],
)
def test_steps(write, text, lines):
    done = cli("solve", write(text), "--steps")
    assert (done.returncode, done.stdout.splitlines()) == (0, lines)


def test_steps_in_a_game_of_ones_own(write):
    done = cli("solve", write("S..\n##.\n##X"), "--game", write(SKATER, "skater.lp"), "--steps")
    assert [line.split(",")[0] for line in done.stdout.splitlines()] == ["1. right", "2. down"]


def test_steps_in_json_and_for_several_levels(write):
    levels = write(CORRIDOR, "a.txt"), write(WALLED_OFF, "b.txt")
    solved, unsolvable = records(cli("solve", *levels, "--steps", "--json"))
    assert (solved["steps"], unsolvable.get("steps")) == (["right 3 times, reaching the demoness"], None)
    assert f"{levels[0]}\t1. right 3 times, " in cli("solve", *levels, "--steps").stdout


@pytest.mark.parametrize("path", [path for path in EXAMPLES if path.name.startswith(("2_", "02_"))])
def test_the_runs_hold_every_move_once(path):
    solution = tileplan.solve(tileplan.load(path))
    runs = describe_solution(solution, False, make_limits(None, 2**31)).lines
    assert [move for run in runs for move in range(run.start, run.end)] == list(range(len(solution.plan)))


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        (KICKS, [[2, 1], [2, 1], [3, 1], [3, 2], [3, 3]]),
        ("..B\nR*.\n...\n..A", [[3, 4], [3, 2], [2, 2]]),
        ("Red:5,-1 >\nRed:7,-1", [[5, -1], [6, -1], [7, -1]]),
        ("#@ $.#", [[2, 1], [3, 1], [4, 1]]),
        (lara_text([[1, 2, 7]]), [1, 2, 7]),
    ],
)
def test_the_json_has_the_cells_visited(write, text, cells):
    [solved] = records(cli("solve", write(text), "--steps", "--json"))
    [listed] = records(cli("enumerate", write(text), "--steps", "--json", "--shortest"))
    assert solved["cells"] == listed["cells"] == cells
    assert solved["steps"] == listed["steps"]


def test_enumerate_describes_each_plan(write):
    done = cli(
        "enumerate", write("T\n3\nH  \n  D"), "--steps", "--after", "r", "--shortest", "--engine", "search"
    )
    assert done.stdout.splitlines() == [
        "Plan 1, cost 1: d",
        "1. down, reaching the demoness",
        "",
        "Plan 2, cost 1: r",
        "1. right, reaching the demoness",
    ]
