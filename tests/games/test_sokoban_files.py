"""Sokoban's collections and solutions are read as Sokoban programs save them."""

import os
import re
from random import Random

import pytest
from helpers import cli, records, task_of
from random_levels import SEEDS
from sokoban import random_board
from sokoban_files import BOARD_SPELLINGS, TITLE_STYLES, make_puzzles, write_slc, write_sok

import tileplan
from tileplan.games.sokoban.run_length import TooLong, expand_runs
from tileplan.loading.level import get_context
from tileplan.model.options import LoadOptions
from tileplan.reading.files import read_encoding
from tileplan.studio.document import load_document
from tileplan.studio.editor import DocumentEditor
from tileplan.studio.pack import get_cached_palette, read_pack
from tileplan.studio.read_back import mend_pack

NOOK = "#####\n#.$@#\n#####\n"
ROOM = "######\n#@$ .#\n#    #\n######\n"
LONG_HALL = f"{'#' * 16}\n#@${' ' * 11}.#\n{'#' * 16}\n"
OPTIONS = LoadOptions(has_budget=True)


def list_things(level):
    return sorted(fact for fact in task_of(level).make_facts() if not re.match(r"size|on\(floor", fact))


def assert_same_levels(levels, puzzles, text):
    assert [level.title for level in levels] == [puzzle.title for puzzle in puzzles], text
    expected = [list_things(tileplan.loads("\n".join(puzzle.rows))) for puzzle in puzzles]
    assert list(map(list_things, levels)) == expected, text


def assert_studio_opens(text, puzzles):
    pack = read_pack(OPTIONS, "set", text, "helltaker", is_typed=False)
    assert [level.title for level in pack.levels] == [puzzle.title for puzzle in puzzles], text
    assert mend_pack(OPTIONS, pack) == (pack, ""), text
    for document, puzzle in zip(pack.levels, puzzles, strict=True):
        assert list_things(load_document(OPTIONS, document)) == list_things(
            tileplan.loads("\n".join(puzzle.rows))
        )
        assert DocumentEditor(get_cached_palette(OPTIONS, "sokoban"), document).drawing
    return pack


@pytest.mark.parametrize("style", TITLE_STYLES)
@pytest.mark.parametrize("spelling", BOARD_SPELLINGS)
def test_random_collections_in_every_spelling(write, spelling, style):
    for seed in SEEDS[::30]:
        random = Random(f"{spelling} {style} {seed}")
        puzzles = make_puzzles(random, random.randint(1, 4))
        text = write_sok(random, puzzles, spelling, style)
        levels = tileplan.load_all(
            write(text.encode(random.choice(["utf-8", "cp1252", "utf-16"])), "set.sok")
        )
        assert_same_levels(levels, puzzles, text)
        for level, puzzle in zip(levels, puzzles, strict=True):
            assert "".join(get_context(level).parse_plan(text)) == puzzle.plan.lower(), text
        assert assert_studio_opens(text, puzzles).text == text


@pytest.mark.parametrize("encoding", ["UTF-8", "ISO-8859-1", "UTF-16", "cp850"])
@pytest.mark.parametrize("spelling", BOARD_SPELLINGS)
def test_random_collections_as_xml(write, spelling, encoding):
    random = Random(spelling + encoding)
    puzzles = make_puzzles(random, random.randint(1, 4))
    puzzles[0] = puzzles[0]._replace(title="Ça & là")
    data = write_slc(puzzles, spelling, encoding)
    assert_same_levels(tileplan.load_all(write(data, "set.slc")), puzzles, data)
    pack = assert_studio_opens(data.decode(encoding), puzzles)
    assert "Collection: Mine\n" in pack.text and "Copyright: Ann\n" in pack.text


@pytest.mark.parametrize(
    ("text", "expanded"),
    [
        ("2(3(#-)#)", "#-#-#-##-#-#-#"),
        ("12r(ud)", "r" * 12 + "ud"),
        ("#1", None),
        ("2(r", None),
        ("r)", None),
        ("0r", None),
    ],
)
def test_run_lengths(text, expanded):
    assert expand_runs(text, 20) == expanded


def test_run_lengths_cannot_fill_the_memory():
    with pytest.raises(TooLong):
        expand_runs("999(" * 9 + "#" + ")" * 9, 1000)
    with pytest.raises(tileplan.LevelError, match="limit of 40,000"):
        tileplan.loads("5#|#@$.#|999(999(999#))")
    with pytest.raises(tileplan.LevelError, match="more cells than the limit"):
        tileplan.loads(NOOK + "\n30000#\n" * 1000)


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        (f";My set\n;\n;one\n{NOOK}\n;two\n{ROOM}", ["one", "two"]),
        (f";My set\n;one\n{NOOK}\n;two\n{ROOM}", ["one", "two"]),
        (f"; My set\n; 1\n'Name'\n\n{NOOK}\n; 2\n\n{ROOM}", ["1", "2"]),
        (f"Title: My set\n\n{NOOK}\n{ROOM}", ["set:1", "set:2"]),
        (f"Title: My set\n\n{NOOK}Title: one\n\n{ROOM}", ["one", "set:2"]),
        (f"Title: My set\n{NOOK}Title: one\n{ROOM}Title: two\n", ["one", "two"]),
        (f"Title: one\n\n{NOOK}\nTitle: two\n\n{ROOM}", ["one", "two"]),
        (f"Title: one\n{NOOK}Title: two\n{ROOM}", ["one", "two"]),
        (f"; My set\n\n{NOOK}; one\n\n{ROOM}; two\n", ["one", "two"]),
        (f"one\n\n{NOOK}two\n\n{ROOM}", ["one", "two"]),
        (f"{NOOK}Author: Ann\n\n{ROOM}Author: Bo\n", ["set:1", "set:2"]),
        (f"{NOOK}\nL\n\n{ROOM}\nRR\n", ["set:1", "set:2"]),
        (f"{NOOK}\n; 2\n{ROOM}\nThe end\n", ["set:1", "2"]),
        (f"My set\n\n{NOOK}\n; 1\n\n{ROOM}\n; 2\n", ["1", "2"]),
        (f"{NOOK}; 1\n\nSolution\nL\n\n{ROOM}; 2\n\nSolution\nRR\n", ["1", "2"]),
        (f"one\n{NOOK}Author: Ann\nMy first.\ntwo\n{ROOM}", ["one", "two"]),
        (f"one\n\n{NOOK}\nIt is my first.\nIt is easy.\n\n{ROOM}", ["one", "set:2"]),
        (f"#1\n{NOOK}#2\n{ROOM}", ["#1", "#2"]),
        (f"# One #\n{NOOK}\n## Two\n{ROOM}", ["# One #", "## Two"]),
        (f"; 7 'Duh'\n{NOOK}; Title: Oh\n{ROOM}", ["7 'Duh'", "Oh"]),
        (f"Maze: 1\nSize X: 5\n\n{NOOK}\nMaze: 2\nSize X: 6\n\n{ROOM}", ["Maze: 1", "Maze: 2"]),
        ((NOOK + "\n" + ROOM).replace("\n", "\r\r\n"), ["set:1", "set:2"]),
    ],
)
def test_titles(write, text, titles):
    levels = tileplan.load_all(write(text, "set.sok"))
    assert [(level.title, level.error, level.warnings) for level in levels] == [
        (each, None, ()) for each in titles
    ]


@pytest.mark.parametrize(
    ("line", "board", "title", "reading"),
    [
        ("$$$", ROOM, "$$$", "the title"),
        ("2B", ROOM, "2B", "the title"),
        ("***", ROOM, "level", "a row"),
        ("4#", ROOM, "level", "a row"),
        ("$$$", "#@$ .#", "$$$", None),
        ("6#", ROOM.partition("\n")[2], "level", None),
        ("  ##", ROOM, "level", None),
    ],
)
def test_a_line_that_could_be_a_title_or_a_row(line, board, title, reading):
    level = tileplan.loads(f"{line}\n{board}")
    assert (level.title, tileplan.solve(level).text) == (title, "RR")
    assert [f"could be a title or a row, and is read as {reading}" in each for each in level.warnings] == [
        True
    ] * bool(reading)


@pytest.mark.parametrize(
    ("text", "plan", "warning"),
    [
        (". ######\n@ #@$ .# $\n  ######", "RR", None),
        ("######  by me\n#@$ .#\n######", "RR", None),
        (" ****\n*@$ .*\n ****", "RR", None),
        ("########\n#@$ .#$#\n########", "RR", "walled off"),
        ("#########\n#@$ .#$.#\n#########", None, None),
        ("######\n#@$  # .\n######", None, None),
        ("###\n#@# $.\n###", None, None),
        ("######\n#@$ .#\n #####\n".replace("#@", " @"), "RR", "do not enclose"),
    ],
)
def test_decoration(text, plan, warning):
    level = tileplan.loads(text)
    assert tileplan.solve(level).text == plan
    assert [warning in each for each in level.warnings] == [True] * bool(warning)


def test_a_users_rules_may_reach_what_lies_outside(write):
    rules = [write("", "none.lp")]
    level = tileplan.loads("######\n#@$ .# $.\n######", rules=rules)
    assert (tileplan.solve(level).text, "outside the walls count" in level.warnings[0]) == (None, True)
    assert tileplan.solve(tileplan.loads("######\n#@$ .# $\n######", rules=rules)).text == "RR"


def test_a_sign_that_a_user_adds_keeps_its_meaning(write):
    rules = [write('sign(("b"; "2"), wall).', "walls.lp")]
    assert list_things(tileplan.loads(ROOM.replace("######", "#2#b##"), rules=rules)) == list_things(
        tileplan.loads(ROOM)
    )


def test_a_copy_of_the_encoding_reads_the_same_files(write):
    path = write(f"# #\n###\n\n\n{NOOK}Title: one\n\n6#|#pb-.#|6#\nTitle: two\nSolution: 2R\n", "set.sok")
    levels = tileplan.load_all(path, game=write(read_encoding("sokoban.lp"), "copy.lp"))
    assert [level.title for level in levels] == ["one", "two"]
    assert tileplan.check(levels[1], path.read_text()).pushes == 2


@pytest.mark.parametrize("slip", ["#  x #", "xxxxxx", "; why"])
def test_a_mistyped_row_never_cuts_a_level_short(write, slip):
    first, second = tileplan.load_all(write(f"######\n#@$ .#\n{slip}\n#    #\n######\n\n{NOOK}"))
    assert ("line 3, column" in str(first.error), second.error) == (True, None)


@pytest.mark.parametrize("prefix", ["> ", ">> ", ">", "\t"])
def test_a_quoted_board_above_a_line_of_spaces(prefix):
    text = "".join(f"{prefix}{row}\n" for row in ROOM.splitlines()) + "   \n"
    assert list_things(tileplan.loads(text)) == list_things(tileplan.loads(ROOM))


@pytest.mark.parametrize("title", ["B", "1.", "???"])
@pytest.mark.parametrize("board", [ROOM, "#@$ .#", "@$ ."])
def test_a_title_that_is_a_row_only_in_another_spelling(title, board):
    level = tileplan.loads(f"{title}\n{board}")
    assert (level.title, list_things(level)) == (title, list_things(tileplan.loads(board)))


def test_the_rest_of_a_board_below_an_empty_line_is_not_dropped_as_a_drawing(write):
    upper, lower = tileplan.load_all(write(ROOM.replace(".#\n", ".#\n\n")))
    assert ("do not enclose" in upper.warnings[0], "one player" in str(lower.error)) == (True, True)


def test_other_signs_are_refused_as_sokoban():
    with pytest.raises(tileplan.LevelError, match=r"Sokoban in other signs.*@ \(player\), \$ \(box\)"):
        tileplan.loads("######\n# & X#\n# B  #\n#  . #\n######")


def test_loading_without_grounding_gives_the_same_task():
    for seed in SEEDS[::6]:
        text = random_board(seed)
        quick, grounded = (task_of(tileplan.loads(text, clingo=options)) for options in ("", "-c unused=1"))
        assert quick.make_source() == grounded.make_source()._replace(constants=())
        assert quick.rules.actions == grounded.rules.actions


def wrap_in_xml(rows="<L>#@$.#</L>", doctype="", title="A"):
    level = f'<Level Id="{title}">{rows}</Level>'
    return f"{doctype}<SokobanLevels><LevelCollection>{level}</LevelCollection></SokobanLevels>"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (wrap_in_xml(doctype='<!DOCTYPE a [<!ENTITY x "ha"><!ENTITY y "&x;&x;">]>'), "declares an entity"),
        (wrap_in_xml("<L>&x;</L>", '<!DOCTYPE a [<!ENTITY x SYSTEM "rows.txt">]>'), "declares an entity"),
        (wrap_in_xml()[:-9], "line 1: the XML is not valid"),
        (wrap_in_xml(""), "exactly one player"),
        (wrap_in_xml("\n\n<L>#@$x.#</L>"), "line 3, column 4: unknown sign 'x'"),
        ("<SokobanLevels></SokobanLevels>", "no <Level>"),
        (f'<?xml version="1.0" encoding="martian"?>{wrap_in_xml()}', "unknown encoding 'martian'"),
    ],
)
def test_bad_xml_is_refused(text, cause):
    with pytest.raises(tileplan.LevelError, match=cause):
        tileplan.loads(text.encode())


def test_the_dtd_of_a_file_is_not_opened(write):
    dtd = write('<!ENTITY name "from the DTD">', "levels.dtd")
    text = wrap_in_xml("<L>#@$&nbsp;.#</L>", f'<!DOCTYPE SokobanLevels SYSTEM "{dtd}">', title="A&name;")
    level = tileplan.loads(text)
    assert (level.title, tileplan.solve(level).text) == ("A", "RR")


def test_the_declared_encoding_counts():
    data = f'<?xml version="1.0" encoding="KOI8-R"?>{wrap_in_xml(title="Склад")}'.encode("koi8-r")
    assert tileplan.loads(data).title == "Склад"


def test_a_folder_names_the_files_that_it_skips(write, tmp_path):
    for name, text in {"a.slc": wrap_in_xml(), "screen.1": NOOK, "screen.2": ROOM, "notes.md": "Hi"}.items():
        write(text, name)
    done = cli("levels", tmp_path, "--json")
    assert [record["title"] for record in records(done)] == ["A", "screen.1", "screen.2"]
    assert (
        done.stderr
        == f"tileplan: note: {tmp_path}{os.sep}notes.md: skipped, since it cannot be read as levels\n"
    )


def test_only_a_sokoban_file_may_exceed_a_megabyte(write):
    padding = f"; {'x' * 100}\n" * 11_000
    assert tileplan.load(f"{write(f'{NOOK}{os.linesep}{ROOM}{padding}')}:2").game == "sokoban"
    with pytest.raises(tileplan.LevelError, match="limit of 1 MB"):
        tileplan.loads(f"5\n#H D#\n{padding}")
    with pytest.raises(tileplan.LevelError, match="limit of 8 MB"):
        tileplan.loads(NOOK + padding * 8)


@pytest.mark.parametrize(
    "text",
    [
        "Solution 12/12\nRRRRRRRRRRRR",
        "Long hall\n\n12R\n",
        "RRRRRR\nRRRRRR\nMoves: 12\nPushes: 12",
        "1\n2R",
        "R1\n1R",
        "R6\nR5\nR",
        "2(\n2(3R))",
        "Solution (12 moves): 6R*6R",
        "R11\nR",  # by hand, a count may follow its move
    ],
)
def test_solutions_as_programs_save_them(text):
    verdict = tileplan.check(tileplan.loads(LONG_HALL), text)
    assert (verdict.valid, verdict.cost, verdict.pushes) == (True, 12, 12)


def test_a_count_at_the_end_of_a_line_goes_where_the_plan_wins():
    level = tileplan.loads(ROOM)
    assert [tileplan.check(level, text).cost for text in ("du2\nR", "dr2\nl2\nuRR")] == [4, 8]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Solution\nRRRRRxRRRR\nRR", "line 2: 'x' is no move"),
        ("Solution\n2(RR", "brackets"),
        ("Solution\n999(999R)", "over the limit"),
        ("up\nlefft\nr", "'lefft'"),
        (f"{NOOK}\nSolution\nL\n", "no solution for this one"),
        (f"{ROOM}\nSolution\n[ud]RR\n", "no solution for this one"),
        (wrap_in_xml(), "stores no solutions"),
    ],
)
def test_bad_solutions_are_refused(text, cause):
    with pytest.raises(tileplan.PlanError, match=cause):
        tileplan.check(tileplan.loads(ROOM), text)


def test_each_level_is_checked_with_its_own_stored_solution(write):
    path = write(f"{ROOM}\nSolution\nRR\n\n{NOOK}\n{ROOM}\nSolution\nduRR\n\nSolution\nRR\n", "set.sok")
    first, second, third = (cli("check", f"{path}:{number}", "--plan-file", path) for number in (1, 2, 3))
    assert (first.stdout, first.stderr) == ("valid: it wins at cost 2\n", "2 moves, 2 pushes\n")
    assert (second.returncode, "stores no solution" in second.stderr) == (2, True)
    assert (third.stdout, "found 2 plans, and checked only the first" in third.stderr) == (
        "valid: it wins at cost 4\n",
        True,
    )


def test_pushes_are_counted_by_the_rules_and_not_by_the_case_of_the_letters(write):
    path = write("######\n#@ $.#\n#    #\n######\n")
    assert cli("solve", path).stderr.endswith("; 2 moves, 1 push\n")
    assert [record["pushes"] for record in records(cli("solve", path, "--json"))] == [1]
    assert [records(cli("check", path, plan, "--json"))[0]["pushes"] for plan in ("RR", "rr", "r")] == [
        1,
        1,
        None,
    ]
    assert "pushes" not in records(cli("check", "example:first_kick", "rrrddrr", "--json"))[0]
    assert tileplan.solve(tileplan.load("example:first_kick")).pushes is None


@pytest.mark.parametrize(
    "rules",
    [
        None,
        "",
        "#program step(t). skips(t) :- do(d, t-1). holds(F, t) :- holds(F, t-1), skips(t).",
        "#program step(t). { luck(t) }.",
    ],
)
def test_the_pushes_of_a_long_plan(write, rules):
    level = tileplan.loads(ROOM, rules=[] if rules is None else [write(rules, "rules.lp")])
    assert tileplan.check(level, "R" + "du" * 70 + "R").pushes == 2


def test_the_reported_files(shared):
    def solve(name):
        return [
            (each.title, each.text) for each in tileplan.solve_many(shared / "reported" / "sokoban" / name)
        ]

    halls = [("First", "R"), ("Second", "RR"), ("Third", "RRR")]
    assert solve("title_after.sok") == solve("title_shift3.sok") == halls
    assert solve("title_same_width.xsb") == [("hall1", "RR")]
    assert solve("title_header.xsb") == [("first", "R"), ("second", "RR")]
    assert solve("hash_title.xsb") == [("#1", "R"), ("#2", "RR")]
    assert solve("tiny.slc") == [("Short", "R"), ("Long", "RR")]
    assert solve("comment_board.sok") == [("One", "R"), ("Two", "RR")]
    plans = dict.fromkeys(["rle_one_line.sok", "rle_rows.sok", "rle_mixed_first_row.sok"], "RRR")
    plans |= dict.fromkeys(["banner.xsb", "quoted.txt", "deco_box.xsb"], "RR") | {"pb_signs.sok": "rRR"}
    assert {name: [plan for _, plan in solve(name)] for name in plans} == {
        name: [plans[name]] for name in plans
    }
    folder = shared / "reported" / "sokoban"
    for name in ("plan_wrapped.txt", "plan_header.txt", "plan_trailer.txt"):
        assert tileplan.check(tileplan.load(folder / "hall.xsb"), (folder / name).read_text()).cost == 13
    assert (
        "blocked by a wall or another box" in tileplan.check(tileplan.load(folder / "two.xsb"), "urr").reason
    )
