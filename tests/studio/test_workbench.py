"""The workbench opens, edits, analyses, plays and fills the studio's documents."""

import json
from operator import methodcaller

import pytest
from helpers import CORRIDOR, ENDLESS, EXAMPLES, LARA, ROOT, WALLED_OFF
from own_games import BRIDGE, FORTY_ITEMS, LIGHTS, TAKE_ALL_ON_A_GRID

import tileplan
from tileplan.loading.options import DEFAULT_MAX_MEMORY, make_limits, make_load_options
from tileplan.studio.fields import parse_request
from tileplan.studio.play import PlayerInput
from tileplan.studio.workbench import Workbench
from tileplan.workers import pool


@pytest.fixture(autouse=True)
def no_spare_workers(monkeypatch):
    """Start no spare workers, since they would start in the background and outlast the test."""
    monkeypatch.setattr(pool, "start_spare_workers", lambda *_: None)


def make_workbench(game=None, rules=(), timeout=60):
    limits = make_limits(timeout, DEFAULT_MAX_MEMORY)
    return Workbench(make_load_options(game, rules, "udlr", "", False, limits), limits)


def open_pack(text, workbench=None):
    workbench = workbench or make_workbench()
    return workbench.open_text("level.txt", text, workbench.default_game, False, None)


def open_text(text, workbench=None):
    [document] = open_pack(text, workbench).levels
    return document


def edit(workbench, document, method, *arguments):
    """Return the document after an edit, having passed it through JSON as the page does."""
    view = workbench.edit(document, methodcaller(method, *arguments), None)
    return parse_request(json.dumps(view).encode()).get_document()


def assess(text, workbench=None):
    workbench = workbench or make_workbench()
    return list(workbench.assess(open_text(text, workbench), None))


def list_findings(text, topic, workbench=None):
    """Return the text and the cells of each finding on one topic."""
    return [(each.text, list(each.cells)) for each in assess(text, workbench) if each.topic == topic]


@pytest.mark.parametrize("path", [path for path in EXAMPLES if path.name.startswith(("2_", "02_"))])
def test_findings_are_those_of_explain(path):
    level, found = tileplan.load(path), assess(path.read_text())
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
    assert list_findings(text, "idle")[:1] == [piece]


def test_why_a_level_has_no_plan():
    locked = "T\n9\n#H L D#"
    assert list_findings(locked, "unsolvable") == [("Unsolvable within the budget of 9.", [])]
    assert list_findings(locked, "cost") == [("No budget would do.", [])]
    assert list_findings(locked, "blocker") == [("lock at row 1, column 4: cost 3 without it", [(3, 0)])]
    assert list_findings(locked, "reach") == [("The hero can get to 2 cells.", [(1, 0), (2, 0)])]
    assert [each.cost for each in assess(CORRIDOR.replace("5", "2")) if each.topic == "cost"] == [3]


@pytest.mark.slow
def test_a_limit_after_a_mere_remark_still_says_what_was_proven(write):
    rules = write("#program step(t).  { hum(t) }.", "choice.lp")
    workbench, found = make_workbench(rules=[rules], timeout=2), []
    with pytest.raises(
        tileplan.LimitError, match=r"time ran out after 2 s; (no plan of cost|nothing proven)"
    ):
        found.extend(workbench.assess(open_text(ENDLESS, workbench), None))
    assert [finding.topic for finding in found] == ["remark"]


def test_a_limit_gives_no_finding():
    found = []
    with pytest.raises(tileplan.LimitError, match=r"time ran out after 0\.5 s"):
        found.extend(make_workbench(timeout=0.5).assess(open_text(ENDLESS), None))
    assert found == []


def test_an_opened_text_is_not_rewritten():
    text = "// Mine\r\nRed:0,0 >  // fast\r\nRed:1,0\r\n"
    document = open_text(text)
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
    document = open_text(text)
    assert (document.game, make_workbench().edit(document, None, None)["free_cells"]) == (game, free)


@pytest.mark.parametrize("text", ["", "Dear diary,\nnothing today.", '{"tiles": 3}'])
def test_what_is_no_level_is_refused(text):
    with pytest.raises(tileplan.LevelError, match=r"level\.txt: "):
        open_text(text)


@pytest.mark.parametrize("text", [LARA, f"Long\n99\nH{' ' * 70}D", "A:0,0 >\nA:1,0\nB:900,900 ^"])
def test_what_cannot_be_painted_can_be_played(text):
    document = open_text(text)
    assert "panel" not in make_workbench().edit(document, None, None)
    assert make_workbench().apply_input(document, PlayerInput(), None).panel.svg
    with pytest.raises(tileplan.UsageError, match="played, but not painted"):
        edit(make_workbench(), document, "mark_floor_free")


def test_a_file_of_several_levels():
    levels = open_pack(f"{CORRIDOR}\n{WALLED_OFF}\nThird\n3\nH D\n").levels
    assert ([each.title for each in levels], levels[1].text) == (
        ["Corridor", "Walled off", "Third"],
        WALLED_OFF,
    )


def test_a_level_of_facts_is_refused_with_its_true_cause():
    facts = BRIDGE.with_name("four.lp").read_text()
    for game, name in ((BRIDGE, "four.lp"), (BRIDGE, ""), (LIGHTS, "four.lp"), (None, "four.lp")):
        workbench = make_workbench(game)
        with pytest.raises(tileplan.LevelError, match="this is ASP, and the studio takes no ASP"):
            workbench.open_text(name, facts, workbench.default_game, False, None)


def test_a_name_is_never_a_path(write, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    path, _ = write(CORRIDOR), write(CORRIDOR, "example:nudge")
    assert make_workbench().open_named("example:nudge", None).pack.levels[0].game == "squares"
    for name in (str(path), "level.txt", "-", "example:../level.txt"):
        with pytest.raises(tileplan.LevelError, match=r"no such collection|has no level"):
            make_workbench().open_named(name, None)


def test_keys_and_clicks_move_through_the_list_of_moves():
    document = open_text(CORRIDOR)

    def after(*player_input):
        position = make_workbench().apply_input(document, PlayerInput(*player_input), None)
        return position.plan, position.moves_made, position.message

    assert after("rrr", 1, "", "r") == ("rrr", 2, "Move 2, r: steps right.")
    assert after("rrr", 1, "", "l")[:2] == ("rl", 2)
    assert after("rrr", 1, "", "u") == ("rrr", 1, "Not possible: the hero cannot go up: there is a wall.")
    assert after("2 right", 9)[:2] == ("rr", 2)
    assert after("2 right, up, right", 9)[:2] == ("2 right, up, right", 2)
    assert after("rrur", 9, "", "r")[:2] == ("rrr", 3)
    assert after("rxr", 9)[:2] == ("rxr", 0)
    assert after("", 0, "", "", (4, 1))[:2] == ("r", 1)
    assert after("rlrl", 4, "", "hint")[2] == "No win is left since move 4. Undo 1 move."
    assert after("rr", 2, "", "best") == ("rrr", 3, "You won at cost 3!")


def test_a_click_plays_the_action_that_names_its_cell():
    lights = make_workbench(LIGHTS)
    position = lights.apply_input(open_text("***", lights), PlayerInput(cell=(2, 1)), None)
    assert (position.plan, position.is_won) == ("press(2,1)", True)


def test_messages_and_findings_mention_a_users_rules(write):
    rules = write("#program step(t).\n:- do(l, t), t \\ 2 = 0.  %! no second thoughts", "mine.lp")
    workbench = make_workbench(rules=[rules])
    document = open_text(CORRIDOR, workbench)
    position = workbench.apply_input(document, PlayerInput("r", 1, "", "l"), None)
    assert position.message == "Not possible: no second thoughts."
    [(remark, _), *_] = list_findings(CORRIDOR, "remark", workbench)
    assert remark.startswith("Using the asp engine, since") and "mine.lp, line 2" in remark


def test_a_users_rules_change_the_findings(write):
    no_left = write("#program step(t).\n:- do(l, t).", "no_left.lp")
    for workbench in (
        make_workbench(rules=[no_left]),
        make_workbench(write((ROOT / "encodings/helltaker.lp").read_text(), "my.lp"), [no_left]),
    ):
        assert workbench.edit(open_text("T\n5\nD  H", workbench), None, None)["panel"]
        assert list_findings("T\n5\nD  H", "unsolvable", workbench)


@pytest.mark.parametrize(("game", "size"), [("helltaker", 6), ("lunar", 5), ("squares", 3), (LIGHTS, 2)])
def test_the_generator_fills_a_sketch(game, size):
    workbench = make_workbench(game)
    [blank] = workbench.make_blank(*workbench.games).levels
    sketch = workbench.set_budget(
        edit(workbench, edit(workbench, blank, "resize", size, size), "rename", "Mine"), 9
    )
    sketch = edit(workbench, sketch, "mark_floor_free")
    view = workbench.fill_sketch(sketch, 2, 2, lambda _: None)
    filled = view["document"]
    assert ("?" in sketch.text, view["free_cells"], filled["budget"]) == (True, 0, 9)
    level = tileplan.loads(filled["text"], game=game)
    assert (tileplan.solve(level).cost, level.budget) == (2, 9 if game in ("helltaker", "lunar") else None)
    assert filled["text"].splitlines()[0].endswith("Mine")


def test_rules_are_read_again_but_only_for_the_version_that_the_page_knows(write):
    rules = write("", "mine.lp")
    workbench = make_workbench("helltaker", [rules])
    document, old = open_text(CORRIDOR, workbench), workbench.first_rules_version
    assert next(workbench.assess(document, None, old)).topic == "solvable"
    rules.write_text("#program step(t).\n:- do(r, t).")
    assert next(workbench.assess(document, None)).topic == "unsolvable"
    with pytest.raises(tileplan.UsageError, match="the rules have changed"):
        next(workbench.assess(document, None, old))


@pytest.mark.parametrize("fault", ["oops(", "bad(X, t) :- do(r, t)."])
def test_a_mistake_quotes_the_line_of_the_file_that_has_it(write, fault):
    sound, faulty = (write("#program step(t).\n:- do(l, t).\n", name) for name in ("one.lp", "two.lp"))
    workbench = make_workbench("helltaker", [sound, faulty])
    document = open_text(CORRIDOR, workbench)
    faulty.write_text(f"#program step(t).\n{fault}\n")
    with pytest.raises(tileplan.UsageError, match=r"two\.lp, line 2") as raised:
        next(workbench.assess(document, None))
    assert raised.value.__notes__ == [fault]


@pytest.mark.parametrize("fault", ["oops(", "n(0). n(X+1) :- n(X)."])
def test_painting_goes_on_while_the_rules_are_faulty(write, fault):
    game = write(LIGHTS.read_text(), "lights.lp")
    workbench = make_workbench(game, timeout=2)
    [blank] = workbench.make_blank("lights").levels
    game.write_text(f"{fault}\n{LIGHTS.read_text()}")
    assert "*" in edit(workbench, blank, "paint", [(1, 1)], ("lamp", "light")).text


def test_walls_and_strategies_are_findings():
    assert list_findings("T\n9\n#H#D#", "walls") == [("wall at row 1, column 3: cost 1 without it", [(2, 0)])]
    offered = [each for each in assess("T\n3\nH  \nK  \n  D") if each.topic == "strategy"]
    assert [(each.text, each.plan) for each in offered] == [
        ("Strategy 1, cost 3", "ddr"),
        ("Strategy 2, cost 3: does not take the key", "rdd"),
    ]


def test_a_limit_still_gives_the_best_plan(write, time_out_once_a_plan_is_found):
    game, found = write(TAKE_ALL_ON_A_GRID, "take.lp"), []
    workbench = make_workbench(game)
    with pytest.raises(tileplan.LimitError, match="time ran out"):
        found.extend(workbench.assess(open_text(FORTY_ITEMS, workbench), None))
    assert (found[-1].topic, found[-1].cost) == ("found", None)
    assert "which may not be the shortest" in found[-1].text
    assert tileplan.check(tileplan.loads(FORTY_ITEMS, game=game), found[-1].plan)
