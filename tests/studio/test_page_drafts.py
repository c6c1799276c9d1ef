"""Drafts survive other files and tabs, reloads, failed requests, a full storage and a change of port."""

import json

import pytest
from helpers import CORRIDOR, studio
from studio_user import ROOM, SOKOBAN_PACK, expect, get_port

pytestmark = pytest.mark.slow

WITH_KEY = ROOM.replace("#      #", "#K     #")
FILL_STORAGE = """() => {
  for (let size = 2 ** 22, count = 0; size >= 1; size /= 2) {
    try { for (;;) localStorage.setItem(`junk ${count++}`, "x".repeat(size)); } catch {}
  }
}"""


def test_every_draft_is_in_the_list_of_recent_ones(visit, server):
    user = visit(server)
    user.open_text(ROOM.replace("Room", "Before Lara"))
    user.paint("key", (2, 3))
    user.open("example:snake_pit")
    user.press("n")
    user.sees("#news", "Move 1")
    user.start_level("lunar")
    user.resume("Before Lara")
    user.has("#text", WITH_KEY.replace("Room", "Before Lara"))
    user.click("#undo")
    user.has("#text", ROOM.replace("Room", "Before Lara"))
    user.resume("snake_pit")
    user.sees("#news", "Move 1")

    user.click("#recent")
    item = user.page.locator("#drafts li", has_text="Before Lara")
    item.get_by_role("button", name="Delete").click()
    item.get_by_role("button", name="Delete for good").click()
    expect(item).to_have_count(0)


def test_undo_goes_back_to_the_draft_before_and_redo_returns(visit, server):
    user = visit(server)
    user.open_text(ROOM)
    user.paint("key", (2, 3))
    user.open_text(CORRIDOR)
    for button, text in [("#undo", WITH_KEY), ("#undo", ROOM), ("#redo", WITH_KEY), ("#redo", CORRIDOR)] * 2:
        user.click(button)
        user.has("#text", text)
        user.wait()


def test_opening_a_file_again_adds_no_draft(visit, server):
    user, text = visit(server), ROOM.replace("Room", "Opened again")
    for each in (text, text, CORRIDOR, text):
        user.open_text(each)
    user.click("#recent")
    expect(user.page.locator("#drafts li", has_text="Opened again")).to_have_count(1)


def test_two_tabs_do_not_overwrite_each_other(visit, server):
    one = visit(server)
    one.open_text(ROOM)
    other = visit(server, beside=one)
    other.has("#text", ROOM)
    other.page.fill("#title", "Other tab")
    one.page.fill("#title", "One tab")
    for user, title in ((one, "One tab"), (other, "Other tab")):
        user.reload()
        user.has("#title", title)
    other.page.close()
    one.resume("Other tab")
    one.has("#title", "Other tab")


@pytest.mark.parametrize("text", [ROOM, "\n".join([ROOM] * 1000)], ids=["one level", "many levels"])
def test_a_reload_before_the_answer_loses_no_edit(visit, server, text):
    user = visit(server, may_fail=True)
    user.open_text(text)
    user.page.route("**/api/edit", lambda route: None, times=1)  # this request is never answered
    user.paint("key", (2, 3))
    user.reload()
    user.has("#text", text.replace(ROOM, WITH_KEY, 1))


def test_edits_and_moves_wait_while_requests_fail(visit, server, tmp_path):
    user = visit(server, may_fail=True)
    user.open_text(ROOM)
    user.page.route("**/api/**", lambda route: route.abort())
    user.paint("key", (2, 3))
    user.click("#to-play")
    user.press("ArrowDown", "ArrowRight")
    user.sees("#notice", "Your last changes are only in this browser, and not yet in the file.")
    user.reload()
    assert user.download(tmp_path, "#rescue").read_text() == ROOM
    user.sees("#notice", "The file lacks the edits")
    user.page.unroute("**/api/**")
    user.has("#text", WITH_KEY)
    user.has("#plan", "dr")
    expect(user.page.locator("#notice")).to_be_hidden()


def test_a_full_storage_is_reported_with_a_download(visit, server, tmp_path):
    user = visit(server)
    user.page.evaluate(FILL_STORAGE)
    user.open_text(ROOM)
    user.paint("key", (2, 3))
    user.sees("#notice", "The browser's storage is full")
    assert user.download(tmp_path, "#rescue").read_text() == WITH_KEY
    user.page.evaluate("storage.flush()")
    user.reload()
    user.has("#text", WITH_KEY)  # from the copy on disk


def test_a_full_storage_gives_up_only_drafts_that_are_on_disk(visit, server):
    user = visit(server)
    user.open_text(SOKOBAN_PACK, "evicted.xsb")
    user.page.evaluate("storage.flush()")
    user.page.evaluate(FILL_STORAGE)
    user.open_text(CORRIDOR)
    expect(user.page.locator("#notice")).to_be_hidden()
    user.resume("evicted.xsb")
    user.has("#text", SOKOBAN_PACK)


def test_what_is_said_to_be_kept_is_found_on_another_port(visit):
    with studio() as first, studio() as second:
        user = visit(first, may_fail=True)
        user.open_text(ROOM)
        user.paint("key", (2, 3))
        user.has("#text", WITH_KEY)
        user.page.evaluate("storage.flush()")
        first.terminate()
        first.wait()
        user.open("example:nudge")
        user.sees("#notice", "Your level is kept")
        user.page.fill("#text", CORRIDOR)
        user.sees("#notice", f"download the file, or start the studio again with --port {get_port(first)}.")
        expect(user.page.locator("#notice")).not_to_contain_text("is kept")

        user.page.goto(second.address)
        user.has("#text", WITH_KEY)
        user.click("#undo")
        user.has("#text", ROOM)
        with studio("--port", get_port(first)) as again:
            user.page.goto(again.address)
            user.wait()
            user.has("#text", CORRIDOR)  # the tab goes on with the work that only this browser has
            user.resume("Room")  # the newest draft with this title is the one from the other port
            user.has("#text", ROOM)


def test_a_folder_that_cannot_be_written_is_reported(visit, write, monkeypatch):
    monkeypatch.setenv("TILEPLAN_DRAFTS", str(write("a file, and no folder")))
    with studio() as server:
        user = visit(server, may_fail=True)
        user.open_text(ROOM)
        user.sees("#notice", "Only a studio on this port will find it.")
        user.reload()
        user.has("#text", ROOM)


def make_old_document(title, board):
    things = {
        "#": ["wall"],
        "@": ["floor", "player"],
        "$": ["box", "floor"],
        ".": ["floor", "goal"],
        " ": ["floor"],
    }
    drawing = {"rows": [[things[sign] for sign in row] for row in board.split("\n")], "corner": [1, 1]}
    return {
        "game": "sokoban",
        "text": f"; {title}\n{board}\n",
        "title": title,
        "budget": None,
        "drawing": drawing,
    }


@pytest.mark.parametrize("typed", [None, "half a thought"])
def test_a_draft_of_format_2_opens_whole(visit, server, typed):
    before, edited, undone = (
        make_old_document("Two", f"#######\n#{row}#\n# @$. #\n#######") for row in ("     ", "#    ", "##   ")
    )
    old = {
        "run": "0",
        "document": edited | {"budget": 7},
        "past": [before],
        "future": [undone],
        "mode": "play",
        "turn": {"plan": "lr", "made": 1, "picked": ""},
        "brush": "goal",
        "typed": typed,
        "collection": {
            "titles": ["One", "Two", "Three"],
            "number": 2,
            "name": "old.xsb",
            "text": SOKOBAN_PACK,
        },
    }
    user = visit(server)
    key = "tileplan studio 1: helltaker,lunar,squares,lara,sokoban"
    user.page.evaluate("([key, text]) => localStorage.setItem(key, text)", [key, json.dumps(old)])
    for _ in range(2):
        user.reload()
        user.has("#text", typed or SOKOBAN_PACK.replace("#     #", "##    #"))
        user.has("#plan", "lr")
        user.has("#budget", "7")
        user.sees("#news", "Move 1")
    user.click("#to-draw")
    expect(user.page.get_by_role("radio", name="goal")).to_be_checked()
    user.click("#redo")
    user.has("#text", undone["text"] if typed else SOKOBAN_PACK.replace("#     #", "###   #"))
    user.click(*["#undo"] * (3 if typed else 2))
    user.has("#text", before["text"] if typed else SOKOBAN_PACK)
    if typed:
        user.resume("old.xsb")
        user.has("#text", SOKOBAN_PACK)
