"""What the studio asks of the library."""

import pytest
from helpers import CORRIDOR, ENDLESS, EXAMPLES, LARA, ROOT, WALLED_OFF
from own_games import LIGHTS

import tileplan
from tileplan.loading.options import DEFAULT_MAX_MEMORY, make_limits, make_load_options
from tileplan.studio.play import PlayerInput
from tileplan.studio.workbench import Workbench
from tileplan.workers import pool


@pytest.fixture(autouse=True)
def no_spare_workers(monkeypatch):
    """They would start in the background, and outlast the test."""
    monkeypatch.setattr(pool, "keep_ready", lambda *_: None)


def bench(game=None, rules=(), timeout=60):
    limits = make_limits(timeout, DEFAULT_MAX_MEMORY)
    return Workbench(make_load_options(game, rules, "udlr", "", False, limits), limits)


def opened(text, on=None, number=1):
    on = on or bench()
    return on.open_text("level.txt", text, number, next(iter(on.games)), None)


def findings(text, on=None):
    on = on or bench()
    return list(on.assess(opened(text, on).document, None))


def told(text, topic, on=None):
    return [(each.text, list(each.cells)) for each in findings(text, on) if each.topic == topic]


@pytest.mark.parametrize("path", [path for path in EXAMPLES if path.name.startswith(("2_", "02_"))])
def test_findings_are_those_of_explain(path):
    level, found = tileplan.load(path), findings(path.read_text())
    explained = tileplan.explain(level)
    assert (found[0].topic, found[0].cost) == ("solvable", explained.cost)
    assert tileplan.check(level, found[0].plan).cost == explained.cost
    [plans] = [each.text for each in found if each.topic == "plans"]
    assert plans.startswith(f"{explained.plans_by_cost[explained.cost]} shortest plan")
    assert tuple(each.text for each in found if each.topic == "idle") == explained.removable


@pytest.mark.parametrize(
    ("text", "piece"),
    [
        ("T\n5\nH  D\n###M", ("mob at row 2, column 4", [(3, 1)])),
        ("T\nR.G\n...\n.*.\n.YO\n...\nP..", ("robot O", [(2, 3)])),
        ("Red:0,0 >\nRed:1,0\n^:-4,7", ("arrow at -4,7", [(-4, 7)])),
        (
            "######\n#@$.*#\n######",
            ("box at row 2, column 5, with the goal at row 2, column 5", [(5, 2)] * 2),
        ),
    ],
)
def test_idle_pieces_have_their_cells(text, piece):
    assert told(text, "idle")[:1] == [piece]


def test_why_a_level_has_no_plan():
    locked = "T\n9\n#H L D#"
    assert told(locked, "unsolvable") == [("Unsolvable within the budget of 9.", [])]
    assert told(locked, "cost") == [("No budget would do.", [])]
    assert told(locked, "blocker") == [("lock at row 1, column 4", [(3, 0)])]
    assert told(locked, "reach") == [("The hero can get to 2 cells.", [(1, 0), (2, 0)])]
    assert [each.cost for each in findings(CORRIDOR.replace("5", "2")) if each.topic == "cost"] == [3]


def test_a_limit_is_no_verdict():
    found = []
    with pytest.raises(tileplan.LimitError, match=r"time ran out after 0\.5 s"):
        found.extend(bench(timeout=0.5).assess(opened(ENDLESS).document, None))
    assert found == []


def test_an_opened_text_stays_as_it_came():
    text = "// Mine\r\nRed:0,0 >  // fast\r\nRed:1,0\r\n"
    document = opened(text).document
    assert (document.game, document.text, document.title) == ("squares", text, "Mine")


@pytest.mark.parametrize(
    ("text", "game", "free"),
    [
        ("Draft\n9\n#####\n#H??#\n#####", "helltaker", 2),
        ("#####\n#H H#\n#####", "helltaker", 0),
        ("Draft\n..G\n.??\n...", "lunar", 2),
        ("Red:0,0 >\n?:1,0", "squares", 1),
        ("#####\n#@$?#\n#####", "sokoban", 1),
    ],
)
def test_an_unfinished_level_opens(text, game, free):
    document = opened(text).document
    assert (document.game, document.free_cells, document.drawing is None) == (game, free, False)


@pytest.mark.parametrize("text", ["", "Dear diary,\nnothing today.", '{"tiles": 3}'])
def test_what_is_no_level_is_refused(text):
    with pytest.raises(tileplan.LevelError, match=r"level\.txt: "):
        opened(text)


@pytest.mark.parametrize("text", [LARA, f"Long\n99\nH{' ' * 70}D", "A:0,0 >\nA:1,0\nB:900,900 ^"])
def test_what_cannot_be_painted_can_be_played(text):
    document = opened(text).document
    assert document.drawing is None
    assert bench().take_turn(document, PlayerInput(), None).panel.svg
    with pytest.raises(tileplan.UsageError, match="played, but not painted"):
        bench().easel(document)


def test_a_file_of_several_levels():
    second = opened(f"{CORRIDOR}\n{WALLED_OFF}\nThird\n3\nH D\n", number=2)
    assert (second.titles, second.document.text) == (["Corridor", "Walled off", "Third"], WALLED_OFF)


def test_a_name_is_never_a_path(write, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    path, _ = write(CORRIDOR), write(CORRIDOR, "example:nudge")
    assert bench().open_named("example:nudge", None).document.game == "squares"
    for name in (str(path), "level.txt", "-", "example:../level.txt"):
        with pytest.raises(tileplan.LevelError, match=r"no such collection|has no level"):
            bench().open_named(name, None)


def test_turns():
    document = opened(CORRIDOR).document

    def after(*turn):
        position = bench().take_turn(document, PlayerInput(*turn), None)
        return position.plan, position.made, position.news

    assert after("rrr", 1, "", "r") == ("rrr", 2, "Move 2, r: steps right.")
    assert after("rrr", 1, "", "l")[:2] == ("rl", 2)
    assert after("rrr", 1, "", "u") == ("rrr", 1, "Not possible: the hero cannot go up: there is a wall.")
    assert after("2 right, up", 9)[:2] == ("rr", 2)
    assert after("", 0, "", "", (4, 1))[:2] == ("r", 1)
    assert after("rlrl", 4, "", "hint")[2] == "No win is left since move 4. Undo 1 move."
    assert after("rr", 2, "", "best") == ("rrr", 3, "You won at cost 3!")


def test_a_click_plays_the_action_that_names_its_cell():
    lights = bench(LIGHTS)
    position = lights.take_turn(opened("***", lights).document, PlayerInput(cell=(2, 1)), None)
    assert (position.plan, position.is_won) == ("press(2,1)", True)


def test_the_studio_speaks_of_a_users_rules(write):
    on = bench(rules=[write("#program step(t).\n:- do(l, t), t \\ 2 = 0.  %! no second thoughts", "mine.lp")])
    position = on.take_turn(opened(CORRIDOR, on).document, PlayerInput("r", 1, "", "l"), None)
    assert position.news == "Not possible: no second thoughts."
    [(remark, _), *_] = told(CORRIDOR, "remark", on)
    assert remark.startswith("Using the asp engine, since") and "mine.lp, line 2" in remark


def test_changed_rules_count(write):
    no_left = write("#program step(t).\n:- do(l, t).", "no_left.lp")
    for on in (
        bench(rules=[no_left]),
        bench(write((ROOT / "encodings/helltaker.lp").read_text(), "my.lp"), [no_left]),
    ):
        assert opened("T\n5\nD  H", on).document.drawing
        assert told("T\n5\nD  H", "unsolvable", on)


@pytest.mark.parametrize(("game", "size"), [("helltaker", 6), ("lunar", 5), ("squares", 3), (LIGHTS, 2)])
def test_filling(game, size):
    on = bench(game)
    sketch = on.easel(on.easel(on.make_blank(*on.games)).resize(size, size)).freed()
    filled = on.filled(sketch, 2, 2, lambda _: None)
    assert (sketch.free_cells > 0, filled.free_cells) == (True, 0)
    assert tileplan.solve(tileplan.loads(filled.text, game=game)).cost == 2
