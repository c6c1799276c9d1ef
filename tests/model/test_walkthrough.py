"""A plan as a numbered list of runs and events."""

import pytest
from helpers import CORRIDOR, EXAMPLES, WALLED_OFF, cli, records
from own_games import SKATER

import tileplan
from tileplan.api.solve import make_solution_walkthrough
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
    runs = make_solution_walkthrough(solution, make_limits(None, 2**31))
    assert [move for run in runs for move in range(run.start, run.end)] == list(range(len(solution.plan)))
