"""The library takes arguments in the forms that people have them, and refuses wrong ones by name."""

import inspect
from decimal import Decimal

import pytest
from helpers import CORRIDOR, LEVEL1, LEVELS, WALLED_OFF

import tileplan

LEVEL = tileplan.loads(CORRIDOR)
RIGHT = {"level": LEVEL, "levels": [LEVEL], "plan": "rrr", "moves": "r", "path": LEVEL1, "content": CORRIDOR}
# Refused last of all, since it has both a size and a sketch, so that no search starts.
WISH = {"game": "helltaker", "cost": 1, "size": (5, 5), "sketch": "#H?D#"}
FUNCTIONS = [value for name in tileplan.__all__ if inspect.isfunction(value := getattr(tileplan, name))]
ODD = [None, 7, -1.5, float("nan"), "?", b"?", [], [7], [[]], {"a": 1}, object(), len, 10**400]


def outcome(function, **changed):
    parameters = inspect.signature(function).parameters
    arguments = WISH if "cost" in parameters else {name: RIGHT[name] for name in parameters if name in RIGHT}
    result = function(**arguments | ({"engine": "search"} if "engine" in parameters else {}) | changed)
    return list(result) if inspect.isgenerator(result) else result


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_wrong_argument_gives_one_of_our_errors_and_is_not_called_our_fault(function):
    for name in inspect.signature(function).parameters:
        for value in ODD:
            try:
                result = outcome(function, **{name: value})
            except tileplan.TileplanError as error:
                errors = [error]
            else:
                errors = [solution.error for solution in result] if function is tileplan.solve_many else []
            assert not any(isinstance(error, tileplan.InternalError) for error in errors), (name, value)


@pytest.mark.parametrize(
    ("function", "changed", "message"),
    [
        (tileplan.solve, {"engine": "x"}, "unknown engine 'x'; choose from asp, "),
        (tileplan.solve, {"engine": ["asp"]}, "engine must be one of asp, .*, not list"),
        (tileplan.solve, {"budget": -1}, "budget"),
        (tileplan.solve, {"budget": 100_001}, "budget"),
        (tileplan.solve, {"timeout": 0}, "timeout must be more than 0"),
        (tileplan.solve, {"timeout": "5"}, "timeout must be a number of seconds, not str"),
        (tileplan.count, {"max_memory": None}, "ceiling must be a number of bytes"),
        (tileplan.count, {"progress": True}, "progress must be a function"),
        (tileplan.solve, {"level": "a.txt"}, "tileplan.load, not str"),
        (tileplan.check, {"plan": 5}, "a plan must be its text"),
        (tileplan.check, {"plan": b"rrr"}, "an action must be a string"),
        (tileplan.load, {"path": 0}, "a path must be"),
        (tileplan.loads, {"content": LEVEL1}, "content must be a string or bytes"),
        (tileplan.loads, {"game": "chess"}, "unknown game 'chess'"),
        (tileplan.emit, {"format": "xml"}, "unknown format 'xml'"),
        (tileplan.solve_many, {"levels": 5}, "levels must be"),
        (tileplan.solve_many, {"executor": 4}, "executor must be"),
    ],
)
def test_the_error_names_the_argument(function, changed, message):
    with pytest.raises(tileplan.UsageError, match=message):
        outcome(function, **changed)


def test_numbers_of_any_kind_are_limits():
    assert tileplan.solve(LEVEL, timeout=Decimal(60), max_memory=1e9).cost == 3
    assert tileplan.solve(LEVEL, timeout=float("inf"), max_memory=10**400).cost == 3


@pytest.mark.parametrize("letters", ["udlr", "hbgd"])
def test_a_plan_in_every_form(letters):
    level = tileplan.loads(CORRIDOR, letters=letters)
    solution, (plan,) = tileplan.solve(level), tileplan.plans(level, shortest=True)
    for form in (solution, plan, solution.plan, solution.text):
        assert tileplan.check(level, form).cost == 3
        assert tileplan.solve(level, after=form).cost == 0
        assert tileplan.first_mistake(level, form) is None
    assert tileplan.check(level, iter(plan.actions)).cost == 3


def test_no_plan_is_not_the_empty_plan():
    unsolved = tileplan.solve(tileplan.loads(WALLED_OFF))
    for missing in (unsolved, unsolved.plan):
        with pytest.raises(tileplan.PlanError, match="there is no plan"):
            tileplan.check(LEVEL, missing)
    with pytest.raises(tileplan.PlanError, match="status is unsolvable"):
        tileplan.solve(LEVEL, after=unsolved)


@pytest.mark.parametrize("nothing", [None, "", (), False])
def test_no_moves_made(nothing):
    assert tileplan.count(LEVEL, after=nothing) == 3


@pytest.mark.parametrize("one", [str(LEVEL1), LEVEL1, bytes(LEVEL1), tileplan.load(LEVEL1)], ids=type)
def test_solve_many_takes_one_level(one):
    assert [(found.level, found.cost) for found in tileplan.solve_many(one, engine="search")] == [
        (str(LEVEL1), 23)
    ]


def test_solve_many_takes_a_folder():
    found = [solution.level for solution in tileplan.solve_many(str(LEVELS / "lunar")) if solution]
    assert found == sorted(map(str, (LEVELS / "lunar").iterdir()))


def test_solve_many_goes_on_past_what_is_no_level():
    wrong, right = tileplan.solve_many([None, LEVEL])
    assert (wrong.status, type(wrong.error), right.cost) == ("error", tileplan.UsageError, 3)


def test_every_level_of_a_batch_gets_the_same_moves():
    assert [found.cost for found in tileplan.solve_many([LEVEL, LEVEL], after=iter("r"))] == [2, 2]
