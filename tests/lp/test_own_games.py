"""A user's game means the same to every engine and job. The judge is clingo, with no step after the win."""

import random

import pytest
from bare_games import list_plans_by_clingo, make_random_encoding
from features import FEATURES, WALK
from helpers import task_of
from own_games import BRIDGE, EXAMPLES, LIGHTS, RINK, SKATER, assert_all_jobs_agree, once_each
from random_levels import SEEDS

import tileplan
from tileplan.lp import rules

# They pin down how tuning that is only optional is left out. In a user's game, having no action is a mistake.
ONLY_BUILT_IN = ("tuning", "needs by", "a fact beside", "no action")
NO_CIRCUIT = {
    "any earlier action": ":- do(two, t), do(two, T), T < t.",
    "the clock": ":- do(two, t), t \\ 2 = 1.",
    "all of the past": ":- #count { T : do(one, T) } > 2.",
    "a timetable": ":- storm(t), do(two, t).  #program base.  storm(1; 3).",
    "an idle choice": "{ hum(1..3, t) }.",
    "a choice that must be made": "1 { side(1..2, t) } 1.  :- side(1, t), do(two, t).",
    "a choice that wins": "{ lucky(t) } :- holds(on(2), t).  won(t) :- lucky(t).",
    "a choice in base": ":- do(A, t), banned(A).  #program base.  1 { banned(one; two) } 1.",
    "an even loop": "a(t) :- not b(t).  b(t) :- not a(t).  :- a(t), do(one, t).",
    "a loop through a negated aggregate": "hum(t) :- not { hum(t) } 0.",
    "an odd loop": "p(t) :- not p(t), not do(one, t).",
    "a disjunction": "a(t); b(t).  :- a(t), do(one, t).  :- b(t), holds(on(3), t).",
    "two fuses": "boom(t+1; t+2) :- do(two, t).  :- boom(t).",
    "a numbered step": ":- not do(one, 2).",
    "a choice among the steps": "1 { slow(one; two) } 1.  :- do(A, t), slow(A).",
}
CIRCLE = """action(a; b).  init(n(0)).
#program step(t).
holds(n((N+2) \\ 6), t) :- holds(n(N), t-1).  won(t) :- holds(n(3), t).
"""
# Each would rule out every plan if it still applied after the win.
AFTER_THE_WIN = [
    ":- not holds(on(_), t).",
    ":- not turn(t).",
    "#false :- not turn(t).",
    "1 { some(A, t) : do(A, t) } 1.",
    "turned(t) :- turn(t).  not not turned(t).",
    "p(t) :- not p(t), not turn(t).",
    "-q(t) :- not turn(t).  q(t).",
    "needs(1, t) :- not holds(on(4), t).",
    "needs(4-S, t) :- holds(on(S), t), S = 3..4.",
    "#program check(now).  :- not 1 { holds(on(S), now) }.",
]


@pytest.fixture
def game(write):
    return lambda text: tileplan.loads("given(2).", name="level.lp", game=write(text, "mine.lp"))


@pytest.mark.parametrize("feature", [name for name in FEATURES if not name.startswith(ONLY_BUILT_IN)])
@pytest.mark.slow
def test_a_step_that_is_a_circuit(game, feature):
    level = game(text := FEATURES[feature][0])
    assert tileplan.solve(level, budget=4).engine == "circuit"
    assert_all_jobs_agree(level, 4, list_plans_by_clingo(text, 4), refusing=["sat"])


@pytest.mark.slow
@pytest.mark.parametrize("name", NO_CIRCUIT)
def test_a_step_that_is_no_circuit(game, name):
    level = game(text := WALK + NO_CIRCUIT[name])
    plans = once_each(list_plans_by_clingo(text, 5))
    assert plans and tileplan.solve(level).engine == "asp"
    assert_all_jobs_agree(level, 5, plans, refusing=["circuit", "sat"])
    with pytest.raises(tileplan.UsageError, match=r"mine\.lp, line \d+: "):
        tileplan.solve(level, engine="circuit")


@pytest.mark.parametrize("rule", AFTER_THE_WIN)
def test_nothing_applies_after_the_win(game, rule):
    plans = list_plans_by_clingo(WALK, 6)
    assert_all_jobs_agree(game(WALK + rule), 6, plans, refusing=["circuit"])


def test_a_constraint_applies_at_the_win(game):
    level = game(WALK + ":- won(t), do(two, t).")
    assert_all_jobs_agree(level, 6, [plan for plan in list_plans_by_clingo(WALK, 6) if plan[1][-1] == "one"])


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS[::3])
def test_random_games(game, seed):
    rng = random.Random(seed)
    extra = rng.choice(
        ["", "", ":- do(A, t), do(A, t-1).", ":- holds(f(0), t-2), do(a, t).", ":- do(b, t), t = 2."]
    )
    text = f"{make_random_encoding(seed)}\n#program step(t).\n{extra}"
    assert_all_jobs_agree(game(text), 4, list_plans_by_clingo(text, 4), refusing=["sat"])


def test_a_condition_may_read_the_past(game):
    text = """action(a; b).  init(f).  inertial(f).  #program step(t).
    p(t) :- holds(g, t), do(a, t).  holds(g, t) :- p(t) : holds(f, t-1).
    ends(f, t) :- do(b, t), holds(h, t-1).  holds(h, t) :- do(a, t).  won(t) :- holds(g, t-1), do(a, t)."""
    assert_all_jobs_agree(game(text), 6, list_plans_by_clingo(text, 6), refusing=["sat"])


def test_tuned_is_true(game):
    level = game(WALK + ":- not tuned.  :- tuned, do(two, t).")
    assert_all_jobs_agree(level, 5, [(4, ("one",) * 4)])


def test_a_distance_that_claims_too_much_is_named(game):
    with pytest.raises(tileplan.UsageError, match="needs/2 claims too much: two two wins sooner"):
        tileplan.solve(game(WALK + "needs(5, t) :- holds(on(2), t)."))


def test_a_count_sees_a_distance_that_claims_too_much(game):
    level = game(WALK + "needs(2, t) :- holds(on(3), t).")
    assert tileplan.solve(level).cost == 2
    assert tileplan.count(level, budget=9, engine="asp") == 2
    with pytest.raises(tileplan.UsageError, match="claims too much: a state is 1 step from a win"):
        tileplan.count(level, budget=9)


@pytest.mark.parametrize("engine", ["asp", "circuit", "sat"])
def test_unsolvable_is_proven_without_a_budget(game, engine):
    assert tileplan.solve(game(CIRCLE), engine=engine, timeout=60).status == "unsolvable"


@pytest.mark.parametrize("engine", ["asp", "sat"])
def test_without_a_circuit_only_a_game_that_ends_is_proven_unsolvable(game, engine):
    run = {"engine": engine, "timeout": 60}
    for no_circuit in ("{ hum(t) }.", "hum(t+1; t+2) :- turn(t).  :- hum(t), t > 9."):
        assert tileplan.solve(game(f"{WALK} {no_circuit} :- t > 1."), **run).status == "unsolvable"
        assert (
            tileplan.count(game(f"{WALK} {no_circuit} :- do(A, t), do(A, t-1)."), budget=100_000, **run) == 1
        )
    endless = game(CIRCLE + "{ hum(t) }.")
    with pytest.raises(tileplan.LimitError):
        tileplan.solve(endless, engine=engine, timeout=0.5)


def test_a_cost_that_a_choice_decides_is_not_replayed(game):
    level = game(WALK + "{ rest(t) } :- do(one, t).  skips(t) :- rest(t-1).")
    assert sorted(tileplan.plans(level, budget=6)) == list_plans_by_clingo(WALK, 6)
    with pytest.raises(tileplan.UsageError, match="a choice other than the action decides its cost"):
        tileplan.solve(level, after="one")


def test_steps_without_an_action_may_come_first(game):
    text = WALK + "skips(t) :- holds(asleep, t-1).  #program base.  init(asleep)."
    assert_all_jobs_agree(game(text), 4, plans := list_plans_by_clingo(text, 4))
    assert plans[0] == (3, ("two", "two"))


def test_a_wait_without_an_end_is_a_limit(game, monkeypatch):
    monkeypatch.setattr(rules, "MAX_ACTION_COST", 20)
    level = game(WALK + "skips(t) :- holds(on(1), t-1).")
    assert tileplan.count(level, budget=9, engine="asp") == 2
    with pytest.raises(tileplan.LimitError, match="does skips"):
        task_of(level).rules.apply((), "one")


def test_check_names_the_constraint(write):
    level = tileplan.loads(RINK, game=(path := write(SKATER, "skater.lp")))
    assert tileplan.check(level, "rdr").cost == 3
    verdict = tileplan.check(level, "r r")
    assert (verdict.step, verdict.reason) == (
        2,
        f"it breaks the constraint at {path}, line 11: :- not holds(skater(_), t).",
    )
    assert tileplan.check(level, "rdrl").reason == "the level is already won"


def test_check_names_a_constraint_on_the_start(game):
    level = game(WALK + "#program check(t).\n:- holds(on(0), t).")
    assert [tileplan.check(level, plan).reason.split(", ")[1][:8] for plan in ("", "one")] == ["line 10:"] * 2


def test_the_examples():
    bridge = tileplan.load(BRIDGE.with_name("four.lp"), game=BRIDGE)
    assert tileplan.explain(bridge).plans_by_cost == {17: 2}
    assert (
        tileplan.check(bridge, "cross(ann, bo), cross(ann) CROSS(cy,di) cross(bo) cross(ann,bo)").cost == 17
    )
    solved = [
        (each.title, each.cost)
        for game in (BRIDGE, LIGHTS)
        for each in tileplan.solve_many(game.parent, game=game)
    ]
    assert solved == [("four", 17), ("six", 31), ("Corners", 4), ("Diamond", 5)]


@pytest.mark.parametrize(
    ("game_name", "level_name", "engine", "optimum"),
    [
        ("rush_hour", "hardest.txt", "circuit", 51),  # Fogleman (2018)
        ("rush_hour", "hardest.txt", "symbolic", 51),
        ("fifteen", "korf79.lp", "circuit", 42),  # Korf (1985)
        ("hanoi", "three_pegs.lp", "circuit", 2**8 - 1),
        ("hanoi", "four_pegs.lp", "symbolic", 81),  # the Frame-Stewart number, proven by Bousch (2014)
        ("pegs", "english.txt", "circuit", 31),  # each jump takes one of the 32 pegs
    ],
)
def test_the_classic_puzzles(game_name, level_name, engine, optimum):
    folder = EXAMPLES / game_name
    level = tileplan.load(folder / level_name, game=folder / f"{game_name}.lp")
    solution = tileplan.solve(level, engine=engine, timeout=100)
    assert (solution.status, solution.cost) == ("solved", optimum)


@pytest.mark.parametrize(
    ("actions", "plan"),
    [
        ("a; b", "ab"),
        ("1; 2", "1 2"),
        ("go(red, north); (1, 2)", "go(red,north) (1,2)"),
        ('say("a b"); "é"', 'say("a b") "é"'),
        ('"a"; "A"', '"a" "A"'),
        ("goUp; goup", "goUp goup"),
        ('-1; "\\"; #include"', '-1 "\\"; #include"'),
    ],
)
def test_an_action_is_written_as_its_term(game, actions, plan):
    first, second = actions.split("; ", 1)
    level = game(
        f"action({actions}).  #program step(t).  holds(ready, t) :- do({first}, t)."
        f"won(t) :- holds(ready, t-1), do({second}, t)."
    )
    assert tileplan.solve(level).text == plan
    assert tileplan.check(level, plan).cost == 2
