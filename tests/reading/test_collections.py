"""A file with many levels gives just those levels, and a file with one is never cut."""

import csv
import re

import pytest
from helpers import CORRIDOR, cli, records, task_of
from own_games import RINK, SKATER

import tileplan

BOARDS = {
    "helltaker": ["5\n######\n#H  D#\n######", "9\n#####\n#H B \n#  D#\n#####", "7\nH  #\n#  D"],
    "draft": ["######\n#H  D#\n######", "#####\n#H B \n#  D#\n#####", "H  #\n#  D"],
    "lunar": [
        ".....\n.....\nx..a.\n.....\n.....",
        "..R..\n.....\n.....\n..A..\n.....",
        "BCDE.\nR.*A.\nFGHIJ",
    ],
    "dashes": ["-----\nr--g-\n-----", "- R -\n- - -\n- - -\n- A -\n- - -", "R.*A\n...."],
    "sokoban": ["#####\n#@$.#\n#####", "  ####\n###  #\n#@$ .#\n######", "#######\n#.$ @ #\n#######"],
}
# How a file sets its levels apart, and the title that the second then has.
STYLES = {
    "blank lines": ("{board}\n\n", "set:2"),
    "more blank lines": ("\n\n{board}\n\n\n", "set:2"),
    "lines of spaces": ("{board}\n  \n", "set:2"),
    "rulers": ("{board}\n\n----------\n\n", "set:2"),
    "titles": ("Level {number}\n{board}\n\n", "Level 2"),
    "titles and no blank lines": ("Level {number}\n{board}\n", "Level 2"),
    "words and no blank lines": ("{word}\n{board}\n", "second"),
    "titles apart": ("{word}\n\n{board}\n\n", "second"),
    "comments": ("; {number}\n'Quoted'\n\n{board}\n\n", None),
    "titles below": ("{board}\nTitle: {word}\nAuthor: Nobody\n\n", "second"),
}
WORDS = ["first", "second", "third"]


def joined(boards, style):
    return "".join(
        style.format(board=board, number=number, word=WORDS[number - 1])
        for number, board in enumerate(boards, 1)
    )


def meaning(level):
    task = task_of(level)
    return level.game, task.budget, list(task.make_facts())


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("kind", BOARDS)
def test_each_level_is_what_it_would_be_alone(write, kind, style):
    budget = 9 if kind == "draft" else None
    path = write(joined(BOARDS[kind], STYLES[style][0]), "set.txt")
    levels = tileplan.load_all(path, budget=budget)
    assert list(map(meaning, levels)) == [
        meaning(tileplan.loads(board, budget=budget)) for board in BOARDS[kind]
    ]
    assert [level.source for level in levels] == [f"{path}:{number}" for number in (1, 2, 3)]
    assert levels[1].title == (STYLES[style][1] or "2")


@pytest.mark.parametrize("style", ["blank lines", "titles", "titles and no blank lines"])
@pytest.mark.parametrize("kind", ["helltaker", "lunar"])
def test_twice_converted_line_ends(write, kind, style):
    text = joined(BOARDS[kind][:2], STYLES[style][0])
    assert list(map(meaning, tileplan.load_all(write(text.replace("\n", "\r\r\n"))))) == [
        meaning(tileplan.loads(board)) for board in BOARDS[kind][:2]
    ]


@pytest.mark.parametrize("style", ["blank lines", "titles", "titles and no blank lines"])
@pytest.mark.parametrize("bad", [0, 1, 2])
@pytest.mark.parametrize("kind", ["helltaker", "lunar", "sokoban"])
def test_a_bad_board_keeps_its_place_and_its_line(write, kind, bad, style):
    boards = list(BOARDS[kind])
    boards[bad] = re.sub("[H@]|(?<=[xR].).", "?", boards[bad])
    text = joined(boards, STYLES[style][0])
    levels = tileplan.load_all(path := write(text))
    assert [level.error is None for level in levels] == [number != bad for number in range(3)]
    line = text[: text.index("?")].count("\n") + 1
    with pytest.raises(
        tileplan.LevelError, match=f"^{re.escape(str(path))}:{bad + 1}: line {line}, .* sign '\\?'"
    ):
        tileplan.solve(levels[bad])


def test_boards_that_are_numbered(write):
    levels = tileplan.load_all(write("My cards\n\n" + joined(BOARDS["lunar"], "{number}\n{board}\n\n")))
    assert [(level.title, level.budget) for level in levels[1:]] == [("2", None), ("3", None)]
    levels = tileplan.load_all(write(joined(BOARDS["lunar"], "{word}\n{number}\n{board}\n\n")))
    assert [(level.title, level.budget) for level in levels] == list(zip(WORDS, (1, 2, 3), strict=True))


def test_titles_that_are_made_of_signs(write):
    levels = tileplan.load_all(write("hut\n3\nH D\nboss\n4\nH  D\n\nMOB\n5\nH   D"))
    assert [(level.title, task_of(level).rules.height) for level in levels] == [
        ("hut", 1),
        ("boss", 1),
        ("MOB", 1),
    ]


def test_a_blank_line_inside_a_level_of_a_collection(write):
    levels = tileplan.load_all(write(f"Gap\n9\n####\n#H #\n\n# D#\n####\n\n{CORRIDOR}"))
    assert [tileplan.solve(level).cost for level in levels] == [1, 3]


@pytest.mark.parametrize(
    "text", ["R..A*\n.....\n\nX..B.\n.....", "9\n#H D#\n#####\n\n#  D#\n#####", "@$.\n \n.$ "]
)
def test_what_reads_as_one_level_is_never_cut(write, text):
    [level] = tileplan.load_all(write(text))
    assert meaning(level) == meaning(tileplan.loads(text))


@pytest.mark.parametrize(
    "text",
    ["Puzzle\n\nR..Y.\n\n.P?..\n\n.....", "9\n#H D#\n#####\n; why\n#  D#\n#####", "# todo\nTitle\n9\n#H D#"],
)
def test_one_level_with_a_slip_is_no_collection(write, text):
    with pytest.raises(tileplan.LevelError, match=r"level\.txt: line"):
        tileplan.load_all(write(text))


def test_a_game_of_ones_own(write):
    game, path = write(SKATER, "skater.lp"), write(f"Rink\n{RINK}\nS.X\n\nNobody\n..X\n")
    found = [(each.title, each.status) for each in tileplan.solve_many(path, game=game)]
    assert found == [("Rink", "solved"), ("level:2", "solved"), (None, "error")]
    assert tileplan.solve(tileplan.load(f"{path}:2", game=game)).text == "r"


def test_under_rules_and_a_copy_of_the_encoding(write):
    path = write(joined(BOARDS["helltaker"][:2], STYLES["titles"][0]))
    copy = write(cli("encoding", "helltaker").stdout, "copy.lp")
    for keywords in ({"game": copy}, {"rules": [write("", "none.lp")]}):
        assert [each.cost for each in tileplan.solve_many([path], **keywords)] == [2, 2]


def test_the_commands(write):
    text = joined([BOARDS["lunar"][0], "R.?\n...\n...", BOARDS["lunar"][1]], STYLES["titles"][0])
    path = write(text)
    done = cli("solve", path, "--jobs", 2)
    assert (done.returncode, done.stdout) == (2, f"{path}:1\tXr\n{path}:2\terror\n{path}:3\tRd\n")
    assert records(cli("count", f"{path}:3", "--json")) == [
        {"level": f"{path}:3", "status": "solved", "count": 1}
    ]
    assert cli("solve", "-:3", stdin=text.encode()).stdout == "Rd\n"
    assert (
        cli("levels", path).stdout == f"{path}:1\tlunar\tLevel 1\n{path}:2\terror\n{path}:3\tlunar\tLevel 3\n"
    )
    done = cli("show", path)
    assert (done.returncode, f"3 levels, and one is needed; pick it, from {path}:1 to" in done.stderr) == (
        2,
        True,
    )
    assert "will not overwrite" in cli("emit", f"{path}:1", "-o", path).stderr


def test_numbers(write):
    path = write(CORRIDOR)
    assert tileplan.load(f"{path}:1").title == "Corridor"
    for number in (0, 2):
        with pytest.raises(tileplan.LevelError, match=f"no level {number}: the file holds 1 level"):
            tileplan.load(f"{path}:{number}")
    assert tileplan.load(write("Colon\n1\nH D", "level.txt:1")).title == "Colon"


def test_a_folder_takes_collections_but_no_page_that_quotes_levels(write, tmp_path):
    for name in ("set", "README.md"):
        write(f"{CORRIDOR}\n{CORRIDOR}", name)
    assert [level.source for level in tileplan.load_all(tmp_path)] == [f"{tmp_path}/set:{n}" for n in (1, 2)]


def test_the_published_cards(shared):
    with (shared / "collections" / "expected.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["file"] == "lunar_lockout.txt"]
    levels = tileplan.load_all(shared / "collections" / "lunar_lockout.txt")
    assert [(tileplan.solve(level).cost, tileplan.count(level)) for level in levels] == [
        (int(row["cost"]), int(row["shortest_plans"])) for row in rows
    ]


SQUARES = ["// One\nRed:0,0 >\n\nRed:1,0", "Blue:3,0 v\nBlue:3,2 // far", "// Three\nRed:0,0 >"]


@pytest.mark.parametrize("style", ["{board}\n-----\n", "\n===\n\n{board}\n"])
def test_separators_split_a_file_of_squares(write, style):
    first, second, third = tileplan.load_all(write(joined(SQUARES, style), "set.txt"))
    assert [meaning(first), meaning(second)] == [meaning(tileplan.loads(board)) for board in SQUARES[:2]]
    assert [level.title for level in (first, second, third)] == ["One", "set:2", "Three"]
    assert "the level has no goal" in str(third.error)


def test_without_a_separator_a_file_of_squares_is_one_level(write):
    [level] = tileplan.load_all(write("\n\n".join(SQUARES[:2])))
    assert tileplan.solve(level).cost == 3


@pytest.mark.parametrize("kind", ["helltaker", "lunar"])
@pytest.mark.parametrize(
    "style", ["; A set\n\nMine\n{board}\n", "Mine\n{board}\nAuthor: me\n", "Title: Mine\n% note\n{board}\n"]
)
def test_a_single_level_may_have_marked_comments(write, kind, style):
    path = write(joined(BOARDS[kind][:1], style))
    for level in (tileplan.load(path), tileplan.load(f"{path}:1"), *tileplan.load_all(path)):
        assert (meaning(level), level.title) == (meaning(tileplan.loads(BOARDS[kind][0])), "Mine")


@pytest.mark.parametrize(
    "text", ["; c\nT\n5\nH  D\nwhat now", "; c\nT\n5\nH D\n; c\n###", "; c\nT\nR.?\n...\n..A"]
)
def test_a_comment_does_not_excuse_a_line_that_may_be_a_row(text):
    with pytest.raises(tileplan.LevelError):
        tileplan.loads(text)


def test_comments_and_dashes_do_not_make_a_level_a_file_of_squares(write):
    [level] = tileplan.load_all(write("// a\n// b\n// c\n// d\n-----\n#@$.#\n"))
    assert level.game == "sokoban"


def test_a_comment_does_not_turn_a_single_budget_into_a_number():
    assert tileplan.loads("Mine\n1\nR..A.\n; a note\n").budget == 1


def test_a_sketch_keeps_its_place(write):
    levels = tileplan.load_all(write("A\n???\n???\n???\n\nB\n...\nR.A\n...\n"))
    assert [(level.title, bool(level.error)) for level in levels] == [("A", True), ("B", False)]
