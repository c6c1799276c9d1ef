"""Keys and fingers reach the board, and the board stays where it is."""

import pytest
from helpers import CORRIDOR
from studio_user import ROOM, expect

pytestmark = pytest.mark.slow

PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}
LARGE = "Large\n99\n" + "\n".join(
    ["#" * 40, f"#H{' ' * 37}#", *[f"#{' ' * 38}#"] * 26, f"#{' ' * 37}D#", "#" * 40, ""]
)


def test_keys_in_a_menu_go_to_the_board(visit, server):
    user, text = visit(server), f"{ROOM}\n{CORRIDOR}\n{ROOM}"
    user.open_text(text)
    user.click("#to-play")
    user.choose(2)
    user.press("ArrowRight")
    for menu, key in (
        ("#others", "ArrowLeft"),
        ("#new", "ArrowDown"),
        ("#new", "s"),
        ("#others", "ArrowRight"),
    ):
        user.page.focus(menu)
        user.press(key)
    user.has("#plan", "rlr")
    user.has("#title", "Corridor")
    user.has("#text", text)
    assert "Lara Croft GO" not in user.page.locator("#new option").all_text_contents()


def test_keys_work_after_a_click_on_any_control(visit, server):
    user = visit(server, permissions=["clipboard-read", "clipboard-write"])
    user.open_text(ROOM)
    user.page.get_by_role("radio", name="key").click()
    user.press("ArrowDown", "ArrowDown", "ArrowRight", "Space")
    user.has("#text", ROOM.replace("#      #", "#K     #"))
    user.click("#to-play")
    user.enter("#plan", "drrr")
    for control in ("#steps li:first-child button", "#hint", "#slider"):
        user.page.click(control, position={"x": 2, "y": 8})
        user.wait()
        user.press("Home", "Space")
        user.sees("#news", "Move 1")
        user.press("h")
        user.sees("#news", "Hint: ")
    user.click("#to-draw")
    user.page.evaluate("(text) => navigator.clipboard.writeText(text)", CORRIDOR)
    user.page.get_by_role("radio", name="mob").click()
    user.press("Control+v")
    user.has("#text", CORRIDOR)


def test_a_control_that_tab_has_reached_can_be_pressed(visit, server):
    user = visit(server)
    user.page.get_by_role("radio", name="wall").focus()
    user.press("Tab", "Space")
    expect(user.page.get_by_role("radio", checked=True)).to_have_value("hero")


def test_a_number_key_keeps_its_square(visit, server):
    user = visit(server)
    user.open_text("A:0,0 <\nB:1,0 >\nB:3,0\n")
    user.click("#to-play")
    user.press("1", "1", "1", "2")
    user.has("#plan", "a a b")
    expect(user.page.locator("#choices button")).to_have_text(["1 a", "2 b"])
    expect(user.page.locator("#choices button").first).to_be_disabled()


def is_in_list(user, item):
    outer, inner = user.page.locator("#steps").bounding_box(), user.page.locator(item).bounding_box()
    return outer["y"] - 1 <= inner["y"] and inner["y"] + inner["height"] <= outer["y"] + outer["height"] + 1


def test_the_steps_follow_the_play_and_mark_the_move_that_a_hint_blames(visit, server):
    user = visit(server)
    user.open_text("Buried key\n99\n#####\n#HBK#\n#   #\n#L###\n# ###\n#D###\n")
    user.click("#to-play")
    user.press("ArrowDown", "ArrowUp", "ArrowRight", *["ArrowDown", "ArrowUp"] * 15)
    user.sees("#news", "Move 33")
    assert is_in_list(user, "#steps li:last-child")
    user.press("h")
    user.sees("#steps .mistake", "No win is left since move 3.")
    assert is_in_list(user, "#steps .mistake")
    user.press("Home", "ArrowRight")
    expect(user.page.locator("#steps .mistake")).to_have_count(0)


def touch(user, *moments):
    """Send the positions of all fingers at each of some moments, and then lift them."""
    session, fingers = user.page.context.new_cdp_session(user.page), 0
    for points in moments:
        kind, fingers = "touchStart" if len(points) > fingers else "touchMove", len(points)
        points = [{"x": x, "y": y, "id": number} for number, (x, y) in enumerate(points)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        user.page.evaluate("new Promise(requestAnimationFrame)")
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    user.wait()


def test_two_fingers_scroll_and_zoom_without_painting(visit, server):
    user = visit(server, **PHONE)
    user.open_text(LARGE)
    (x, y), board = user.spot(20, 15), user.page.locator("#board")
    before = board.bounding_box()
    # The first finger slips over some cells before the second comes down.
    touch(user, [(x, y)], [(x - 20, y)], *([(x - far, y), (x + far, y)] for far in (20, 40, 80)))
    zoomed = board.bounding_box()
    assert zoomed["width"] == pytest.approx(4 * before["width"], rel=0.05)
    touch(user, *([(x - 20 - far, y), (x + 20 - far, y)] for far in (0, 30, 60)))
    assert board.bounding_box()["x"] == pytest.approx(zoomed["x"] - 60, abs=5)
    user.has("#text", LARGE)
    expect(user.page.locator("#redo")).to_be_disabled()

    touch(user, [user.spot(22, 15)], [user.spot(24, 15)])
    assert user.page.input_value("#text").splitlines()[16] == f"#{' ' * 20}###{' ' * 15}#"


def test_a_large_board_can_be_zoomed_and_the_view_follows_the_player(visit, server):
    user = visit(server)
    user.open_text(LARGE)
    board, frame = user.page.locator("#board"), user.page.locator("#frame").bounding_box()
    user.click("#zoom-in", "#zoom-in", "#zoom-in")
    assert board.bounding_box()["height"] > 3 * frame["height"]
    user.click("#solve", "#last")
    user.sees("#news", "You won")
    expect(user.page.locator("#picture .pink")).to_be_in_viewport()
    user.click("#zoom")
    assert board.bounding_box()["height"] <= frame["height"]


@pytest.mark.parametrize("name", ["example:pressure_plates", "example:deep_space", "example:grand_tour"])
def test_on_a_phone_the_board_and_its_controls_stay_in_view_and_still(visit, server, name):
    user = visit(server, **PHONE)
    user.open(name)
    user.sees("#outcome", "Solvable")

    def measure(*selectors):
        boxes = [user.page.locator(each).bounding_box() for each in ("#frame", *selectors)]
        lowest = user.page.locator("#outcome").bounding_box()["y"]
        assert all(box["x"] >= 0 and box["x"] + box["width"] <= 360 for box in boxes)
        assert all(box["y"] >= 0 and box["y"] + box["height"] <= lowest for box in boxes)
        return boxes

    drawing = measure("#brushes", "#undo", "#height")
    user.page.touchscreen.tap(*user.spot(1, 1))
    user.enter("#height", "4")
    user.click("#undo")
    assert measure("#brushes", "#undo", "#height") == drawing
    user.open(name)
    user.page.tap("#to-play")
    expect(user.page.locator("#legend li").first).to_be_attached()
    user.wait()
    playing = measure("#hint", "#back", "#slider")
    for button in ["#best"] * 3 + ["#hint"]:
        user.page.tap(button)
    user.sees("#news", "Hint: ")
    assert measure("#hint", "#back", "#slider") == playing
