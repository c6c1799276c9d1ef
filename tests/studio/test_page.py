"""The studio's main flows in Chromium, as a user would go through them."""

import re

import pytest
from helpers import CORRIDOR, ENDLESS, NASTY, ROOT, WALLED_OFF, cli, records, studio
from own_games import FORTY_ITEMS, LIGHTS, TAKE_ALL_ON_A_GRID
from studio_user import expect, get_port


def test_draw_spoil_play_download_and_solve(visit, server, tmp_path):
    user = visit(server)
    page = user.page
    user.sees("#outcome", "Solvable")
    user.start_level("helltaker")
    user.sees("#outcome", "Not a level yet. Paint the demoness and the hero.")
    page.fill("#title", "First try")
    page.fill("#height", "4")
    page.press("#height", "Enter")
    user.paint("hero", (2, 2))
    user.paint("demoness", (8, 2))
    user.paint("wall", (3, 3), (8, 3))
    user.sees("#outcome", "Solvable. The least cost is 5.")
    user.sees("#findings", "1 shortest plan")

    user.paint("lock", (5, 2))
    user.sees("#outcome", "Unsolvable within the budget of 40.")
    user.sees("#findings", "lock at row 2, column 5")
    mark = page.locator("#marks .blocker").bounding_box()
    assert [mark["x"] + mark["width"] / 2, mark["y"] + mark["height"] / 2] == pytest.approx(
        user.spot(5, 2), abs=1
    )
    expect(page.locator("#marks .reach")).to_have_count(4)

    user.paint("key", (2, 3))
    user.sees("#outcome", "The least cost is 7.")
    page.click("#fit")
    user.has("#budget", "7")

    page.click("#to-play")
    user.press("ArrowRight", "h")
    user.sees("#news", "No win is left since move 1.")
    user.press("u", "h")
    user.sees("#news", "Hint: d")
    user.press("ArrowDown", "n", *["ArrowRight"] * 5)
    user.sees("#news", "You won at cost 7!")

    [record] = records(cli("solve", path := user.download(tmp_path), "--json"))
    assert (path.name, record["title"], record["cost"]) == ("first_try.txt", "First try", 7)
    assert "".join(record["plan"]) == page.input_value("#plan")


@pytest.mark.slow
def test_the_keyboard_paints_and_a_reload_loses_nothing(visit, server):
    user = visit(server)
    user.page.select_option("#new", "lunar")
    expect(user.page.locator("#board")).to_be_focused()
    user.press("ArrowDown", "ArrowDown", "r", *["ArrowRight"] * 3, "g", "ArrowUp", "y", "Delete", "Control+z")
    user.sees("#findings", "robot Y")
    expect(user.page.locator("#marks .idle")).to_have_count(1)
    user.page.reload()
    user.has("#text", "Untitled\n.....\n...Y.\nR..G.\n.....\n.....\n")
    user.page.click("#redo")
    user.sees("#findings", "No piece is idle")
    user.page.click("#to-play")
    user.press("g", "ArrowLeft")
    user.has("#plan", "Gl")
    user.page.fill("#text", "no level")
    user.page.reload()
    user.has("#text", "no level")
    user.has("#plan", "Gl")
    user.press("Home", "R", "ArrowRight")
    user.sees("#news", "You won at cost 1!")


@pytest.mark.slow
def test_touch_on_a_phone(visit, server):
    user = visit(server, viewport={"width": 360, "height": 700}, has_touch=True, is_mobile=True)
    user.start_level("squares")
    for brush, cell in (("red square", (2, 2)), ("red square", (2, 2)), ("red goal", (2, 3))):
        user.page.get_by_role("radio", name=brush).tap()
        user.page.touchscreen.tap(*user.spot(*cell))
    user.sees("#outcome", "The least cost is 1.")
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 360
    user.page.tap("#to-play")
    user.sees("#news", "Cost 0")
    user.page.touchscreen.tap(*user.spot(2, 2))
    user.sees("#news", "You won")


@pytest.mark.slow
def test_a_newer_edit_cancels_a_hard_level(visit, server):
    user = visit(server)
    user.page.fill("#text", ENDLESS)
    user.sees("#progress", "No plan of cost")
    with user.page.expect_event("requestfailed"):
        user.page.fill("#text", CORRIDOR)
    user.sees("#outcome", "The least cost is 3.")


@pytest.mark.slow
def test_laras_levels_are_replayed(visit, server):
    user = visit(server)
    user.open("example:snake_pit")
    expect(user.page.locator("#to-draw")).to_be_disabled()
    user.page.click("#solve")
    expect(user.page.locator("#steps li").first).to_have_attribute("aria-current", "step")
    user.page.click("#next")
    user.sees("#news", "Move 1")
    user.page.click("#last")
    user.sees("#news", "You won")


@pytest.mark.slow
def test_files_names_and_the_clipboard(visit, server, write):
    user = visit(server, permissions=["clipboard-read", "clipboard-write"])
    user.page.set_input_files("#file", write(f"{CORRIDOR}\n{WALLED_OFF}".encode("utf-16")))
    user.page.select_option("#others", label="2: Walled off")
    user.sees("#outcome", "Unsolvable")
    user.page.click("#copy")
    user.open("nothing:1")
    user.sees("#notice", "no such collection")
    user.open("example:first_push")
    user.sees("#outcome", "Solvable")
    user.press("Control+v")
    user.has("#text", f"{CORRIDOR}\n{WALLED_OFF}")


@pytest.mark.slow
def test_the_generator_fills_free_cells(visit, server):
    user = visit(server)
    user.start_level("helltaker")
    user.paint("hero", (2, 2))
    user.paint("free", (3, 2), (7, 2), (7, 3), (2, 3), (2, 4), (7, 4))
    user.sees("#outcome", "A sketch, with 17 free cells")
    expect(user.page.locator("#to-play")).to_be_disabled()
    user.page.fill("#cost", "6")
    user.page.click("#fill")
    user.sees("#outcome", "The least cost is 6.")
    assert user.page.input_value("#text").splitlines()[3].startswith("#H")
    user.page.click("#undo")
    user.sees("#outcome", "A sketch")


@pytest.mark.slow
def test_a_game_of_ones_own(visit):
    with studio("--game", LIGHTS) as server:
        user = visit(server, may_fail=True)
        user.paint("light", (2, 1), (1, 1), (1, 2))
        user.sees("#outcome", "The least cost is 1.")
        user.page.click("#to-play")
        user.sees("#news", "Cost 0")
        user.page.mouse.click(*user.spot(1, 1))
        user.sees("#news", "You won")


@pytest.mark.slow
def test_titles_stay_text(visit, write):
    with studio(write(f"{NASTY}\n5\nH  D\n\n{NASTY}\n5\nH D").as_posix() + ":1") as server:
        user = visit(server, may_fail=True)
        user.sees("#others", "</script><img")
        user.page.fill("#text", f"{NASTY}:0,0 >\n{NASTY}:1,0\n<b>:5,5 ^")
        user.sees("#findings", "<b> square")
        user.sees("#brushes", "</script><img")
        user.page.click("#solve")
        user.sees("#steps", "</script><img")
        assert user.page.locator("img, b").count() == 0


@pytest.mark.slow
def test_a_new_start_keeps_the_last_draft(visit):
    with studio() as server:
        user, port = visit(server, may_fail=True), get_port(server)
        user.page.fill("#text", CORRIDOR)
        user.sees("#outcome", "The least cost is 3.")
    with studio("example:nudge", "--port", port) as server:
        user.page.goto(server.address)
        user.has("#title", "Nudge")
        user.sees("#notice", 'Your last draft, "Corridor", is under Recent.')
        user.page.click("#undo")
        user.has("#text", CORRIDOR)
        user.sees("#findings", "No piece is idle")


@pytest.mark.slow
def test_a_late_answer_does_not_overwrite_a_size_that_is_being_typed(visit, server):
    user = visit(server)
    page, held = user.page, []
    user.sees("#outcome", "Solvable")
    page.route("**/api/edit", lambda route: held.append(route), times=1)
    with page.expect_request("**/api/edit"):
        page.fill("#title", "Late")
    page.fill("#height", "4")
    held.pop().continue_()
    user.wait()
    user.has("#height", "4")
    page.press("#height", "Enter")
    user.wait()
    assert page.evaluate("editor.view.panel.rows.length") == 4


@pytest.mark.slow
def test_paint_a_mods_sign_and_choose_a_strategy(visit, write):
    level = write("Exam\n5\n######\n#H   #\n#K   #\n#   D#\n######\n")
    with studio(level, "--rules", ROOT / "examples" / "examtaker" / "examtaker.lp") as server:
        user = visit(server, may_fail=True)
        page = user.page
        expect(page.locator("#strategies option")).to_have_count(3)
        user.paint("laser(d) on wall", (3, 1))
        user.sees("#outcome", "Unsolvable within the budget of 5.")
        user.sees("#findings", "laser(d) at row 1, column 3: cost 4 without it")
        expect(page.locator("#strategies")).to_be_hidden()
        user.has("#text", level.read_text().replace("######", "##v###", 1))
        page.click("#undo")
        page.select_option("#strategies", label="Strategy 2, cost 4: does not take the key")
        user.has("#plan", "rddr")


@pytest.mark.slow
def test_a_plan_is_shown_and_hinted_before_it_is_proven_shortest(visit, write):
    with studio(write(FORTY_ITEMS), "--game", write(TAKE_ALL_ON_A_GRID, "take.lp")) as server:
        user = visit(server, may_fail=True)
        user.sees("#outcome", "which may not be the shortest")
        user.click("#to-play")
        user.press("h")
        user.sees("#news", "more this way, which may not be the shortest.")
        user.click("#solve")
        expect(user.page.locator("#plan")).to_have_value(re.compile(r"(take\(\d+\) ?){40,}"))
