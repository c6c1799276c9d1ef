"""A file of rules adds signs to Helltaker or Sokoban, and draws over the game's picture."""

import re
import sys

import pytest
from helpers import GAMES, LEVELS, ROOT, cli, count_answer_sets
from own_games import LIGHTS
from random_levels import draw

import tileplan
from tileplan.loading.level import get_context
from tileplan.model.frames import make_presentation

EXAMTAKER = ROOT / "examples" / "examtaker" / "examtaker.lp"
FAN = """sign(">", fan).  counts_as(">", "#").
picture_style(fan, arrow(u), cyan).
#program check(t).
draught(C+1, t) :- on(fan, P), coordinates(C, P), not holds(block(C+1), t).
:- holds(hero(C), t), draught(C, t).  %! too windy
picture(draught, P, t) :- draught(C, t), coordinates(C, P).
"""
WINDY = "Windy > calm\n12\n#####\n#H  #\n>   #\n#D# #\n#   #\n#####\n"
MUD = """sign("~", mud).  sign("I", pillar).  counts_as("I", "#").
picture_style(mud, floor, brown).
#program check(t).
:- on(mud, P), coordinates(C, P), holds(box(C), t).
"""
MUDDY = "; Muddy\n########\n#      #\n#@$~.  #\n#      #\n#  I   #\n########\n"


@pytest.fixture
def load(write):
    return lambda text, rules, **options: tileplan.loads(text, rules=[write(rules, "mod.lp")], **options)


def list_scenes(level, plan=""):
    [replay] = make_presentation(get_context(level), "", [plan] if plan else []).plans
    return [frame.scene for frame in replay.frames]


def locate(scene, name):
    return sorted(sprite.at for sprite in scene.sprites if sprite.appearance.short_name == name)


def test_the_reported_lasers(shared):
    folder = shared / "reported" / "mods"
    level = tileplan.load(folder / "shade.txt", rules=[folder / "lasers.lp"])
    assert (level.title, level.budget, level.game, level.warnings) == ("Shade", 20, "helltaker", ())
    for engine in ("asp", "circuit", "sat"):
        assert tileplan.solve(level, engine=engine).cost == 8
        assert tileplan.count(level, engine=engine, shortest=True) == 7
    assert tileplan.explain(level, budget=7).cost_without == {"emitter at row 5, column 1": 4}


def test_a_sign_that_counts_as_a_wall(load):
    level = load(WINDY, FAN)
    assert (level.title, level.budget, level.warnings) == ("Windy > calm", 12, ())
    assert tileplan.solve(level).cost == 7
    assert tileplan.check(level, "d").reason == "too windy"
    assert get_context(level).task.make_source().tuning == "optional"
    explanation = tileplan.explain(level, budget=3)
    assert explanation.cost_without == {"fan at row 3, column 1": 1}


def test_a_sign_is_floor_by_default_even_at_the_edge_and_without_walls(load):
    rules = (
        'sign("$", coin).\n#program check(t).\n:- won(t), on(coin, P), coordinates(C, P), not seen(C, t).\n'
    )
    level = load(
        "Coin run\n9\n$ H  D", rules + "seen(C, t) :- holds(hero(C), t).  seen(C, t) :- seen(C, t-1)."
    )
    assert tileplan.solve(level).text == "llrrrr"


def test_a_level_without_the_new_sign_gets_no_warning(load):
    assert load("T\n5\n#H D#", FAN).warnings == ()


def test_collections_headers_and_wrong_signs(write):
    rules = write(FAN, "fan.lp")
    levels = tileplan.load_all(write(f"{WINDY}\nSecond\n7\n>>>>>\n#H D#\n"), rules=[rules])
    assert [(level.title, level.budget, level.error) for level in levels] == [
        ("Windy > calm", 12, None),
        ("Second", 7, None),
    ]
    assert tileplan.loads(">>>>\nH  D", rules=[rules], budget=4).title == "level"
    with pytest.raises(tileplan.LevelError, match=r"unknown sign '<'; use .* Q > or a space"):
        tileplan.loads(WINDY.replace("\n>", "\n<"), rules=[rules])


def test_a_mod_on_a_changed_copy_of_the_encoding(write):
    copy = write(cli("encoding", "helltaker").stdout, "copy.lp")
    level = tileplan.loads(WINDY, game=copy, rules=[write(FAN, "fan.lp")])
    assert (level.budget, tileplan.check(level, "d").reason) == (12, "too windy")


def test_the_picture_has_the_mods_things_over_the_games(load):
    [scene] = list_scenes(load(WINDY, FAN))
    assert (locate(scene, "fan"), locate(scene, "draught"), locate(scene, "hero")) == (
        [(0, 2)],
        [(1, 2)],
        [(1, 1)],
    )
    assert (0, 2) in locate(scene, "wall")
    assert scene.sprites[-1].piece == "hero"


def test_a_style_turns_an_arrow(write, tmp_path):
    cli("show", write(WINDY), "--rules", write(FAN, "fan.lp"), "-o", tmp_path / "a.svg")
    assert '<g transform="rotate(270)"><path opacity' in (tmp_path / "a.svg").read_text()
    done = cli("show", write(WINDY), "--rules", write(FAN.replace("arrow(u)", "arrow(x)"), "fan.lp"))
    assert (done.returncode, "x is no direction; choose from u, d, l, r" in done.stderr) == (2, True)


def test_a_thing_that_the_game_draws_too_is_drawn_only_by_the_mod(load):
    rules = "#program check(t).  picture(key, C, t) :- holds(has_key, t), holds(hero(C), t)."
    scenes = list_scenes(load("T\n9\nHK  D", rules), "rr")
    assert [locate(scene, "key") for scene in scenes] == [[], [(1, 0)], [(2, 0)]]
    [scene] = list_scenes(load("T\n9\nHK  D", "picture_style(key, ring, red)."))
    assert [
        (each.appearance.shape, each.appearance.glyph) for each in scene.sprites if each.at == (1, 0)
    ] == [
        ("floor", "."),
        ("ring", "K"),
    ]
    rules = "#program check(t).  picture(box, (1, 1), t) :- coordinates(C, (1, 1))."
    assert locate(list_scenes(load("#@$.#", rules))[0], "box") == [(1, 1)]


def test_a_thing_with_a_fluent_moves_with_it_and_counts_in_a_strategy(load):
    rules = """sign("c", coin).  init(coin(C)) :- on(coin, P), coordinates(C, P).
    inertial(coin(C)) :- cell(C).
    #program step(t).  ends(coin(C), t) :- holds(hero(C), t)."""
    level = load("T\n2\nHc \n  D", rules)
    assert [locate(scene, "coin") for scene in list_scenes(level, "r")] == [[(1, 0)], []]
    assert tileplan.strategies(level)[1].differences == ("removes the coin at row 1, column 2",)


def test_signs_in_sokoban(load):
    level = load(MUDDY, MUD)
    assert (level.title, level.warnings, tileplan.solve(level).cost) == ("Muddy", (), 14)
    assert tileplan.check(level, "urrd").failure == "no_win"  # the player may walk on the mud
    assert tileplan.check(level, "ddrr").failure == "illegal_move"
    assert get_context(level).task.make_source().tuning == "optional"
    assert tileplan.explain(level).removable == ("pillar at row 5, column 4",)
    [scene] = list_scenes(level)
    assert [sprite.appearance.name for sprite in scene.sprites if sprite.at == (4, 3)] == ["mud"]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ('sign(">", fan).  counts_as(">", "!").', "one of the game's own signs"),
        ('sign(">", fan).  counts_as(">", wall).', "one of the game's own signs"),
        ('sign(">", fan).  counts_as("<", "#").', "sign/2 does not define its first argument"),
        ('sign(">", fan).  counts_as(">", ("#"; " ")).', "already counts as"),
        ('sign(">>", fan).  counts_as(">", "#").', "a sign is one character in quotes"),
    ],
)
@pytest.mark.parametrize("text", [WINDY, "#@$.#"])
def test_mistakes_in_a_mod(load, text, rules, message):
    with pytest.raises(tileplan.UsageError, match=f"mod.lp: .*{re.escape(message)}"):
        load(text, rules)


@pytest.mark.parametrize(
    "rules",
    [
        "sign(plus, 1).  sign(minus, -1).",
        'sign("B", boulder).  on(hero, tiptoe).  :- on(boulder, _).',
        "coordinates(22, (0, 0)).  :- coordinates(C, (X, Y)), X > 0.",
        "counts_as(ace, 11).",
        "picture_style(hero, blob, mauve).",
    ],
)
def test_rules_that_use_these_names_in_their_own_way_keep_their_meaning(load, rules):
    text = (LEVELS / "helltaker" / "01_first_kick.txt").read_text()
    level = load(text, rules)
    assert (tileplan.solve(level).text, tileplan.count(level)) == ("rrrddrr", 1)
    assert list_scenes(level)[0].sprites == list_scenes(tileplan.loads(text))[0].sprites


def test_a_sokoban_sign_without_a_mod_still_has_only_the_things_that_it_lists(load):
    level = load("#@$~.#", 'sign("~", pillar).')
    assert not tileplan.solve(level)
    assert "the sign '~' has no floor, so it acts as a wall" in level.warnings[0]
    level = load("#@$~.#", 'sign("~", (floor; mud)).')
    assert (tileplan.solve(level).text, level.warnings) == ("RR", ())


def test_a_sokoban_sign_that_a_rule_expects_a_box_on_is_floor(load):
    level = load(
        MUDDY.replace("I", "#"), 'sign("~", mud).  #program check(t).  :- on(mud, C), holds(box(C), t).'
    )
    assert (level.warnings, tileplan.check(level, "urrd").failure, tileplan.solve(level).cost) == (
        (),
        "no_win",
        14,
    )


@pytest.mark.parametrize(("text", "sign"), [("T\n9\n#HB D#", "B"), ("#@$.#", "$")])
def test_counts_as_can_give_one_of_the_games_signs_another_meaning(load, text, sign):
    level = load(text.replace("$.", "$*"), f'sign("{sign}", paint).  counts_as("{sign}", " ").')
    assert tileplan.solve(level).cost == (2 if sign == "B" else 0)


def test_a_mod_for_one_game_is_not_blamed_while_the_other_is_tried(write):
    rules = write('sign("$", ice).  counts_as("$", "B").', "ice.lp")
    text = "One\n9\n#######\n#H$   #\n# D   #\n#######\n"
    assert [level.game for level in tileplan.load_all(write(f"{text}\n{text}"), rules=[rules])] == [
        "helltaker"
    ] * 2
    assert tileplan.loads(text, rules=[rules]).game == "helltaker"


@pytest.mark.parametrize(
    ("rule", "warning"),
    [
        (":- holds(hero(C), t), on(pit, C).", "line 2: on/2 gives a pair (X, Y), and not the game's cell"),
        (":- holds(hero(C), t), on(pitt, P), coordinates(C, P).", "line 2: no sign stands for pitt"),
    ],
)
def test_a_rule_that_cannot_match_a_mods_thing_gets_a_warning(load, rule, warning):
    [found] = load("T\n9\nH~ D", f'sign("~", pit).  #program check(t).\n{rule}').warnings
    assert warning in found


def test_picture_rules_are_not_ignored_silently(load):
    [warning] = load("R..A.", "picture(star, (1, 1)).").warnings
    assert warning.endswith("mod.lp: picture rules have no effect on a level of Lunar Lockout")
    [warning] = load("T\n5\nH D", "picture_style(hero, blob, red).").warnings
    assert "blob is no shape" in warning


@pytest.mark.parametrize("game", GAMES)
def test_an_empty_file_of_rules_keeps_the_games_own_words(load, game):
    for seed in range(8):
        text, budget, plans = draw(game, seed)
        levels = tileplan.loads(text, game=game, budget=budget), load(text, "", game=game, budget=budget)
        texts = [" ".join(actions) for _, actions in plans[-2:]]
        plain, with_rules = (
            [
                ([frame.description for frame in replay.frames], replay.walkthrough)
                for replay in make_presentation(get_context(level), "", texts).plans
            ]
            for level in levels
        )
        assert with_rules == plain, text


def test_the_games_words_are_dropped_where_the_rules_do_something_else(write):
    encoding = cli("encoding", "helltaker").stdout.replace("sharp(C, t) :- spikes(C).", "")
    done = cli("solve", write("T\n9\nHBS  \n##  D"), "--steps", "--game", write(encoding, "soft.lp"))
    assert "kicking the block" in done.stdout
    assert "hurt" not in done.stdout
    assert "flipped" not in done.stdout


def test_examtaker(write):
    level = write("Exam\n12\n#v###\n# # #\n# BHX\n#   #\n#D###\n")
    done = cli("solve", level, "--rules", EXAMTAKER, "--steps")
    assert done.stdout.splitlines()[0] == "1. right, now lasers_off"
    level = tileplan.load(level, rules=[EXAMTAKER])
    assert tileplan.check(level, "dll").reason == "a laser would hit the hero"
    assert tileplan.check(level, "ldll").reason == "the hero must kick the terminal first"


@pytest.mark.parametrize(
    ("rows", "beams"),
    [
        ([">  B ", "H  #D"], [(1, 0), (2, 0)]),
        (["  M <", "H  #D"], [(0, 0), (1, 0), (2, 0), (3, 0)]),
        (["Hv D", "#  #", "#X #"], [(1, 1)]),
        (["H  D", "#  #", "#^ #"], [(1, 0), (1, 1)]),
    ],
)
def test_examtakers_lasers_point_four_ways_and_are_shaded(rows, beams):
    level = tileplan.loads("\n".join(["Test", "9", *rows]), rules=[EXAMTAKER])
    assert locate(list_scenes(level)[0], "beam") == beams


@pytest.mark.parametrize("path", sorted(EXAMTAKER.parent.glob("*.txt")), ids=lambda path: path.stem)
def test_examtakers_levels_need_their_whole_budget_and_every_laser(path):
    level = tileplan.load(path, rules=[EXAMTAKER])
    explanation = tileplan.explain(level)
    assert (level.warnings, explanation.slack, explanation.removable) == ((), 0, ())
    program = tileplan.emit(level)["level.lp"]
    assert (
        count_answer_sets([sys.executable, "-m", "clingo"], program)
        == explanation.plans_by_cost[level.budget]
    )


@pytest.mark.slow
def test_generating_with_a_new_sign(write):
    rules = write(FAN, "fan.lp")
    level = tileplan.generate(
        "helltaker", 4, sketch="#####\n#H??#\n#???#\n#???#\n#####", signs=">", rules=[rules], seed=1
    )
    assert ">" in level.text
    explanation = tileplan.explain(level)
    assert (explanation.cost, explanation.unique, explanation.removable) == (4, True, ())


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("Lamps\n20\n*.\n", 2),
        ("20\n*.\n", 1),
        ("Lamps\nBudget: 7\n*.\n", 2),
        ("One\n5\n*.\n\nTwo\n\n.*\n", 2),
    ],
)
def test_a_game_of_ones_own_warns_of_a_budget_that_it_reads_as_a_comment(write, text, line):
    path = write(text)
    first = tileplan.load_all(path, game=LIGHTS)[0]
    [warning] = first.warnings
    assert f"line {line}: " in warning
    assert "looks like a budget, but is read as a comment" in warning
    assert tileplan.load_all(path, game=LIGHTS, budget=5)[0].warnings == ()


def test_the_numbers_of_a_collection_are_no_budgets(write):
    levels = tileplan.load_all(write("1\n*.\n\n2\n.*\n"), game=LIGHTS)
    assert [(level.title, level.warnings) for level in levels] == [("1", ()), ("2", ())]
