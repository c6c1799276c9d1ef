"""Sokoban's encoding against a plain search, and against the published answers."""

import csv

import pytest
from helpers import LEVELS, cli, records
from own_games import assert_all_jobs_agree
from random_levels import SEEDS
from sokoban import random_board, shortest_plans

import tileplan
from tileplan.reading.files import read_encoding

HALL = "######\n#@$ .#\n######\n"


def test_random_boards():
    costs = set()
    for seed in SEEDS[::2]:
        plans = shortest_plans(text := random_board(seed, boxes=2 + seed % 3 // 2))
        level = tileplan.loads(text)
        assert (level.game, sorted("".join(plan.actions) for plan in tileplan.plans(level))) == (
            "sokoban",
            plans,
        )
        costs.add(len(plans[0]) if plans else None)
    assert None in costs and len(costs) > 5


@pytest.mark.parametrize("clingo", ["", "-c tuning=off"])
def test_every_job_writes_lurd(clingo):
    level = tileplan.loads("#####\n#  .#\n#@$ #\n#   #\n#####", clingo=clingo)
    plans = sorted(tileplan.plans(level, budget=6))
    assert (plans[0], (6, tuple("drUluR")) in plans) == ((4, tuple("RdrU")), True)
    assert_all_jobs_agree(level, 6, plans)
    assert tileplan.explain(level).opening == tuple("RdrU")
    assert all(tileplan.check(level, plan).cost == 4 for plan in ("RdrU", "rdru", "RDRU", "→↓→↑"))


def test_pushes_are_upper_case_under_rules_that_are_no_circuit(write):
    level = tileplan.loads(HALL, rules=[write("#program step(t).\n:- do(l, t), t > 5.", "late.lp")])
    assert tileplan.solve(level)[2:5] == (2, ("R", "R"), "RR")


def test_a_losing_move_is_legal():
    level = tileplan.loads("######\n#@$. #\n# $. #\n######")
    assert tileplan.check(level, "RR").reason == "the plan ends before the level is won"
    assert tileplan.first_mistake(level, "RR") == 2
    assert tileplan.check(level, "RRR").reason == "the box is blocked by a wall or another box"
    assert tileplan.check(level, "l").reason == "a wall is in the way"


def test_a_copy_that_changes_a_rule_loses_the_dead_cells(write):
    pulling = f"""{read_encoding("sokoban.lp")}
    pulled(B, A, t) :- do(D, t), holds(player(A), t-1), next(B, D, A), holds(box(B), t-1).
    holds(box(A), t) :- pulled(B, A, t).  ends(box(B), t) :- pulled(B, A, t)."""
    corner = "#######\n#$@ . #\n#######"
    assert not tileplan.solve(tileplan.loads(corner))
    assert tileplan.solve(tileplan.loads(corner, game=write(pulling, "pull.lp"))).text == "rrr"


@pytest.mark.parametrize(
    ("text", "title"),
    [
        (f"; 12\n'The hall'\n\n{HALL}", "12"),
        (f"{HALL}Title: The hall\nAuthor: Nobody, 2000\n", "The hall"),
        (f"The hall\n{HALL}; by nobody\n", "The hall"),
        ("  ####\n###  #\n#@$_.#\n######", "level"),
        ("--######\n--#@$-.#\n--######", "level"),
        ("".join(f"    {row}  \r\n" for row in HALL.splitlines()), "level"),
        ("@$ .", "level"),
    ],
)
def test_files_as_they_are_published(text, title):
    level = tileplan.loads(text)
    assert (level.game, level.title, level.budget, tileplan.solve(level).text) == (
        "sokoban",
        title,
        None,
        "RR",
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HALL.replace("@", " "), "exactly one player"),
        (HALL.replace(" ", "@"), "exactly one player"),
        (HALL.replace(" ", "$"), "as many boxes"),
        (HALL.replace(" ", "x"), "line 2, column 4: unknown sign 'x'"),
        (f"{HALL}\n{HALL}", "it holds 2 levels"),
    ],
)
def test_a_bad_board_is_refused_as_sokoban(text, cause):
    with pytest.raises(tileplan.LevelError, match=cause):
        tileplan.loads(text)


def test_only_the_inside_is_drawn():
    lines = cli("show", "-", "R", stdin=b"  ####\n###  #\n#@$ .#\n######").stdout.splitlines()
    assert lines[2:6] == ["      ############", "#########      ###", "### @  $     . ###", "#" * 18]
    assert "1. R: box goes right; player goes right (cost 1)" in lines


def test_a_folder_of_boards():
    solved = records(cli("solve", LEVELS / "sokoban", "--json"))
    assert [record["cost"] for record in solved] == [14, 22, 30, 39, 55, 75]


@pytest.mark.parametrize("most_states", [700, pytest.param(30_000, marks=pytest.mark.slow)])
def test_microban(shared, most_states):
    with (shared / "collections" / "expected.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["file"] == "microban.xsb"]
    small = [
        row for row in rows if row["baseline_states"].isdigit() and int(row["baseline_states"]) < most_states
    ]
    assert len(small) > 15
    for row in small:
        level = tileplan.load(shared / "collections" / f"microban.xsb:{row['number']}")
        found = tileplan.solve(level).cost, tileplan.count(level)
        assert found == (int(row["cost"]), int(row["shortest_plans"])), row
