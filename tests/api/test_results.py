"""Results behave as values, as conditions, and as pictures in a notebook."""

import pickle
from importlib.metadata import version
from xml.etree import ElementTree

import pytest
from helpers import CORRIDOR, GAMES, LEVELS, WALLED_OFF, cli

import tileplan

LEVEL = tileplan.loads(CORRIDOR)


def text_in(picture):
    root = ElementTree.fromstring(picture)
    assert root.tag.endswith("svg")
    return " ".join(root.itertext())


def test_a_verdict_is_true_only_if_valid():
    assert [bool(tileplan.check(LEVEL, plan)) for plan in ("rrr", "rr", "dd", "")] == [
        True,
        False,
        False,
        False,
    ]


def test_a_solution_is_true_only_if_solved():
    statuses = ["solved", "unsolvable", "limit", "error"]
    assert [status for status in statuses if tileplan.Solution("a", status)] == ["solved"]
    assert tileplan.solve(tileplan.loads("Won\n0\nHD"))


def test_a_solution_is_still_a_tuple_of_its_fields():
    solution = tileplan.solve(LEVEL)._replace(seconds=0)
    assert solution == ("level", "solved", 3, ("r",) * 3, "rrr", "helltaker", "Corridor", "asp", 0, None)
    assert repr(solution).startswith("Solution(level='level', status='solved', cost=3")
    assert tileplan.Solution(**solution._asdict()) == solution


@pytest.mark.parametrize("game", GAMES)
def test_pictures_are_those_of_the_show_command(game, tmp_path):
    level = tileplan.load(path := min(LEVELS.glob(f"{game}/*")))
    solution = pickle.loads(pickle.dumps(tileplan.solve(level)))
    for result, plan in ((level, []), (solution, [solution.text])):
        assert cli("show", path, *plan, "-o", tmp_path / "x.svg").returncode == 0
        assert result._repr_svg_() + "\n" == (tmp_path / "x.svg").read_text("utf-8")


def test_a_solution_is_drawn_from_where_it_begins():
    level = tileplan.loads(CORRIDOR, letters="hbgd")
    shown = text_in(tileplan.solve(level, after="d", budget=9)._repr_svg_())
    assert "Budget: 8." in shown
    assert "Plan (2 actions, cost 2): dd" in shown
    assert "not valid" not in shown


def test_without_a_fit_picture_a_notebook_shows_the_text():
    assert tileplan.solve(tileplan.loads(WALLED_OFF))._repr_svg_() is None
    vast = "A:0,0 >\nA:1,0\n" + "".join(f">:{n},{n}\n" for n in range(2, 9000, 3))
    assert tileplan.loads(vast)._repr_svg_() is None


def test_a_played_level_pickles_without_its_caches():
    level = tileplan.load(min(LEVELS.glob("squares/*")))
    fresh = pickle.dumps(level)
    assert tileplan.check(level, tileplan.solve(level))
    assert pickle.dumps(level) == fresh


def test_a_user_can_subclass_the_errors():
    class Located(tileplan.LevelError):
        def __init__(self, line):
            self.line = line
            super().__init__()
            self.file = "a.txt"

        def __str__(self):
            return f"{self.file}:{self.line}"

    class Missing(tileplan.UsageError, ImportError):
        pass

    assert str(Located(3)) == "a.txt:3"
    assert Missing("no solver", name="pysat").name == "pysat"


def test_the_version():
    assert cli("--version").stdout == f"tileplan {tileplan.__version__}\n"
    assert tileplan.__version__ == version("tileplan")


def test_released_names_stay():
    released = """Explanation InternalError Level LevelError LimitError Plan PlanError Progress Solution
        TileplanError UsageError Verdict check count emit explain first_mistake load loads plans solve
        solve_many"""
    assert set(released.split()) <= set(tileplan.__all__) <= set(dir(tileplan))
