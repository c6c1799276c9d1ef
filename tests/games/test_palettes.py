"""What is painted is what the file says, and what the game's reader reads."""

from contextlib import suppress
from functools import cache
from random import Random

import pytest
from helpers import EXAMPLES, NASTY, task_of
from own_games import LIGHTS

import tileplan
from tileplan.games.design_tools import make_palette
from tileplan.model.draft import FREE
from tileplan.model.options import LoadOptions
from tileplan.model.source import AspFile
from tileplan.studio.document import Document
from tileplan.studio.editor import DocumentEditor, make_blank_document
from tileplan.studio.pack import Pack
from tileplan.studio.read_back import mend_pack

PAINTABLE = ["helltaker", "lunar", "squares", "sokoban"]
TITLES = ["", "7", "#####", "H D", "R.G..", "BOSS", "Red:0,0 >", "#@$.#", "{", "```", "a\nb", "?", NASTY]


@cache
def palette(game):
    return make_palette(LoadOptions(AspFile(str(game), game.read_text()) if game == LIGHTS else game))


def make_editor(game, text=None):
    document = make_blank_document(palette(game), game) if text is None else Document(game, text, "", None)
    return DocumentEditor(palette(game), document)


def painted(game, text, *strokes, **how):
    """The lines of the file after these pairs of a brush's name and a cell, without the title."""
    board = make_editor(game, text)
    for name, at in strokes:
        [brush] = [each for each in board.palette.list_brushes(board.drawing) if each.name == name]
        board = DocumentEditor(board.palette, board.paint([at], brush.cell, **how))
    return board.problem or board.document.text.removeprefix("T\n").splitlines()


def things(sprites):
    return sorted(
        (each.at, each.appearance.shape, each.facing) for each in sprites if each.appearance.shape != "floor"
    )


def assert_reads_as_drawn(level, board):
    task = task_of(level)
    assert things(task.game.display.make_scene(task.rules, task.start).sprites) == things(
        board.palette.make_sprites(board.drawing.cells)
    )


def assert_survives(path):
    level = tileplan.load(path)
    board = make_editor(level.game, path.read_text())
    assert_reads_as_drawn(level, board)
    assert board.write_drawing().text == path.read_text()
    rewritten = make_editor(level.game)
    rewritten = DocumentEditor(board.palette, rewritten.set_budget(level.budget)).replace_drawing(
        board.drawing
    )
    copy = tileplan.loads(rewritten.text)
    assert (copy.game, copy.budget) == (level.game, level.budget)
    assert_reads_as_drawn(copy, board)


@pytest.mark.parametrize("game", PAINTABLE)
def test_the_examples_are_written_back_as_they_were(game):
    for path in [path for path in EXAMPLES if path.parent.name == game][:4]:
        assert_survives(path)


@pytest.mark.parametrize("folder", ["helltaker/game", "lunar", "squares"])
def test_the_published_levels_are_written_back_as_they_were(shared, folder):
    paths = list((shared / "levels" / folder).glob("*.txt"))
    for path in paths:
        assert_survives(path)
    assert paths


@pytest.mark.slow
@pytest.mark.parametrize("game", [*PAINTABLE, LIGHTS])
def test_random_strokes(game):
    levels = 0
    for seed in range(120 if game in PAINTABLE[:3] else 25):
        random, board = Random(seed), make_editor(game, "#####\n#@$.#\n#####" if game == "sokoban" else None)
        board = DocumentEditor(board.palette, board.rename(random.choice(TITLES)))
        for _ in range(random.choice([2, 2, 20, 30]) if game == "sokoban" else 25):
            brush = random.choice(
                [b for b in board.palette.list_brushes(board.drawing) if FREE not in b.cell]
            )
            document = board.paint([random.choice(list(board.drawing.cells))], brush.cell)
            if random.random() < 0.05:
                document = board.resize(random.randint(3, 7), random.randint(3, 7))
            board = DocumentEditor(board.palette, document)
        options = LoadOptions(
            AspFile(str(game), game.read_text()) if game == LIGHTS else game, has_budget=True
        )
        pack, _ = mend_pack(options, Pack([board.document._replace(game=getattr(game, "stem", game))]))
        with suppress(tileplan.LevelError):
            level = tileplan.loads(pack.text, game=game)
            if not board.problem:
                levels += 1
                assert_reads_as_drawn(level, board)
    assert levels >= 3


@pytest.mark.parametrize("title", TITLES)
@pytest.mark.parametrize("game", PAINTABLE)
def test_no_title_changes_the_level(game, title):
    board = make_editor(game, min(path for path in EXAMPLES if path.parent.name == game).read_text())
    renamed = DocumentEditor(board.palette, board.set_budget(7 if game == "helltaker" else None)).rename(
        title
    )
    pack, problem = mend_pack(LoadOptions(has_budget=True), Pack([renamed]))
    level = tileplan.loads(pack.text)
    assert (level.game, problem) == (game, "")
    assert_reads_as_drawn(level, board)


@pytest.mark.parametrize(
    ("game", "text", "strokes", "lines"),
    [
        ("helltaker", "T\n5\nH SD", [("block", (2, 0))], ["5", "H OD"]),
        ("helltaker", "T\n5\nH OD", [("trap, raised", (2, 0))], ["5", "H QD"]),
        ("helltaker", "T\n5\nH OD", [("floor", (2, 0)), ("free", (1, 0))], ["5", "H? D"]),
        ("helltaker", "T\n5\n#H OD", [("hero", (3, 0))], ["5", "#  HD"]),
        ("lunar", "T\nR..\n...\n..G", [("helper G", (1, 1))], ["R..", ".G.", "..."]),
        ("lunar", "T\nR..\n...\n..G", [("port", (1, 0)), ("floor", (1, 0))], ["R*.", "...", "..G"]),
        ("squares", "Red:0,0 >\nRed:1,0", [("red square", (0, 0))], ["Red:0,0 v", "Red:1,0"]),
        ("squares", "Red:0,0 v\nRed:1,0", [("red square", (1, 0))], ["Red:1,0 v", "Red:1,0"]),
        ("squares", "Red:0,0 v", [("arrow up", (1, 0)), ("arrow left", (1, 0))], ["Red:0,0 v", "<:1,0"]),
        ("sokoban", "#+$*#", [("player", (4, 1))], ["#.$+#"]),
        ("sokoban", "#@$.#\n#", [("box", (3, 2))], ["#@$.#", "# $"]),
        (LIGHTS, "**\n..", [("gap", (1, 1)), ("light", (2, 2))], [" *", ".*"]),
        (LIGHTS, "**\n..", [("gap", (1, 1)), ("gap", (1, 2))], ["*", "."]),
        # The other signs, the indentation and the comments stay as the designer wrote them.
        ("helltaker", "T\n5\n  #h  d#\n\n  ######", [("hero", (2, 0))], ["5", "  # h d#", "", "  ######"]),
        ("sokoban", "; c\n#-@_-$.#\nAuthor: x", [("player", (2, 1))], ["; c", "#@-_-$.#", "Author: x"]),
        ("lunar", "T\n x - -\n - - -\n - - a", [("helper A", (2, 1))], [" x - -", " - - a", " - - -"]),
        (
            "squares",
            "RED : 1,0\n// between\nRED : 0,0 >  // fast\n^:0,1 // why",
            [("red square", (1, 1)), ("floor", (0, 1)), ("blue goal", (0, 0))],
            ["RED : 1,0", "// between", "RED :1,1 >  // fast", "// why", "Blue:0,0"],
        ),
    ],
)
def test_strokes(game, text, strokes, lines):
    assert painted(game, text, *strokes) == lines


def test_a_piece_that_moves_can_be_copied():
    assert painted("sokoban", "#@ #", ("player", (3, 1)), copies_pieces=True) == ["#@@#"]


@pytest.mark.parametrize(
    ("game", "text", "stroke"),
    [("helltaker", "T\n5\nH\n#\nD", ("floor", (0, 1))), ("lunar", "T\nR*.\n...", ("red robot", (1, 0)))],
)
def test_what_no_file_can_hold_is_said(game, text, stroke):
    assert painted(game, text, stroke).startswith("A level file cannot hold this drawing.")


@pytest.mark.parametrize(
    ("game", "text", "size", "lines"),
    [
        ("helltaker", "T\n5\n####\n#HD#\n####", (5, 4), ["5", "#####", "#HD #", "#   #", "#####"]),
        ("helltaker", "T\n5\n#####\n#HDB#\n#####", (4, 3), ["5", "####", "#HD#", "####"]),
        ("lunar", "T\nR..\n...\n...", (5, 1), ["R...."]),
        ("lunar", "T\nR..\n...\n...", (2, 2), ["R.", ".*"]),
    ],
)
def test_resizing(game, text, size, lines):
    assert make_editor(game, text).resize(*size).text.splitlines()[1:] == lines


@pytest.mark.parametrize("path", [path for path in EXAMPLES if path.name.startswith(("2_", "02_"))])
def test_cut_cells_come_back(path):
    game = path.parent.name
    if game not in PAINTABLE:
        assert palette(game) is None
        return
    board = make_editor(game, path.read_text())
    whole, (columns, rows) = board.drawing, board.drawing.axes
    for size in ((3, None), (None, 2), (4, 3), (len(columns), None), (None, len(rows))):
        assert board.drawing == whole or board.document.uncut
        board = DocumentEditor(board.palette, board.resize(*size))
    assert (board.drawing, board.document.uncut) == (whole, None)


def test_what_is_painted_while_cells_are_cut_stays_and_a_piece_is_not_doubled():
    board = make_editor("helltaker", "T\n5\n#######\n#  BHD#\n#######")
    for method, *arguments in (
        ("resize", 4, None),
        ("paint", [(1, 1)], ("hero",)),
        ("paint", [(2, 1)], ("key",)),
        ("resize", 8, None),
    ):
        board = DocumentEditor(board.palette, getattr(board, method)(*arguments))
    assert board.document.board == ["########", "#HKB D #", "########"]


@pytest.mark.parametrize(
    ("game", "text", "advice"),
    [
        ("helltaker", None, "Paint the demoness and the hero."),
        ("helltaker", "T\n5\nH H D", "Erase all but one hero."),
        ("lunar", None, "Paint the red robot."),
        ("squares", None, "Paint a square, and a goal of its colour."),
        ("squares", "Red:0,0 >", "Paint a goal for a square."),
        ("squares", "Red:0,0 >\nBlue:1,0", "Paint the blue square, or erase its goal."),
        ("sokoban", None, "Paint the player."),
        ("sokoban", "#@$.#", ""),
    ],
)
def test_a_painter_is_told_what_is_missing(game, text, advice):
    assert palette(game).describe_missing(make_editor(game, text).drawing) == advice
