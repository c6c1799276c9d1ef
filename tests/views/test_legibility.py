"""Every level can be read in every view: no text collides or is cut off, and the player stays in sight."""

import math
from functools import cache
from itertools import combinations

import pytest
from helpers import EXAMPLES, NASTY, lara_text
from rich.text import Text

import tileplan
from tileplan.api.play import Playthrough
from tileplan.cli.play import TerminalPlayer
from tileplan.loading.level import get_context
from tileplan.model.frames import make_presentation
from tileplan.model.game import OFFSETS
from tileplan.views import svg
from tileplan.views.arrows import split_plan
from tileplan.views.screen import Screen
from tileplan.views.svg_board import SvgBoard

PUBLISHED = ["helltaker/game", "lara/game", "lara/small", "lunar", "squares"]

# The boxes of the texts, less the space that a font leaves above and below its letters.
TEXTS = """() => [...document.querySelectorAll("text")].map((text) => {
  const { left, right, top, bottom, height } = text.getBoundingClientRect();
  const frame = document.querySelector("svg").getBoundingClientRect();
  const isInside = frame.left <= left && right <= frame.right && frame.top <= top && bottom <= frame.bottom;
  const padding = height / 5;
  return { words: text.textContent, left, right, top: top + padding, bottom: bottom - padding, isInside };
})"""


solve = cache(tileplan.solve)


def present_solution(level):
    solution = solve(level)
    return make_presentation(get_context(level), level.title, [solution.text] if solution else [])


def find_faults_in_picture(page, presentation):
    """Return the texts of the SVG picture that stick out of it, and the pairs of texts that overlap."""
    page.set_content("\n".join(svg.render(presentation)))
    texts = page.evaluate(TEXTS)
    assert texts
    faults = [text["words"] for text in texts if not text["isInside"]]
    for one, other in combinations(texts, 2):
        sides = (("left", "right"), ("top", "bottom"))
        if all(max(one[low], other[low]) + 0.5 < min(one[high], other[high]) for low, high in sides):
            faults.append((one["words"], other["words"]))
    return faults


def list_screens(level, size):
    """Yield the lines that ``play`` shows at the start and after each move of a shortest plan."""
    game = Playthrough(get_context(level))
    player = TerminalPlayer(game, level.title, hint=None)
    yield [line.plain for line in player.draw_screen(size)]
    for action in solve(level).plan or ():
        game.play(*game.context.parse_plan(action))
        yield [line.plain for line in player.draw_screen(size)]


def assert_playable(level, size=(80, 24)):
    for lines in list_screens(level, size):
        assert len(lines) <= size[1] and max(map(len, lines)) <= size[0]
        [keys] = [number for number, line in enumerate(lines) if "quit" in line]
        if level.game == "lara":
            assert any(" L" in line and "[" in line for line in lines[1:keys])


@pytest.fixture
def page(browser):
    page = browser.new_page()
    yield page
    page.close()


@pytest.mark.slow
@pytest.mark.parametrize("folder", PUBLISHED)
def test_every_published_level(shared, page, folder):
    levels = tileplan.load_all(shared / "levels" / folder)
    for level in levels:
        assert find_faults_in_picture(page, present_solution(level)) == [], level.source
        assert_playable(level)
    assert levels


def test_long_texts_stay_in_the_picture(page):
    level = tileplan.loads(f"{'W' * 90} {NASTY * 3}\n99\nH{' ' * 8}D")
    assert find_faults_in_picture(page, present_solution(level)) == []


def test_a_plan_that_crosses_itself_is_drawn_on_several_boards(page):
    counts = []
    for level in (tileplan.loads("Straight\n9\nH   D"), tileplan.load("example:grand_tour")):
        presentation = present_solution(level)
        [plan] = presentation.plans
        segments = split_plan(SvgBoard([frame.scene for frame in plan.frames]), plan)
        assert [line for segment in segments for line in segment.arrows_by_line] == list(plan.walkthrough)
        assert find_faults_in_picture(page, presentation) == []
        counts.append(len(segments))
    assert counts[0] == 1 < counts[1]


@pytest.mark.parametrize("size", [pytest.param((80, 24), marks=pytest.mark.slow), (40, 12)])
def test_play_follows_the_player(size):
    hall = [[20 * y + x + 1 for x in range(20)] for y in range(15)]
    assert_playable(tileplan.loads(lara_text(hall)), size)


@pytest.mark.parametrize("path", [path for path in EXAMPLES if path.parent.name == "lara"])
def test_linked_tiles_lie_in_the_direction_of_their_link(path):
    links = make_presentation(get_context(tileplan.load(path)), "", []).plans[0].frames[0].scene.links
    paths = [link for link in links if link.direction]
    offsets = [(link.end[0] - link.start[0], link.end[1] - link.start[1]) for link in paths]
    assert [(x // math.gcd(x, y), y // math.gcd(x, y)) for x, y in offsets] == [
        OFFSETS[link.direction] for link in paths
    ]


def test_the_board_stays_scrolled_when_there_is_no_player_to_follow():
    level = tileplan.loads("\n".join(["Hall", "9", "#" * 40, *["#" + " " * 38 + "#"] * 30, "#" * 38 + "HD"]))
    scene = make_presentation(get_context(level), "", []).plans[0].frames[0].scene
    screen = Screen(scene)
    followed, *still = (
        screen.draw((40, 16), Text(), scene, focus, Text(), []) for focus in [(38, 31), None, None]
    )
    assert "(more above, to the left)" in [line.plain for line in followed]
    assert still == [followed, followed]
