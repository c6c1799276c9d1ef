"""Levels for a user's own game: grids of its signs, facts, and how they are drawn."""

import xml.dom.minidom

import pytest
from helpers import cli
from own_games import BRIDGE, RINK, SKATER, refusal

import tileplan
from tileplan.games.own.scene import choose_looks, is_person
from tileplan.loading.level import get_context
from tileplan.model.frames import make_presentation


@pytest.fixture
def skater(write):
    return write(SKATER, "skater.lp")


def facts(text, game, **keywords):
    return set(tileplan.emit(tileplan.loads(text, game=game, **keywords), format="facts")["facts.lp"].split())


def test_the_facts_of_a_grid(skater):
    cells = "on(ice,(1,1)). on(skater,(1,1)). on(wall,(2,1)). on(ice,(2,2)). on(exit,(2,2)). on(ice,(1,3))."
    assert facts("S#\n X\n.", skater) == {"size(2,3).", *cells.split()}


def test_where_a_space_is_a_sign_every_space_is_a_cell(write):
    game = write('sign(" ", ice).  sign("S", skater).', "spaces.lp")
    assert facts(" S \n  \n", game) == {
        "size(3,2).",
        "on(skater,(2,1)).",
        *(f"on(ice,({cell}))." for cell in ("1,1", "3,1", "1,2", "2,2")),
    }


@pytest.mark.parametrize(
    ("text", "title"),
    [
        (f"The rink\n{RINK}", "The rink"),
        (f"Rink\n{RINK}", "Rink"),
        (f"Rink no. 1\n12\n{RINK}\nS marks the start.", "Rink no. 1"),
        (f"% S..X\n; more\n{RINK}// end", "S..X"),
        (f"# Level one\n{RINK}", "# Level one"),
        ("".join(f"\t {row}\t \r" for row in RINK.splitlines()), "level"),
        (f"```\n{RINK}```", "level"),
    ],
)
def test_lines_around_the_grid(skater, text, title):
    level = tileplan.loads(text, game=skater)
    assert (level.title, level.budget, facts(text, skater)) == (title, None, facts(RINK, skater))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"..o.\n{RINK}", "line 1, column 3: unknown sign 'o'"),
        (".oo\n.S.", "line 1, column 2: unknown sign 'o'"),
        (f"#ice#\n{RINK}", "line 1, column 2: unknown sign 'i'"),
        (f"%...\n{RINK}", "line 1, column 1: unknown sign '%'"),
        (f"{RINK},,,,", "line 4, column 1: unknown sign ','"),
        (f"{RINK}..x", "line 4, column 3: unknown sign 'x'"),
        ("S..\nooo\n..X", "line 2, column 1: unknown sign 'o'"),
        ("Title\n\nS.o.X", "line 3, column 3: unknown sign 'o'"),
        ("S . X", "line 1, column 2: unknown sign ' '"),
        (f"{RINK}\n{RINK}", "it holds 2 levels"),
        ("Nothing here", "there is no grid"),
        ("", "there is no grid"),
        ("...X", "level: a level needs one skater$"),
        ("S" + "." * 40_000, "over the limit"),
    ],
)
def test_a_mistyped_row_is_never_a_title(skater, text, cause):
    with pytest.raises(tileplan.LevelError, match=cause):
        tileplan.loads(text, game=skater)


@pytest.mark.parametrize("sign", ['"##"', "wall", '""'])
def test_a_sign_is_one_character(write, sign):
    assert "a sign is one character in quotes" in refusal("#", game=write(f"sign({sign}, wall).", "bad.lp"))


def test_facts_are_handed_on(write):
    game = write("#const n = 2.  action(A) :- item(A).  #program step(t).  won(t) :- do(n, t).", "pick.lp")
    level = tileplan.loads('% é\nitem(1..n; "X :- %").  -item(9). %* _ *%', name="LEVEL.ASP", game=game)
    assert [tileplan.solve(level, engine=engine).text for engine in ("asp", "circuit")] == ["2", "2"]


@pytest.mark.parametrize(
    "text",
    [
        "pace(bo, 2) :- pace(ann, 1).",
        ":- pace(ann, 1).",
        "{ pace(bo, 2) }.",
        "pace(bo, 2); pace(bo, 3).",
        "pace(bo, 2) : pace(ann, 1).",
        "not pace(bo, 2).",
        "pace(P, 2).",
        "pace(_, 2).",
        "pace(bo, @f(1)).",
        '#include "other.lp".',
        "#script (python)\n#end.",
        "#const t = 1.",
        "won(-1).",
        "#const n = 1.  #const n = 2.",
        "#program base(n).",
        "#program step(t).",
        "#show pace/2.",
        "pace(bo 2).",
        "do(cross(ann), 1).",
    ],
)
def test_a_level_holds_nothing_but_facts_and_constants(text):
    with pytest.raises(tileplan.LevelError, match=r"^a\.lp: line 2: "):
        tileplan.loads(f"pace(ann, 1).\n{text}", name="a.lp", game=BRIDGE)


def test_a_game_without_signs_says_who_read_the_level():
    with pytest.raises(tileplan.LevelError, match="has no sign/2, so a built-in game must read it"):
        tileplan.loads(RINK, game=BRIDGE)


def test_an_error_refuses_the_level_with_its_text(write):
    done = cli("solve", path := write("pace(ann, 0).", "slow.lp"), "--game", BRIDGE)
    cause = "a crossing takes a whole number of minutes, from 1 to 100"
    assert (done.returncode, done.stderr) == (2, f"tileplan: {path}: {cause}\n")


def test_an_error_that_the_grounder_cannot_settle(write):
    rules = 'odd(N+1) :- not odd(N), N = 0..4.  error("no") :- odd({}).'
    assert tileplan.loads("a.", name="a.lp", game=write(rules.format(4), "fine.lp"))
    with pytest.raises(tileplan.LevelError, match="no"):
        tileplan.loads("a.", name="a.lp", game=write(rules.format(5), "bad.lp"))


def drawn(level, plan):
    scene = make_presentation(get_context(level), "", [plan]).plans[0].frames[-1].scene
    return {
        (each.appearance.name, each.appearance.shape, each.at)
        for each in scene.sprites
        if each.appearance.shape != "floor"
    }


def test_a_fluent_moves_its_thing_and_the_rest_stays(skater):
    still = {("ice", "ring", (x, 1)) for x in (1, 2, 3)} | {
        ("exit", "target", (2, 1)),
        ("wall", "wall", (4, 1)),
    }
    assert drawn(tileplan.loads("SX.#", game=skater), "r") == still | {("skater", "square", (3, 1))}


@pytest.mark.parametrize("thing", ["hero", '"hero"', "rock"])
def test_what_is_drawn_as_a_person_counts_as_one(thing):
    is_drawn_as_one = choose_looks([thing], set(), {}, {})[thing].shape == "person"
    assert is_person(thing, {}) == is_drawn_as_one == (thing != "rock")


def test_a_game_chooses_its_picture(skater, write):
    rules = """picture_style(ice, floor, grey;  skater, person, red;  mark, crack, cyan).
    picture(exit, (9, 9)).  #program step(t).  picture(mark, C, t) :- glides(C, t)."""
    level = tileplan.loads("SX.", game=skater, rules=[write(rules, "looks.lp")])
    marks = {("mark", "crack", (x, 1)) for x in (2, 3)}
    assert drawn(level, "r") == marks | {("skater", "person", (3, 1)), ("exit", "target", (9, 9))}
    wrong = write("picture_style(ice, blob, red).", "wrong.lp")
    assert "blob is no shape; choose from floor, wall" in refusal("SX.", game=skater, rules=[wrong])


@pytest.mark.parametrize("fluent", ["at(1, C)", "at(die(1), C)", "die(1, C)"])
def test_a_fluent_may_name_a_thing_by_its_argument(write, fluent):
    game = f"""sign("1", die(1)).  action(go).
    init({fluent}) :- on(die(1), C).  #program step(t).  holds({fluent}, t) :- C = (5, 1)."""
    assert drawn(tileplan.loads("1", game=write(game, "die.lp")), "go") == {("die(1)", "square", (5, 1))}


@pytest.mark.parametrize("suffix", ["svg", "html", "txt"])
def test_users_text_stays_text(write, tmp_path, suffix):
    game = write('sign("<", "<b>\x1b&").  action("</script>").  #program step(t).  holds("<i>", t).', "x.lp")
    cli(
        "show",
        write("<"),
        '"</script>"',
        "--game",
        game,
        "--fluents",
        "-o",
        out := tmp_path / f"out.{suffix}",
    )
    text = out.read_text()
    assert "\x1b" not in text
    assert suffix == "txt" or ("<b>" not in text and "<i>" not in text and text.count("</script>") <= 2)
    assert suffix != "svg" or xml.dom.minidom.parseString(text)


def test_a_level_may_define_constants(write):
    game = write(
        "#const top = 2.  action(up).  init(n(0)).  #program step(t).  holds(n(N+1), t) :- holds(n(N), t-1)."
        "won(t) :- holds(n(N), t), goal(N).",
        "count.lp",
    )
    text = "#const top = 3.\n#program base.\ngoal(top+1)."
    level = tileplan.loads(text, name="a.lp", game=game)
    again = tileplan.loads(tileplan.emit(level, format="facts")["facts.lp"], name="a.lp", game=game)
    overruled = tileplan.loads(text, name="a.lp", game=game, clingo="-c top=5")
    assert [tileplan.solve(each).cost for each in (level, again, overruled)] == [4, 4, 6]
