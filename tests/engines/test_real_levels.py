"""The published levels, against answers from a search that shares no code with tileplan."""

import csv
import os
import re
from pathlib import Path

import pytest

import tileplan

# The levels that each engine finishes in seconds.
SCOPE = {
    "search": r".",
    "asp": r"helltaker|lara|lunar/puzzle|squares/level(0.|1[0-6]|35)",
    "sat": r"helltaker|lara|lunar/puzzle|squares/level(0.|1[0-6]|35)",
}


def cases():
    if not (folder := os.environ.get("TILEPLAN_SHARED")):
        return []
    with Path(folder, "levels", "expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    return [
        pytest.param(engine, row, id=f"{engine}-{row['level']}")
        for row in rows
        for engine, scope in SCOPE.items()
        if re.match(scope, row["level"])
    ]


@pytest.mark.parametrize(("engine", "row"), cases())
def test_cost_and_counts(shared, engine, row):
    level = tileplan.load(shared / "levels" / row["level"])
    costs = [plan.cost for plan in tileplan.plans(level, engine=engine)]
    assert str(costs[0] if costs else "") == row["cost"]
    assert costs.count(min(costs, default=None)) == int(row["shortest_plans"])
    assert len(costs) == int(row["plans"])
    if engine == "search" and level.game != "squares":
        assert tileplan.count(level) == int(row["plans"])
        assert tileplan.count(level, shortest=True) == int(row["shortest_plans"])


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
