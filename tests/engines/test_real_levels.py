"""The published levels, against answers from a search that shares no code with tileplan."""

import csv
import os
import re
from pathlib import Path

import pytest

import tileplan

# The levels that ASP and SAT finish in seconds.
WITHIN_REACH = r"helltaker|lara|lunar/puzzle|squares/level(0.|1[0-6]|35)"
# On these SAT takes too long to list every plan, and only finds the cost.
ONLY_SOLVED_BY_SAT = r"lara/game/maze_of_snakes_4|lunar/puzzle39|squares/level11"


def rows(scope):
    if not (folder := os.environ.get("TILEPLAN_SHARED")):
        return []
    with Path(folder, "levels", "expected.csv").open() as file:
        return [
            pytest.param(row, id=row["level"])
            for row in csv.DictReader(file)
            if re.match(scope, row["level"])
        ]


def assert_cost_and_counts(shared, row, engine):
    level = tileplan.load(shared / "levels" / row["level"])
    costs = [plan.cost for plan in tileplan.plans(level, engine=engine)]
    assert str(costs[0] if costs else "") == row["cost"]
    assert costs.count(min(costs, default=None)) == int(row["shortest_plans"])
    assert len(costs) == int(row["plans"])
    if engine == "circuit" or (engine == "search" and level.game != "squares"):
        assert tileplan.count(level, engine=engine) == int(row["plans"])
        assert tileplan.count(level, engine=engine, shortest=True) == int(row["shortest_plans"])


@pytest.mark.slow
@pytest.mark.parametrize("row", rows("."))
def test_the_defaults(shared, row):
    level = tileplan.load(shared / "levels" / row["level"])
    assert tileplan.count(level) == int(row["plans"])
    if level.game == "squares":  # elsewhere the default is one engine, with a test of its own
        assert str(tileplan.solve(level).cost or "") == row["cost"]


@pytest.mark.slow
@pytest.mark.parametrize("row", rows("."))
def test_search(shared, row):
    assert_cost_and_counts(shared, row, "search")


@pytest.mark.slow
@pytest.mark.parametrize("row", rows("."))
def test_the_circuit(shared, row):
    assert_cost_and_counts(shared, row, "circuit")


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["asp", "sat"])
@pytest.mark.parametrize("row", rows(WITHIN_REACH))
def test_the_horizon_engines(shared, row, engine):
    if engine == "sat" and re.match(ONLY_SOLVED_BY_SAT, row["level"]):
        assert tileplan.solve(tileplan.load(shared / "levels" / row["level"]), engine="sat").cost == int(
            row["cost"]
        )
    else:
        assert_cost_and_counts(shared, row, engine)


def test_ordinary_files_read_like_the_clean_one(shared):
    files = [shared / "inputs" / "clean.txt", *(shared / "inputs" / "same").iterdir()]
    found = {tuple(tileplan.plans(tileplan.load(path))) for path in files}
    assert [[plan.cost for plan in plans] for plans in found] == [[14]]


def test_bad_files_are_refused(shared):
    paths = list((shared / "inputs" / "refused").iterdir())
    assert paths
    for path in paths:
        with pytest.raises(tileplan.LevelError, match=re.escape(path.name)):
            tileplan.load(path)
