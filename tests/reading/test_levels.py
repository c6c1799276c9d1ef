"""Ordinary files read like the clean one, and wrong ones are refused with the place and the cause."""

import re

import pytest
from helpers import CLEAN, LARA, cli, task_of
from hypothesis import given
from hypothesis import strategies as st

import tileplan


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


SAVED_AS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "Windows-1252 with no-break spaces": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "CRLF twice converted": lambda text: text.replace("\n", "\r\r\n"),
    "Unicode line separators": lambda text: text.replace("\n", "\u2028"),
    "no final newline": str.rstrip,
    "DOS end of file": lambda text: text + "\x1a",
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "zero-width spaces": each_line(lambda line: "\u200b" + line),
    "in a Markdown fence": lambda text: f"```text\n{text}```\n",
    "upper case": str.upper,
    "lower case": str.lower,
    "blank lines": each_line(lambda line: f" \n{line}\n"),
    "trailing tabs": each_line(lambda line: line + "\t \t"),
    "indented": each_line(lambda line: "    " + line),
    "indented with a tab": each_line(lambda line: "\t" + line),
    "only the grid indented": each_line(lambda line: "  " * ("Caf" not in line and line != "6") + line),
    "no title": each_line(lambda line: line * ("Caf" not in line)),
}


def meaning(content):
    level = tileplan.loads(content)
    task = task_of(level)
    return level.game, task.budget, list(task.make_facts())


@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize("game", CLEAN)
def test_ordinary_files(game, way):
    assert meaning(SAVED_AS[way](CLEAN[game])) == meaning(CLEAN[game])
    assert meaning(CLEAN[game])[0] == game


@pytest.mark.parametrize(
    "title", ["Lunar", "Easy.", "Hello", "{x}", "[b]x[/b]", "Red:1,2", "###", "// x", "a.b c"]
)
@pytest.mark.parametrize("game", ["helltaker", "lunar"])
def test_titles_that_look_like_something_else(game, title):
    text = CLEAN[game].replace("Café d'été", title)
    assert (tileplan.loads(text).title, meaning(text)) == (title, meaning(CLEAN[game]))


def test_titles_and_budgets():
    assert tileplan.loads(CLEAN["helltaker"].encode("cp1252")).title == "Café d'été"
    assert tileplan.loads(CLEAN["squares"], name="dir/Nudge.txt").title == "Nudge"
    assert [(level.title, level.budget) for level in map(tileplan.loads, ["7\n9\nHD", "7\n9\nR.A"])] == [
        ("7", 9)
    ] * 2
    assert task_of(tileplan.loads("ABC\n...\n.R.")).rules.robots == "RABC"


@pytest.mark.parametrize("title", ["", "Two words\n", "Cards\n", "No. 1\n9\n"])
@pytest.mark.parametrize("gap", ["", " ", "  ", "\t"])
@pytest.mark.parametrize("empty", ".-")
def test_lunar_with_dashes_or_spaces(title, gap, empty):
    rows = [".....", ".p..y", "r..g.", ".....", "....o"]
    text = "\n".join(gap.join(row.replace(".", empty)) for row in rows)
    assert meaning(title + text) == meaning(title + "\n".join(rows))


@pytest.mark.parametrize("title", ["-----", "R - A", "a-b-c"])
def test_above_a_plain_lunar_board_dashes_and_spaces_are_a_title(title):
    assert tileplan.loads(f"{title}\nR..A.").title == title


@pytest.mark.parametrize("title", ["Draft", "Boss", "BOSS", "# Level 2", "Take 2", None])
def test_a_draft_without_a_budget(title):
    grid = "#######\n#H   D#\n#######"
    level = tileplan.loads(f"{title or ''}\n{grid}", budget=5)
    assert (level.title, level.budget, level.warnings) == (title or "level", 5, ())
    assert task_of(level).rules.floor == task_of(tileplan.loads(f"5\n{grid}")).rules.floor


def test_a_drafts_first_line_is_not_guessed_at():
    assert task_of(tileplan.loads("H B\n  D", budget=5)).rules.height == 2
    with pytest.raises(tileplan.LevelError, match="'MOB' could be the title or a row"):
        tileplan.loads("MOB\nH D", budget=5)


@pytest.mark.parametrize(
    ("grid", "warning"),
    [
        ("# # # #\n# H D #\n# # # #", "line 2: the cells look separated by spaces"),
        ("#####\n#H D#\n#####\n# todo", "line 5: '# todo' looks like a comment"),
        ("#####\n#h d#\n#####\n\n# to do", "line 6: '# to do' looks like a comment"),
        ("#####\n#H D#\n#####\nTODO", "line 5: 'TODO' looks like a comment"),
        ("H D\nold", "line 3: 'old' looks like a comment"),
        ("#OLD\n#####\n#H D#", "line 2: '#OLD' looks like a comment"),
        ("H D", None),
        ("#####\n#H  #\n# BBD", None),
        ("#####\n#h  #\n# bbd\n#####", None),
    ],
)
def test_a_grid_that_looks_mistaken(grid, warning):
    level = tileplan.loads(f"9\n{grid}")
    assert [each.startswith(f"level: {warning}") for each in level.warnings] == [True] * bool(warning)


def test_a_lunar_title_that_looks_like_a_row():
    assert tileplan.loads("..?.\nR*A.").warnings == (
        "level: line 1: '..?.' looks like a row, but is read as the title",
    )


def test_the_warning_is_printed_and_outlives_rules(write):
    path = write("9\n#####\n#H D#\n#####\n# todo")
    done = cli("solve", path, "--rules", write("", "none.lp"))
    assert (done.stdout, f"warning: {path}: line 5" in done.stderr) == ("r\n", True)


def lara_with(old, new):
    assert old in LARA
    return LARA.replace(old, new, 1)


REFUSED = [
    (b"", "empty"),
    (b" \n\t\n", "empty"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
    (b"\xff\xfeH\0D", "byte 5"),
    ("Dear Sir,\nhello there", "line 1: this is no level of a known game"),
    ("x" * 1_100_000, "limit of 1 MB"),
    ("Title\n#H D#", "line 2: expected the budget above the grid; add a line with it, or give --budget"),
    ("Title\n-1\n#H D#", "line 2: the budget '-1' must not be negative"),
    ("Title\n1.5\n#H D#", "line 2: the budget '1.5' must be a whole number"),
    ("Title\n100001\n#H D#", "line 2: the budget '100001' is over the limit"),
    ("Title\n" + "9" * 9000 + "\n#H D#", "over the limit"),
    ("Title\n3\n#  D#", "no hero"),
    ("Title\n3\n#H  #", "no demoness"),
    ("Title\n3\n#H D#\n\n#H  #", "line 5, column 2: a second hero"),
    ("Title\n3\n#H\tD#", "line 3, column 3: a tab"),
    ("Title\n3\n  #H D#\n\t#####", "line 4, column 1: a tab"),
    ("Title\n3\n#H D#\n#Z  #", "line 4, column 2: unknown sign 'Z'"),
    ("Title\n3\n#H D#\n#\u017f  #", "unknown sign"),
    ("Title\n3\nHD\n" + ("#" * 200 + "\n") * 200, "40,200 cells, over the limit"),
    ("Title 1\nR..\n.A\n...", "line 3: the board is not a rectangle"),
    ("R.\n.A.\n...\n...", "line 2: the board is not a rectangle"),
    ("Title 1\nR...\n.A..", "mark the port"),
    ("Title 1\nR.a\n.A.\n...", "line 3, column 2: a second robot A"),
    ("Title 1\nR**\n...", "a second port"),
    ("Title 1\nB..\n.A.\n...", "no red robot"),
    ("Title 1\nR..\n.?.\n...", "line 3, column 2: unknown sign"),
    ("12\nR..A.", "could be the title or the budget"),
    ("ABC\nR*.\n..D", "could be the title or a row"),
    ("Red:0,0 v\nBlue:1,1", "line 2: the goal for 'blue' has no square"),
    ("Red:0,0 v\nBlue:0,0 <\nRed:1,1", "line 2: two squares on one cell"),
    ("Red:0,0 v\nRED:1,0 <\nRed:1,1", "line 2: a second square"),
    ("Red:0,0 v\nRed:1,0\nRed:1,1", "line 3: a second goal"),
    ("Red:0,0 v\nRed:1,0\n>:1,1\n<:1,1", "line 4: a second arrow"),
    ("Red:0,0 x\nRed:1,0", "line 1: unknown direction 'x'"),
    ("Red:0,0 v\nRed 1 0", "line 2: expected a line like"),
    ("Red:0,0 v", "no goal"),
    ("Red:0,0 v\nRed:0,10001", "line 2: the coordinate '10001' is beyond the limit"),
    ("a:0,0 v\nb:1,0 v\na b:2,0 v\na:0,1", "line 3: a plan could not tell"),
    ('{\n"tiles": [', "line 2, column 11: not valid JSON"),
    (b'\n\n{"tiles": [', "line 3, column 12: not valid JSON"),
    ('{"a":' + "[" * 100_000, "nested deeper than the limit"),
    ('[{"tiles": []}]', "$: expected an object"),
    ("[[1, 0],\n [0, 1]]", "this is no level of a known game"),
    ('maps = {"a": [[1]]}', "this is no level of a known game"),
    ('{"grid": []}', "'tiles' is missing (read as Lara Croft GO, since it has JSON; --game names"),
    ("7\nP..\nWW.", "a second robot W (read as Lunar Lockout"),
    ("Ring\n#...#\n.R.A.\n#...#", "unknown sign '#'; Lunar Lockout has only"),
    ("Dots\n9\n######\n#H..D#\n######", "use # H D B M K L S T U O P Q or a space (read as Helltaker"),
    ("Mixed\nR..\n.-.\n..A", "line 3, column 2: unknown sign '-'"),
    ("Wide\nR . .\n . ? .\n. . A", "line 3, column 4: unknown sign '?'"),
    ("..?\nR.A\n...", "line 1, column 3: unknown sign '?'"),
    ("R.A\n\n" * 10_001, "10,001 boards, over the limit"),
    ("Title\n9 moves\n#H D#", "line 2: expected the budget, a whole number"),
    ('{"tiles": [' + "{}," * 40_000 + "{}]}", "40,001 tiles are over the limit"),
    (lara_with('"id": 2', '"id": 1'), "$.tiles[1].id: duplicate id 1"),
    (lara_with('"id": 2', '"id": "2"'), "$.tiles[1].id: expected a whole number"),
    (lara_with('"id": 1', '"id": true'), "$.tiles[0].id: expected a whole number"),
    (lara_with('"id": 2', '"id": 4294967297'), "beyond the limit"),
    (lara_with('"id": 2', '"id": 2, "id": 3'), "the key 'id' stands twice"),
    (lara_with('"right": 2', '"right": 9'), "$.tiles[0].right: there is no tile with the id 9"),
    (lara_with('"right": 2', '"rihgt": 2'), "'right' is missing, and 'rihgt' is not a known key"),
    (lara_with('"is_goal": true', '"is_goal": false'), "no tile is a goal"),
    (lara_with('"is_goal": true', '"is_goal": 1'), "expected true or false"),
    (lara_with("Snake", "Bear"), "$.traps[0].type: 'bear' is not one of"),
    (lara_with('["r", "l"]', "[]"), "at least one direction"),
    (lara_with('"guards": 4', '"guards": null'), "$.traps[1].guards"),
    (lara_with('"tiles": [5]', '"tiles": [4]'), "$.levers[0].tiles[0]: tile 4 is not a MovingTile"),
    (lara_with('"agent"', '"hero"'), "'agent' is missing"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refused(content, cause):
    with pytest.raises(tileplan.LevelError, match=f"^bad.txt: .*{re.escape(cause)}"):
        tileplan.loads(content, name="bad.txt")


def test_the_game_can_be_named():
    assert tileplan.loads("Full\nARB", game="lunar").game == "lunar"
    with pytest.raises(tileplan.LevelError, match="not valid JSON"):
        tileplan.loads(CLEAN["helltaker"], game="lara")


def assert_level_or_refusal(content, game):
    try:
        level = tileplan.loads(content, game=game)
    except tileplan.LevelError as error:
        assert re.sub("[\u200c\u200d]", "", str(error)).isprintable()
    else:
        task = task_of(level)
        assert all(action in task.rules.actions for action, _, _ in task.rules.successors(task.start))
        assert task.game.solver.make_lower_bound(task.rules, task.start)(task.start) >= 0
        assert task.game.display.make_scene(task.rules, task.start).sprites


@pytest.mark.parametrize("game", [None, *CLEAN])
@given(content=st.binary() | st.text() | st.text('HD#BRA.*:,0-1v>{}[]" \n\t'))
def test_arbitrary_bytes(game, content):
    assert_level_or_refusal(content, game)


SPLICES = st.binary(max_size=3) | st.sampled_from(
    [b"null", b"[]", b"{}", b"-", b"\n", b"1e9", b"3", b" ", b"#", b":"]
)


@pytest.mark.slow
@pytest.mark.parametrize("game", CLEAN)
@given(edits=st.lists(st.tuples(st.integers(0, 2000), st.integers(0, 4), SPLICES), min_size=1, max_size=3))
def test_mutated_bytes(game, edits):
    content = CLEAN[game].encode()
    for position, cut, splice in edits:
        position %= len(content) + 1
        content = content[:position] + splice + content[position + cut :]
    assert_level_or_refusal(content, game)
    assert_level_or_refusal(content, None)


def test_a_stray_joiner_is_spelled_out():
    with pytest.raises(tileplan.LevelError, match=r"unknown sign '\\u200d'"):
        tileplan.loads("Title\n5\n#H\u200d D#")
