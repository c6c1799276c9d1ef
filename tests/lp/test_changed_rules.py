"""Rules added to a built-in game, and copies of its encoding."""

import itertools

import pytest
from helpers import CORRIDOR, GAMES, LEVEL1, LEVEL1_PLAN, LEVELS, cli, helltaker, task_of
from own_games import assert_all_jobs_agree
from random_levels import SEEDS, draw

import tileplan
from tileplan.loading.level import get_context
from tileplan.lp.program import make_source_to_solve
from tileplan.model.frames import make_presentation
from tileplan.reading.files import read_encoding

BANS = max(3, len(SEEDS) // 20)
SPIKES = "Spikes\n6\nHSSSS D"
SPIKES_RULE = "sharp(C, t) :- spikes(C).\n"


def draw_solvable_levels(game, first_seed):
    """Yield random levels that have a plan with an action in it, since only there a ban takes a plan away."""
    for seed in itertools.count(first_seed):
        text, budget, plans = draw(game, seed)
        if any(actions for _, actions in plans):
            yield text, budget, plans


def tuning(level):
    return make_source_to_solve(task_of(level)).tuning


@pytest.mark.parametrize("game", GAMES)
@pytest.mark.parametrize(
    "more",
    ["", pytest.param("#program base.  init(extra).", marks=pytest.mark.slow)],
    ids=["tuned", "untuned"],
)
def test_a_ban_takes_away_just_the_plans_that_break_it(write, game, more):
    for text, budget, plans in itertools.islice(draw_solvable_levels(game, first_seed=20 * bool(more)), BANS):
        task = task_of(tileplan.loads(text))
        _, longest = plans[-1]
        banned = longest[-1]
        rules = write(
            f"#program step(t).\n:- do({task.game.asp.make_action_term(banned)}, t).\n{more}", "ban.lp"
        )
        level = tileplan.loads(text, rules=[rules])
        assert (level.game, level.warnings, tuning(level)) == (game, (), "off" if more else "optional")
        assert_all_jobs_agree(level, budget, [plan for plan in plans if banned not in plan[1]])


@pytest.mark.parametrize("game", GAMES)
@pytest.mark.slow
def test_a_copy_plays_and_looks_like_the_game(write, game):
    copy = write(read_encoding(f"{game}.lp"), "copy.lp")
    for seed in SEEDS[::15]:
        text, budget, plans = draw(game, seed)
        original, level = tileplan.loads(text), tileplan.loads(text, game=copy)
        term = task_of(original).game.asp.make_action_term
        assert (level.game, level.warnings, tuning(level)) == ("copy", (), "optional")
        for engine in ("asp", "circuit"):
            found = sorted(tileplan.plans(level, budget=budget, engine=engine))
            assert found == sorted((cost, tuple(map(term, actions))) for cost, actions in plans), text
        last = [" ".join(actions) for _, actions in plans[-1:]]
        ours, theirs = (
            make_presentation(get_context(each, budget), "", last).plans[0] for each in (level, original)
        )
        assert [set(frame.scene.sprites) for frame in ours.frames] == [
            set(frame.scene.sprites) for frame in theirs.frames
        ]


def test_a_copy_without_a_rule_has_no_tuning(write):
    copy = write(read_encoding("helltaker.lp").replace(SPIKES_RULE, ""), "soft.lp")
    assert not tileplan.solve(tileplan.loads(SPIKES))
    level = tileplan.loads(SPIKES, game=copy)
    assert_all_jobs_agree(level, 6, [(5, tuple("rrrrr"))])
    facts = tileplan.emit(level, format="facts")["facts.lp"]
    assert_all_jobs_agree(tileplan.loads(facts, name="facts.lp", game=copy), 6, [(5, tuple("rrrrr"))])


def test_a_new_action_can_beat_the_bound(write):
    leap = """action(leap).  #program step(t).
    holds(hero(C+3), t) :- do(leap, t), holds(hero(C), t-1), cell(C+3)."""
    level = tileplan.loads("Leap\n2\nH #  D", rules=write(leap, "leap.lp"), letters="hbgd")
    assert sorted(level.format_plan(plan.actions) for plan in tileplan.plans(level)) == ["d leap", "leap d"]
    assert tileplan.explain(level).needs_budget == tileplan.check(level, "leap d").cost == 2


@pytest.mark.parametrize(
    ("rules", "mode"),
    [
        ("% nothing", "optional"),
        ("#const most = 3.  hot(33).  #program step(t).  near(t) :- holds(hero(C), t), hot(C).", "optional"),
        ("#const horizon = 3.", "optional"),
        ("#program step(t).  :- tuned, do(u, t).", "on"),
        ("#program step(t).  :- needs(9, t), do(u, t).", "on"),
        ("goal(33).", "off"),
        ("key(33).", "off"),
        ("#const tuning = off.", "off"),
        ("#const u = up.", "off"),
        ("#program step(t).  ends(block(C), t) :- cell(C).", "off"),
        ("#program step(t).  skips(t) :- holds(hero(1), t-1).", "off"),
    ],
)
def test_tuning_stays_only_where_it_is_sound(write, rules, mode):
    assert tuning(tileplan.load(LEVEL1, rules=[write(rules, "mine.lp")])) == mode


def test_the_user_has_the_last_word_on_tuning(write):
    assert (
        tuning(tileplan.load(LEVEL1, rules=[write("key(33).", "a.lp")], clingo="-c tuning=on")) == "optional"
    )
    assert tuning(tileplan.load(LEVEL1, clingo="-c tuning=off")) == "off"


def test_several_files_and_their_constants(write):
    cap = write("#const most = 9.\n#program step(t).\n:- do(l, t), t <= most.", "cap.lp")
    lower = write("#const most = 1. [override]", "lower.lp")
    for keywords, count in [
        ({"rules": [cap]}, 0),
        ({"rules": [cap, lower]}, 4),
        ({"rules": [cap], "clingo": "-c most=0"}, 8),
        ({"rules": [cap, lower], "clingo": "--const most=2"}, 0),
    ]:
        level = tileplan.load(LEVEL1, **keywords)
        assert tileplan.count(level) == count
        assert tileplan.emit(level)["level.lp"].count("#const most") == 1


def test_check_names_the_added_constraint(write):
    rules = write("% No going up.\n#program step(t).\n\n:- do(u, t).", "down.lp")
    done = cli("check", LEVEL1, LEVEL1_PLAN, "--rules", rules)
    assert (done.returncode, done.stdout) == (
        1,
        f"not valid at action 16: it breaks the constraint at {rules}, line 4: :- do(u, t).\n",
    )


def test_explain_takes_pieces_away_under_the_rules(write):
    level = "Two ways\n9\nH S D\n  B  "
    rules = write("#program step(t).\n:- holds(hero(C), t), spikes(C).", "careful.lp")
    assert "block at row 2, column 3" in tileplan.explain(tileplan.loads(level)).removable
    assert tileplan.explain(tileplan.loads(level, rules=[rules])).removable == ()


def test_a_state_that_the_game_cannot_draw_is_told(write):
    rules = write(
        '#program step(t).\nholds(at("Y", (0, 4)), t) :- do(A, t).\nends(at("R", C), t) :- cell(C).', "x.lp"
    )
    done = cli("show", LEVELS / "lunar" / "puzzle2.txt", "Pd", "--rules", rules)
    assert done.returncode == 1
    assert "Holds: taken((0,0))" in done.stdout


def test_rules_from_a_pipe_hold_for_every_level(write):
    levels = [write(CORRIDOR, name) for name in ("a.txt", "b.txt")]
    done = cli(
        "count", *levels, "--rules", "/dev/stdin", "--jobs", 2, stdin=b"#program step(t). :- do(l, t)."
    )
    assert [line.split("\t")[1] for line in done.stdout.splitlines()] == ["1", "1"]
    assert tileplan.count(helltaker("H   D", budget=5)) > 1


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (lambda level: tileplan.solve(level, engine="search"), "these rules are ASP only"),
        (lambda level: tileplan.emit(level, format="pddl"), "not translated to PDDL"),
    ],
)
def test_what_needs_the_python_rules_says_so(write, job, cause):
    with pytest.raises(tileplan.UsageError, match=cause):
        job(tileplan.load(LEVEL1, rules=[write(":- cell(0).", "mine.lp")]))
