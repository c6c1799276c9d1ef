"""No edit on the page loses any of the user's text, pieces or moves."""

import pytest
from helpers import CORRIDOR
from studio_user import ROOM, SOKOBAN_PACK, expect

pytestmark = pytest.mark.slow


def test_the_box_is_never_rewritten_while_it_is_edited(visit, server, tmp_path):
    user, level = visit(server), "; A\n#####\n#@$.#\n#   #\n#####\n"
    user.open_text(level)
    user.page.focus("#text")
    user.press("Control+Home", "ArrowDown", "ArrowDown", "End", "Enter")
    user.sees("#level-count", "2 levels")
    user.has("#text", level.replace(".#\n", ".#\n\n"))
    user.press("Backspace", "Control+End")
    user.page.keyboard.type("\n; B\n######\n#@$ .#\n######\n", delay=20)
    user.page.wait_for_timeout(400)
    user.page.keyboard.type("Author: me")
    both = f"{level}\n; B\n######\n#@$ .#\n######\nAuthor: me"
    assert user.download(tmp_path).read_text() == user.page.input_value("#text") == both
    expect(user.page.locator("#others option")).to_have_text(["1: A", "2: B"])


def test_download_and_copy_give_the_text_of_the_box_with_its_typo(visit, server, tmp_path):
    user, typo = visit(server, permissions=["clipboard-read", "clipboard-write"]), ROOM.replace("B", "X")
    user.open_text(ROOM)
    user.page.fill("#text", typo)
    assert user.download(tmp_path).read_text() == typo
    user.sees("#notice", "The file has the text of the box, which cannot be read. Line 4, column 4")
    user.click("#dismiss", "#copy")
    user.sees("#notice", "the text of the box")
    assert user.page.evaluate("navigator.clipboard.readText()") == typo

    user.paint("key", (3, 3))
    user.sees("#notice", "Undo brings it back")
    user.click("#undo")
    user.has("#text", typo)
    user.sees("#text-note", "unknown sign 'X'")
    user.click("#undo")
    user.has("#text", ROOM)


def test_edits_in_a_collection_stay_and_change_only_their_lines(visit, server):
    user = visit(server)
    user.open_text(SOKOBAN_PACK)
    user.choose(2)
    user.paint("wall", (2, 2))
    user.choose(3)
    user.page.fill("#title", "Last")
    user.page.fill("#budget", "9")
    user.choose(2)
    edited = SOKOBAN_PACK.replace("#     #", "##    #").replace("Three", "Last")
    user.has("#text", edited)

    user.page.fill("#text", "; Zero\n#####\n#@$.#\n#####\n\n" + edited)
    expect(user.page.locator("#others option:checked")).to_have_text("3: Two")
    user.has("#title", "Two")
    user.choose(4)
    user.has("#budget", "9")


def test_levels_that_run_together_while_typing_keep_their_moves(visit, server):
    user, text = visit(server), "#####\n#@$.#\n#####\n\n######\n#@$ .#\n######\n"
    user.open_text(text)
    user.choose(2)
    user.click("#to-play")
    user.press("ArrowRight")
    user.has("#plan", "R")
    user.page.fill("#text", text.replace("\n\n", "\n"))
    user.sees("#level-count", "1 level")
    user.page.fill("#text", text)
    expect(user.page.locator("#others option:checked")).to_have_text("2: Untitled")
    user.has("#plan", "R")


def test_levels_that_are_reordered_in_the_box_keep_their_budgets(visit, server):
    user, short, long = visit(server), "; A\n#@$.#\n", "; B\n#@$  .#\n"
    user.open_text(f"{short}\n{long}")
    user.page.fill("#budget", "1")
    user.wait()
    user.page.fill("#text", f"{long}\n{short}")
    expect(user.page.locator("#others option:checked")).to_have_text("2: A")
    user.has("#budget", "1")
    expect(user.page.locator("#levels small")).to_contain_text(["Cost 3.", "Cost 1."])


def test_moves_are_kept_when_they_cannot_be_shown(visit, server):
    user, held = visit(server), []
    user.open_text(ROOM)
    user.click("#to-play")
    user.sees("#news", "Budget left")
    user.page.route("**/api/play", lambda route: held.append(route), times=1)
    with user.page.expect_request("**/api/play"):
        user.press("ArrowDown")
    user.click("#to-draw")
    held.pop().continue_()
    user.paint("floor", (7, 4))
    user.click("#to-play")
    user.sees("#news", "no demoness")
    user.enter("#plan", "rr")
    user.reload()
    user.has("#plan", "rr")
    user.sees("#earlier", "Back to my moves: d")


def test_typing_that_overtakes_an_edit_says_so(visit, server):
    user, held, typed = visit(server), [], ROOM.replace("Room", "Hall")
    user.open_text(ROOM)
    user.page.route("**/api/edit", lambda route: held.append(route), times=1)
    with user.page.expect_request("**/api/edit"):
        user.paint("key", (2, 3))
    user.page.fill("#text", typed)
    held.pop().continue_()
    user.has("#title", "Hall")
    user.has("#text", typed)
    user.sees("#notice", "replaces an edit that was still under way")
    user.click("#undo")
    user.has("#text", ROOM.replace("#      #", "#K     #"))


def test_fit_waits_for_an_edit_that_is_under_way(visit, server):
    user, held = visit(server), []
    user.open_text(ROOM)
    user.sees("#outcome", "The least cost is 6.")
    user.page.route("**/api/edit", lambda route: held.append(route), times=1)
    with user.page.expect_request("**/api/edit"):
        user.paint("hero", (2, 4))
    user.click("#fit")
    held.pop().continue_()
    user.has("#budget", "4")


def test_a_budget_and_a_title_keep_the_comments_around_them(visit, server):
    user, text = visit(server), f"; My set\n\nFirst\nAuthor: me\n5\n#H  D#\n; easy\n\n{CORRIDOR}"
    user.open_text(text)
    user.page.fill("#budget", "8")
    user.page.fill("#title", "Opening")
    user.has("#text", text.replace("me\n5", "me\n8").replace("First", "Opening"))


@pytest.mark.parametrize(
    ("text", "brush", "path", "expected"),
    [
        (ROOM, "hero", [(2, 2), (4, 2), (7, 2)], ROOM.replace("#H B M #", "#  B MH#")),
        ("T\nRYG..\n.....\n.....\n", "red robot", [(1, 1), (3, 1), (5, 1)], "T\n.YG.R\n.....\n.....\n"),
    ],
)
def test_a_dragged_piece_erases_nothing_on_its_way(visit, server, text, brush, path, expected):
    user = visit(server)
    user.open_text(text)
    user.paint(brush, *path)
    user.has("#text", expected)
    user.click("#undo")
    user.has("#text", text)


def test_pieces_that_were_cut_off_come_back(visit, server):
    user = visit(server)
    user.open_text(ROOM)
    user.enter("#width", "4")
    user.sees("#outcome", "Paint the demoness")
    user.press("Control+z")
    user.has("#text", ROOM)
    user.has("#width", "8")
    user.enter("#width", "4")
    user.paint("key", (2, 3))
    user.reload()
    user.enter("#width", "8")
    user.has("#text", ROOM.replace("#      #", "#K     #"))


def test_a_field_with_the_focus_is_not_overwritten(visit, server):
    user = visit(server)
    user.page.click("#width", click_count=3, position={"x": 15, "y": 15})
    user.page.keyboard.type("20")
    user.press("Tab")
    user.wait()  # the new width arrives while the height is selected
    user.page.keyboard.type("15")
    user.press("Tab")
    user.wait()
    assert user.page.evaluate("[editor.view.panel.columns.length, editor.view.panel.rows.length]") == [20, 15]
    user.has("#height", "15")


def test_each_level_keeps_its_moves(visit, server):
    user = visit(server)
    user.open_text(f"{ROOM}\n{CORRIDOR}")
    user.click("#to-play")
    user.press("ArrowDown", "ArrowRight", "ArrowRight")
    user.page.fill("#title", "Hall")
    user.page.fill("#budget", "1")
    user.sees("#plan-note", "The plan stops at move 2")
    user.page.fill("#budget", "12")
    user.sees("#news", "Move 3")
    user.choose(2)
    user.press("ArrowRight")
    user.has("#plan", "r")
    user.choose(1)
    user.has("#plan", "drr")

    user.sees("#outcome", "The least cost is 6")
    user.click("#solve", "#last")
    user.sees("#news", "You won")
    user.reload()
    user.page.get_by_role("button", name="Back to my moves: drr").click()
    user.has("#plan", "drr")
    user.sees("#news", "Move 3")


def test_a_typo_in_the_moves_drops_nothing(visit, server):
    user = visit(server)
    user.open_text(ROOM)
    user.click("#to-play")
    for typo, fault in (("drxrr", "not an action"), ("dlrrr", "The plan stops at move 2")):
        user.enter("#plan", typo)
        user.sees("#plan-note", fault)
        user.reload()
        user.has("#plan", typo)
    user.press("End", "ArrowRight")
    user.has("#plan", "dr")
    expect(user.page.locator("#earlier button")).to_contain_text(["dlrrr", "drxrr"])


def test_fill_keeps_the_budget_and_its_failure_clears_at_the_next_edit(visit, server):
    user = visit(server)
    user.open_text("Mine\n; note\n25\n######\n#H???#\n#????#\n######\n")
    user.page.fill("#cost", "3")
    user.click("#fill")
    user.sees("#outcome", "The least cost is 3.")
    assert user.page.input_value("#text").startswith("Mine\n; note\n25\n######\n#H")

    user.open_text("Two heroes\n5\n#####\n#HH?#\n#####\n")
    user.page.route("**/api/fill", lambda route: route.fulfill(body='{"error": "time ran out"}\n'))
    user.click("#fill")
    user.sees("#filled", "Not filled: time ran out.")
    user.paint("floor", (2, 2))
    expect(user.page.locator("#filled")).to_be_empty()


@pytest.mark.parametrize("typed", ["2.5", "-3", "100001", "1e"])
def test_an_invalid_budget_is_shown_as_invalid(visit, server, typed):
    user = visit(server)
    user.open_text(ROOM)
    user.page.focus("#budget")
    user.press("Control+a")
    user.page.keyboard.type(typed)
    user.press("Tab")
    user.sees(
        "#budget-note",
        "Not valid: a budget is a whole number from 0 to 100,000. The level keeps its budget of 20.",
    )
    expect(user.page.locator("#budget")).to_have_attribute("aria-invalid", "true")
    user.has("#text", ROOM)
    user.click("#fit")
    user.has("#budget", "6")
    expect(user.page.locator("#budget")).to_have_attribute("aria-invalid", "false")
