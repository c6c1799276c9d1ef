"""A file is cut into documents without loss, an edit changes few lines, and the file reads back the same."""

from contextlib import suppress
from random import Random

import pytest
from helpers import NASTY, task_of
from own_games import LIGHTS

import tileplan
from tileplan.model.options import LoadOptions
from tileplan.model.source import AspFile
from tileplan.printable import make_printable
from tileplan.studio.document import Document, load_document
from tileplan.studio.editor import DocumentEditor, make_blank_document
from tileplan.studio.pack import get_cached_palette, read_pack
from tileplan.studio.read_back import mend_pack

BOARDS = {
    "helltaker": ["5\n######\n#H  D#\n######", "9\n#####\n#H B \n#  D#\n#####", "7\nH  #\n#  D\n####"],
    "lunar": [".....\nx..a.\n.....", "..R..\n.....\n.....\n..A..\n.....", "- R -\n- - -\n- A -"],
    "sokoban": ["#####\n#@$.#\n#####", "  ####\n###  #\n#@$ .#\n######", "#######\n#.$-@-#\n#######"],
    "lights": ["**\n*.", ".*.\n***", "*..\n...\n..*"],
    "squares": ["Red:0,0 >\nRed:1,0", "Blue:0,0 v // go\n\nBlue:0,2", "Red:0,0 <\nRed:-3,0"],
}
GRID_STYLES = [
    "{board}\n\n",
    "{board}\n\n==========\n\n",
    "Level {number}\n{board}\n",
    "; {number}\n'Quoted'\n\n{board}\n\n",
    "{number}\n{board}\n\n",
    "{board}\nTitle: {word}\nAuthor: Nobody\n\n",
    "{board}\n; {word}\n\n",
    "; a note\n\n{word}\n{board}\n\n\n",
]
FILES = [
    *(("squares", style) for style in ("// {word}\n{board}\n---\n", "{board}\n\n=====\n\n")),
    *((game, style) for game in ("helltaker", "lunar", "sokoban", "lights") for style in GRID_STYLES),
    ("sokoban", "{word}\n\n{board}\nAuthor: Ann\n\nSolution\nrR\n\n"),
    ("sokoban", "{board}\n\nTitle: {word}\nComment:\n#@*#\nComment-End:\n\nSolution\n2R\n\n"),
]
TITLES = ["7", "#####", "BOSS", "R.G..", "Title: x", "; y", "A fine day", "", NASTY]


def get_options(game):
    return LoadOptions(
        AspFile(str(LIGHTS), LIGHTS.read_text()) if game == "lights" else None, has_budget=True
    )


def make_editor(document):
    return DocumentEditor(get_cached_palette(get_options(document.game), document.game), document)


def make_file(game, style):
    words = ["first", "second", "third"]
    return "".join(
        style.format(board=board, number=number, word=words[number - 1])
        for number, board in enumerate(BOARDS[game], 1)
    )


def open_pack(game, text):
    return read_pack(get_options(game), "set.txt", text, game, is_typed=False)


def describe(level):
    return level.game, level.budget, sorted(task_of(level).make_facts())


def assert_reads_back(pack, write):
    """Check that the library finds the pack's levels in its file, as the studio itself loads them."""
    game = pack.levels[0].game
    read = []
    with suppress(tileplan.LevelError):
        read = tileplan.load_all(write(pack.text), game=LIGHTS if game == "lights" else None)
    if not read:  # `load_all` raises an error if it can read no level at all
        for document in pack.levels:
            with pytest.raises(tileplan.LevelError):
                load_document(get_options(game), document)
        return
    assert len(read) == len(pack.levels), pack.text
    for document, level in zip(pack.levels, read, strict=True):
        try:
            assert describe(load_document(get_options(game), document)) == describe(level), pack.text
        except tileplan.LevelError:
            assert level.error, pack.text
            continue
        if document.outline.title is not None and (game, len(read)) != ("squares", 1):
            assert make_printable(level.title) in (document.title, f'"{document.title}"'), pack.text


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(("game", "style"), FILES)
def test_a_file_is_cut_into_its_levels_without_loss(write, game, style, line_end):
    text = "\ufeff" + make_file(game, style).replace("\n", line_end)
    pack = open_pack(game, text)
    assert (pack.text, len(pack.levels)) == (text, 3)
    assert mend_pack(get_options(game), pack) == (pack, "")
    assert_reads_back(pack, write)


def test_published_collections_are_cut_without_loss(shared):
    for name, game, count in (("microban.xsb", "sokoban", 155), ("lunar_lockout.txt", "lunar", 40)):
        text = (shared / "collections" / name).read_bytes().decode()
        pack = open_pack(game, text)
        assert (pack.text, len(pack.levels)) == (text, count)
        assert all(make_editor(level).write_drawing() == level for level in pack.levels)


def rearrange(pack, levels):
    """Give the pack these levels, as `arrangeLevels` in draft.js does."""
    first, *others = (level._replace(text=level.text.rstrip("\n") + "\n") for level in levels)
    others = [level._replace(gap=pack.separator) if level.gap is None else level for level in others]
    return pack._replace(levels=[first._replace(gap=None), *others])


@pytest.mark.parametrize(("game", "style"), FILES)
def test_a_randomly_edited_pack_reads_back_the_same(write, game, style):
    random, pack = Random(game + style), open_pack(game, make_file(game, style))
    for _ in range(8):
        levels = list(pack.levels)
        index, other = random.randrange(len(levels)), random.randrange(len(levels) + 1)
        editor = make_editor(levels[index])
        match random.choice(["add", "copy", "delete", "delete", "shuffle", "rename", "budget"]):
            case "add":
                levels.insert(other, make_blank_document(editor.palette, game))
            case "copy":
                levels.insert(other, levels[index])
            case "delete" if len(levels) > 1:
                del levels[index]
            case "shuffle":
                random.shuffle(levels)
            case "rename":
                levels[index] = editor.rename(random.choice(TITLES))
            case "budget" if editor.palette.has_header:
                levels[index] = editor.set_budget(random.randrange(20))
        pack, problem = mend_pack(get_options(game), rearrange(pack, levels))
        assert problem == "", pack.text
        assert_reads_back(pack, write)


@pytest.mark.parametrize(
    ("game", "text", "edit", "expected"),
    [
        ("sokoban", "#@$.#\nTitle: A\nAuthor: me", ("rename", "B"), "#@$.#\nTitle: B\nAuthor: me"),
        ("sokoban", "; 'A'\r\n; note\r\n#@$.#\r\n", ("rename", "B"), "; 'B'\r\n; note\r\n#@$.#\r\n"),
        ("sokoban", "#@$.#", ("rename", "B"), "; B\n#@$.#"),
        ("sokoban", "; A\n#@$.#", ("set_budget", 4), "; A\n#@$.#"),
        ("squares", "// A\n// note\nR:0,0 >\nR:1,0", ("rename", "B"), "// B\n// note\nR:0,0 >\nR:1,0"),
        ("helltaker", "A\nAuthor: me\n5\nH D\n; end", ("set_budget", 4), "A\nAuthor: me\n4\nH D\n; end"),
        ("helltaker", "A\n5\nH D", ("set_budget", None), "A\nH D"),
        ("helltaker", "5\nH D", ("rename", "B"), "B\n5\nH D"),
        ("lunar", "A\n\nR.A\n", ("set_budget", 4), "A\n4\n\nR.A\n"),
        ("lunar", "R.A\n", ("set_budget", 4), "set\n4\nR.A\n"),
    ],
)
def test_an_edit_changes_only_the_lines_concerned(game, text, edit, expected):
    [level], (method, argument) = open_pack(game, text).levels, edit
    assert getattr(make_editor(level), method)(argument).text == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("6#\n#pb.-#\n#4-#\n6#\n", "6#\n#pb.-#\n#-.--#\n6#\n"),
        ("A\n6#|#@$.-#|#4-#|6#\nAuthor: me\n", "A\n######\n#@$. #\n# .  #\n######\nAuthor: me\n"),
    ],
)
def test_painting_a_board_that_has_run_lengths(text, expected):
    [level] = open_pack("sokoban", text).levels
    assert make_editor(level).paint([(3, 3)], ("floor", "goal")).text == expected


def test_a_bad_level_keeps_its_place_and_its_line_numbers():
    pack = open_pack("helltaker", "; note\nBad\n5\n#H X D#\n\nGood\n5\n#H D#\n")
    assert [level.title for level in pack.levels] == ["note", "Good"]
    with pytest.raises(tileplan.LevelError, match="line 4, column 4: unknown sign 'X'"):
        load_document(get_options("helltaker"), pack.levels[0])


def test_typed_text_stays_in_its_game_while_it_is_unfinished():
    for text in ("; A\n####\n#  #\n####\n", "; A\n####\n#  #\n####\n\n; B\n####\n#  #\n####\n"):
        pack = read_pack(get_options("sokoban"), "", text, "sokoban", is_typed=True)
        assert {level.game for level in pack.levels} == {"sokoban"}


def test_a_file_that_cannot_be_mended_is_reported():
    pack = open_pack("lights", make_file("lights", GRID_STYLES[0]))
    editor = make_editor(pack.levels[2])
    broken = editor.paint([(3, 2), (2, 2), (1, 2)], ())  # the row of gaps cuts the board in two
    _, problem = mend_pack(get_options("lights"), pack._replace(levels=[*pack.levels[:2], broken]))
    assert problem == "tileplan would not read level 3 of the file as it is shown here."
    assert "A row must not consist of gaps alone" in make_editor(broken).problem


def test_a_document_of_format_2_gets_an_outline_and_keeps_its_drawing():
    whole = make_editor(Document("helltaker", "A\n5\nH\n#\nD\n", "A", 5))
    drawing = whole.drawing.replace_cells(whole.drawing.cells | {(0, 1): ()})
    old = make_editor(Document("helltaker", "A\n5\nH\n\nD\n", "A", 5, drawing))
    assert (old.document.text, old.drawing, bool(old.problem)) == ("A\n5\nH\n\nD\n", drawing, True)
    assert old.paint([(0, 1)], ("wall",)) == whole.document
