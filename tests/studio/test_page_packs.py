"""The page lists and rearranges the levels of a pack, and follows the rules as they are edited."""

from contextlib import nullcontext
from random import Random

import pytest
from helpers import CORRIDOR, ENDLESS, WALLED_OFF, cli, records, studio
from own_games import LIGHTS
from sokoban_files import make_puzzles, write_slc
from studio_user import ROOM, SOKOBAN_PACK, expect

import tileplan

pytestmark = pytest.mark.slow


def sees_titles(user, *titles):
    expect(user.page.locator("#levels strong")).to_have_text(
        [f"{n}: {each}" for n, each in enumerate(titles, 1)]
    )


def test_levels_are_added_copied_moved_and_deleted_with_undo(visit, server):
    user = visit(server)
    user.open_text(SOKOBAN_PACK)
    user.click("#move-down", "#copy-level", "#add-level")
    sees_titles(user, "Two", "One", "One", "Untitled", "Three")
    user.sees("#outcome", "Paint the player.")
    user.click("#levels li:first-child", "#delete-level", "#levels li:last-child", "#move-up")
    sees_titles(user, "One", "One", "Three", "Untitled")
    assert user.page.input_value("#text").startswith("; A small pack\n\n; One\n")
    assert user.page.input_value("#text").count("Author: Ann") == 2
    user.reload()
    user.click(*["#undo-pack"] * 5)
    user.has("#text", SOKOBAN_PACK)
    user.click("#redo-pack")
    sees_titles(user, "Two", "One", "Three")


def test_an_xml_collection_is_opened_and_downloaded_as_text(visit, server, tmp_path):
    user, puzzles = visit(server), make_puzzles(Random(1), 2)
    puzzles[0] = puzzles[0]._replace(title="Café")
    data = write_slc(puzzles, "runs", "ISO-8859-1")
    user.page.set_input_files("#file", {"name": "set.slc", "mimeType": "text/xml", "buffer": data})
    sees_titles(user, *(puzzle.title for puzzle in puzzles))
    expect(user.page.locator("#levels small")).to_contain_text(
        [f"Cost {len(each.plan)}." for each in puzzles]
    )
    path = user.download(tmp_path)
    assert (path.name, tileplan.load(f"{path}:1").title) == ("set.sok", "Café")


def test_the_list_shows_pictures_and_costs_and_is_sorted_around_bad_levels(visit, server):
    user = visit(server)
    user.open_text("\n".join(["Bad\n5\n#H X D#\n", ROOM, WALLED_OFF, CORRIDOR]))
    user.sees("#outcome", "Not a level yet. Line 3, column 4: unknown sign 'X'")
    plans = tileplan.count(tileplan.loads(ROOM), shortest=True)
    results = [
        "Not a level yet.",
        f"Cost 6. {plans} shortest plans.",
        "Unsolvable",
        "Cost 3. 1 shortest plan.",
    ]
    expect(user.page.locator("#levels small")).to_contain_text(results)
    expect(user.page.locator("#levels .picture[style*=svg]")).to_have_count(3)
    user.click("#sort")
    sees_titles(user, "Bad", "Corridor", "Walled off", "Room")
    user.click("#move-down")
    user.choose(1)
    user.choose(2)
    user.sees("#outcome", "Line 9, column 4")


def test_a_long_list_scrolls_and_its_edits_reach_the_box_and_the_download(visit, server, tmp_path):
    user, text = visit(server), "\n".join(ROOM.replace("Room", f"Room {n}") for n in range(1, 1001))
    user.open_text(text)
    user.page.locator("#level-frame").evaluate("(frame) => frame.scrollTo(0, frame.scrollHeight)")
    user.click("#levels li:last-child")
    user.sees("#levels li:nth-child(999)", "Cost 6.")
    expect(user.page.locator("#levels li:nth-child(999) .picture[style*=svg]")).to_be_in_viewport()
    user.page.fill("#title", "Last")
    assert user.download(tmp_path).read_text() == text.replace("Room 1000", "Last")
    user.has("#text", text.replace("Room 1000", "Last"))


def test_a_drawing_that_the_file_cannot_hold_is_kept_and_named_at_download(visit, server, tmp_path):
    user = visit(server)
    user.open_text(f"{ROOM}\n{CORRIDOR}")
    user.paint("floor", (1, 3), (8, 3))
    user.sees("#outcome", "A level file cannot hold this drawing.")
    user.page.fill("#text", user.page.input_value("#text").replace("Room", "Hall"))
    user.has("#title", "Hall")
    user.has("#height", "5")
    user.choose(2)
    user.download(tmp_path)
    user.sees("#notice", "The file differs from the board of level 1.")


def test_a_slow_answer_does_not_mix_two_levels_up(visit, server):
    user, held = visit(server), []
    user.open_text(f"{ROOM}\n{CORRIDOR}")
    user.sees("#outcome", "The least cost is 6.")
    user.page.route("**/api/edit", lambda route: held.append(route), times=1)
    with user.page.expect_request("**/api/edit"):
        user.click("#levels li:last-child")
    user.has("#title", "Corridor")
    user.sees("#outcome", "Solving…")
    expect(user.page.locator("#fit")).to_be_disabled()
    held.pop().continue_()
    user.sees("#outcome", "The least cost is 3.")


def test_a_hard_level_does_not_hold_up_the_list(visit, server):
    user = visit(server)
    user.open_text(f"Red:0,0 >\nRed:1,0\n---\n{ENDLESS}---\nRed:0,0 >\nRed:2,0\n")
    expect(user.page.locator("#levels small")).to_contain_text(["Cost 1.", "Still solving", "Cost 2."])


# For each game, a file in an awkward style, and the strokes that make a new level of cost 1.
FILES = {
    "helltaker": (CORRIDOR.rstrip(), [("hero", (2, 2)), ("demoness", (4, 2))]),
    "lunar": ("1\nR...A\n...B.\n..*..\n\n2\n.R.\n...\n.A.\n", [("red robot", (1, 3)), ("helper G", (4, 3))]),
    "squares": ("Red:0,0 >\nRed:3,0", [("blue square", (2, 2)), ("blue goal", (3, 2))]),
    "sokoban": (
        "#####\n#@$.#\n#####\n; A\n\n######\n#@$ .#\n######\n; B\n",
        [("player", (2, 2)), ("box", (3, 2)), ("goal", (4, 2))],
    ),
    "own": ("**\n*.\n", [("light", (2, 1), (1, 1), (1, 2))]),
}


@pytest.mark.parametrize("game", FILES)
def test_solve_reads_a_downloaded_pack_as_the_page_shows_it(visit, server, tmp_path, game):
    (text, strokes), options = FILES[game], ["--game", LIGHTS] if game == "own" else []
    with studio(*options) if options else nullcontext(server) as running:
        user = visit(running, may_fail=True)
        user.open_text(text)
        user.click("#add-level")
        for stroke in strokes:
            user.paint(*stroke)
        user.page.fill("#title", "Mine")
        user.sees("#outcome", "The least cost is 1.")
        user.click("#copy-level")
        user.wait()
        user.page.fill("#title", "12")
        user.click("#move-up", "#move-up", "#add-level")
        solved = records(cli("solve", path := user.download(tmp_path), "--json", *options))
        assert path.read_text() == user.page.input_value("#text")
        expect(user.page.locator("#notice")).to_be_hidden()
        expect(user.page.locator("#levels small", has_text="…")).to_have_count(0)
        titles, results = (
            user.page.locator(f"#levels {tag}").all_text_contents() for tag in ("strong", "small")
        )
    assert (titles[0], titles[1], titles[3]) == ("1: 12", "2: Untitled", "4: Mine")
    for record, title, result in zip(solved, titles, results, strict=True):
        assert (f"Cost {record.get('cost')}." in result) == (record["status"] == "solved")
        if record["status"] == "solved":
            assert title.endswith(f": {record['title']}")


def test_edited_rules_are_noticed_and_their_mistakes_shown(visit, write):
    rules = write("#program step(t).\n", "mine.lp")
    with studio("--game", "helltaker", "--rules", rules) as server:
        user = visit(server, may_fail=True)
        user.open_text(f"{CORRIDOR}\n{ROOM}")
        user.click("#to-play")
        user.press("ArrowRight")
        user.has("#plan", "r")
        expect(user.page.locator("#levels small")).to_contain_text(["Cost 3.", "Cost 6."])

        rules.write_text("#program step(t).\n:- do(r, t).  %! never right\n")
        user.sees("#outcome", "Unsolvable")
        user.sees("#plan-note", "never right")
        expect(user.page.locator("#levels small")).to_contain_text(["Unsolvable", "Unsolvable"])

        for mistake in (":- do(r, t) <b>oops", "bad(X, t) :- do(r, t)."):
            rules.write_text(f"#program step(t).\n\n{mistake}\n")
            user.sees("#findings pre", mistake)
            user.sees("#outcome", "The rules have a mistake.")
            user.sees("#outcome", "mine.lp, line 3")
            expect(user.page.locator("#levels small", has_text="Cost")).to_have_count(0)
        rules.unlink()
        user.sees("#outcome", "mine.lp: no such file")
        user.click("#to-draw")
        user.paint("hero", (3, 2))
        user.wait()
        rules.write_text("")
        user.sees("#outcome", "The least cost is 2.")


def test_a_new_sign_of_an_edited_game_gets_a_brush(visit, write):
    game = write(LIGHTS.read_text(), "lights.lp")
    with studio("--game", game) as server:
        user = visit(server, may_fail=True)
        user.page.fill("#text", "*o\n..")
        user.sees("#text-note", "unknown sign 'o'")
        game.write_text('sign("o", (lamp; stone)).\n' + LIGHTS.read_text())
        user.sees("#brushes", "stone")
        user.has("#width", "2")
        expect(user.page.locator("#text-note")).to_be_empty()


def test_the_verdict_follows_rules_that_turn_a_comment_into_a_row(visit, write):
    game = write(LIGHTS.read_text(), "lights.lp")
    with studio(write("ooooo\n***\n"), "--game", game) as server:
        user = visit(server, may_fail=True)
        user.sees("#outcome", "The least cost is 1.")
        game.write_text('sign("o", (lamp; light)).\n' + LIGHTS.read_text())
        user.has("#height", "2")
        cost = tileplan.solve(tileplan.loads("ooooo\n***\n", game=game)).cost
        assert cost != 1
        user.sees("#outcome", "Unsolvable" if cost is None else f"The least cost is {cost}.")
        user.paint("free", (1, 1))
        user.sees("#outcome", "A sketch")
        game.write_text("oops(")
        user.sees("#outcome", "The rules have a mistake.")
