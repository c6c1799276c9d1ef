"""Boards in the terminal, pictures, and the page in a real browser."""

from xml.etree import ElementTree

import pytest
from helpers import CORRIDOR, GAMES, LEVEL1, LEVELS, NASTY, cli, cracked, lara_text, task_of
from random_levels import draw

import tileplan
from tileplan.loading.level import get_context
from tileplan.model.frames import make_presentation
from tileplan.views import html, svg, terminal

NASTY_LEVELS = [f"{NASTY}\n3\nH  D", f"{NASTY}:0,0 >\n{NASTY}:2,0"]
SVG = "{http://www.w3.org/2000/svg}"


def test_a_plan_step_by_step(write):
    done = cli("show", write("Steps\n6\n#HB  #\n##S###\n## D##"), "rrdd")
    assert done.returncode == 0
    assert "\x1b" not in done.stdout
    assert "1. r: kicks the block (budget left: 5 of 6)\n### H  .  B  . ###\n" in done.stdout
    assert "3. d: steps down, hurt by spikes (budget left: 2 of 6)" in done.stdout
    assert done.stdout.endswith("Won at cost 5.\n")


def test_a_failing_plan_is_drawn_up_to_its_fault(write):
    done = cli("show", write(CORRIDOR), "ru")
    assert (done.returncode, "1. r" in done.stdout, "not valid at action 2" in done.stdout) == (1, True, True)


def test_one_way_links_drops_and_overlaps_stay_readable(write):
    # Going right, down, left and up from tile 1 leads to tile 5, which would lie on top of it.
    links = {1: {"down": None}, 2: {"left": None} | cracked(4), 4: {"up": 5}, 5: {"down": 4}}
    output = cli("show", write(lara_text([[1, 2, 0, 5], [4, 3, 0, 0]], links))).stdout
    assert all(f"[{number}" in output for number in range(1, 6))
    assert "]>[2'" in output
    assert "Tile 2 drops to tile 4." in output


def test_empty_stretches_are_folded(write):
    done = cli("show", write("A:0,0 >\nA:1,0\nB:10000,10000 ^"), "--solve")
    assert "empty cells left out" in done.stdout
    assert len(done.stdout) < 1000


@pytest.mark.slow
@pytest.mark.parametrize("game", GAMES)
def test_every_view_draws_random_levels(game):
    for seed in range(30):
        text, budget, plans = draw(game, seed)
        level = tileplan.loads(text)
        presentation = make_presentation(
            get_context(level, budget), level.title, [" ".join(plan) for _, plan in plans[:3]]
        )
        assert ("Won at cost" in "".join(line.plain for line in terminal.render(presentation))) == bool(plans)
        assert ElementTree.fromstring("".join(svg.render(presentation))).tag == f"{SVG}svg"
        assert ("Won at cost" in "".join(html.render(presentation))) == bool(plans)
        task = task_of(level)
        grounds = [
            sprite.at
            for sprite in task.game.display.make_scene(task.rules, task.start).sprites
            if sprite.appearance.is_ground
        ]
        assert len(set(grounds)) == len(grounds)


@pytest.mark.parametrize("text", NASTY_LEVELS)
def test_users_text_stays_text(write, tmp_path, text):
    level = write(text)
    for command in (["show", "--solve"], ["solve"], ["explain"], ["enumerate"]):
        done = cli(*command, level)
        assert (done.stdout + done.stderr).replace("\n", "").isprintable()
    assert "[red]$x\\x1b[2" in cli("show", level).stdout
    cli("show", level, "--solve", "-o", tmp_path / "x.svg")
    picture = ElementTree.parse(tmp_path / "x.svg").getroot()
    assert "</script><img" in "".join(picture.itertext())
    assert "1" in {element.text for element in picture.iter(f"{SVG}text")}


@pytest.fixture
def visit(browser, tmp_path):
    """Open a level's page at a phone's size, and fail the test on any error, dialog or request."""
    page, problems = browser.new_page(viewport={"width": 360, "height": 700}), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: problems.append(what))
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:")) or problems.append(request.url)
    )

    def visit(*arguments):
        assert cli("show", *arguments, "-o", tmp_path / "page.html").returncode == 0
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield visit
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.close()
    assert problems == []


@pytest.mark.slow
@pytest.mark.parametrize("game", GAMES)
def test_the_page_steps_to_the_win(visit, game):
    path = min(LEVELS.glob(f"{game}/*"))
    page, solution = visit(path, "--solve"), tileplan.solve(tileplan.load(path))
    start = page.inner_html("#frame")
    for _ in solution.plan:
        assert page.inner_text("#outcome") == ""
        page.keyboard.press("ArrowRight")
    assert page.inner_text("#outcome") == f"Won at cost {solution.cost}."
    assert page.inner_html("#frame") != start
    assert page.locator("#legend li").count() >= 3


@pytest.mark.slow
def test_the_pages_controls(visit):
    page = visit(LEVEL1, "--solve", "--budget", 25)
    assert page.locator("#plan option").count() == 37
    assert not page.is_visible("#differences")
    page.select_option("#plan", index=3)
    assert page.inner_text("#differences").startswith("Compared with plan 1, it kicks the mob at row 3, ")
    page.fill("#slider", "20")
    page.click("#back")
    assert page.inner_text("#counter") == "Step 19 of 23, budget left: 6 of 25"
    page.click("#play")
    page.click("#play")
    assert page.inner_text("#play") == "Play"
    page.click("#play")
    page.wait_for_selector("#outcome:has-text('Won')")
    page.click("#first")
    assert page.inner_text("#counter").startswith("Step 0 of")


def test_the_page_marks_the_next_step(visit, write):
    page = visit(write("Steps\n6\n#HB  #\n##S###\n## D##"), "rrdd")
    assert page.inner_text("#steps [aria-current]") == "right twice, kicking the block"
    page.fill("#slider", "2")
    assert page.inner_text("#steps [aria-current]").startswith("down twice")
    page.click("#steps li")
    assert page.inner_text("#counter").startswith("Step 0 of")


@pytest.mark.slow
def test_the_page_follows_the_player_on_a_large_board(visit, write):
    page = visit(write(f"Long\n60\nH{' ' * 50}D"), "--solve")
    for button in ("#first", "#last"):
        page.click(button)
        hero, board = (
            page.locator(each).last.bounding_box() for each in ("#frame g.blue:has(circle)", "#board")
        )
        assert board["x"] <= hero["x"] <= board["x"] + board["width"] - hero["width"]
        assert hero["height"] > 20
    page.click("#zoom")
    assert page.get_attribute("#board", "viewBox") == f"0 0 {52 * 48} 48"


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_black_is_black_and_white_is_white(browser, scheme):
    page = browser.new_page(color_scheme=scheme)
    page.set_content(tileplan.loads("Black:0,0 >\nBlack:1,0\nWhite:0,1 >")._repr_svg_())
    fills = [
        page.eval_on_selector(f"g.{name} > rect", "e => getComputedStyle(e).fill")
        for name in ("black", "white")
    ]
    page.close()
    assert fills == ["rgb(0, 0, 0)", "rgb(255, 255, 255)"]


@pytest.mark.parametrize("text", NASTY_LEVELS)
def test_users_text_stays_text_on_the_page(visit, write, text):
    page = visit(write(text), "--solve")
    page.click("#last")
    assert page.locator("img").count() == 0
    assert "</script><img" in page.inner_text("main")


def test_a_picture_leaves_the_page_around_it_alone(browser):
    page = browser.new_page()
    page.set_content(f'<p class="red title">Notes</p>{tileplan.load(LEVEL1)._repr_svg_()}')
    weights = [
        page.eval_on_selector(f"{tag}.title", "e => getComputedStyle(e).fontWeight") for tag in ("p", "text")
    ]
    page.close()
    assert weights == ["400", "700"]


@pytest.mark.parametrize(
    ("text", "move"),
    [
        ("\n".join(["999", "H  " + "T" * 27, "##" + "B " * 13 + "D", *["#" * 30] * 28]), "rl"),
        ("\n".join(["#@  $.#", *["#" * 30] * 29]), "rl"),
        ("\n".join(["A.R..B*" + "." * 23, *["." * 30] * 29]), "Rr Rl "),
        (lara_text([[30 * y + x + 1 for x in range(30)] for y in range(30)]), "rl"),
    ],
    ids=["helltaker", "sokoban", "lunar", "lara"],
)
def test_the_frames_of_a_plan_share_the_board(text, move):
    sizes = []
    for repeats in (2, 20):
        presentation = make_presentation(get_context(tileplan.loads(text)), "", [move * repeats])
        [plan] = presentation.plans
        assert len(plan.frames) == 2 * repeats + 1
        layers = {layer for frame in plan.frames for layer in frame.scene.layers}
        sizes.append((sum(len(layer.sprites) for layer in layers), len("".join(html.render(presentation)))))
    (sprites, page), (more_sprites, longer_page) = sizes
    assert sprites == more_sprites
    assert (
        longer_page - page < 36 * 200
    )  # A list of the 900 cells for each of the 36 moves would be far more.
