"""Replays, plans and pictures stay within the limits."""

import pytest
from helpers import CORRIDOR, cli

import tileplan

# Each move copies the places of all the squares, so this plan takes far longer than the timeout.
CROWD = "".join(f"s{row}:0,{row} >\n" for row in range(9000)) + "s0:9500,0\n"
SLOW_PLAN = "9000 s0"


@pytest.mark.parametrize(
    "arguments",
    [
        ["check", SLOW_PLAN],
        ["show", SLOW_PLAN],
        *([name, "--after", SLOW_PLAN] for name in ("solve", "count", "play")),
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_slow_replay_meets_the_timeout(write, arguments):
    command, *plan = arguments
    done = cli(command, write(CROWD), *plan, "--timeout", 0.05)
    assert (done.returncode, "while replaying the moves" in done.stderr) == (3, True)


def test_the_search_for_a_mistake_meets_the_memory_limit():
    with pytest.raises(tileplan.LimitError, match="memory ran out"):
        tileplan.first_mistake(tileplan.loads(CROWD), SLOW_PLAN, max_memory=30 << 20)


def test_a_limit_while_drawing_says_so_and_leaves_the_old_file(write):
    level, picture = (
        write("\n".join(["999", "H D" + " " * 197, *["#" * 200] * 199])),
        write("old", "out/picture.html"),
    )
    done = cli(
        "show", level, "--solve", "-o", picture, "--engine", "search", "--budget", 1, "--max-memory", "16M"
    )
    assert (done.returncode, "while drawing the plan, which had been found" in done.stderr) == (3, True)
    assert [path.read_text() for path in picture.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "plan", ["rl" * 50_000 + "r", "r\n" * 100_001, "100001r", "2r" + "l" * 100_001], ids=len
)
def test_a_plan_over_the_limit_is_refused(plan):
    with pytest.raises(tileplan.PlanError, match="over the limit of 100,000 actions"):
        tileplan.check(tileplan.loads(CORRIDOR), plan)


def test_a_plan_at_the_limit_is_replayed():
    assert tileplan.check(tileplan.loads(CORRIDOR), "rl" * 50_000, budget=100_000).failure == "no_win"
