"""A user's rules mean what they mean to single-shot clingo, however their times are written."""

import logging

import pytest
import random_games
from bare_games import list_plans_by_clingo
from features import WALK
from helpers import LEVEL1, cli, task_of
from own_games import answer_sets, assert_all_jobs_agree, once_each
from pysat.formula import CNF
from pysat.solvers import Solver
from random_levels import SEEDS

import tileplan
from tileplan.engines.asp import AspEngine
from tileplan.model.game import Plan

# The game WALK goes from 0 to 4 in moves of one or two. Each of these rules changes its plans.
ON_THE_CIRCUIT = {
    "an earlier action": ":- do(A, t), do(A, t-1).",
    "what follows from one": "fast(t) :- do(two, t).  :- fast(t), fast(t-1).",
    "two steps back": ":- holds(on(0), t-2), do(two, t).",
    "a variable": ":- do(A, T), do(A, T-1), T = t.",
    "a sum": ":- do(A, t), do(A, -1+t).",
    "a constant": "#const k = 2.  :- do(A, t), do(A, t-k).",
    "a lag among the facts": ":- do(A, t), do(A, t-K), given(K).",
    "a window": ":- #count { T : do(one, T), t-3 < T, T <= t, T = t-9..t } > 2.",
    "a time that comes first": "was(t, A) :- do(A, t).  :- was(t-1, A), was(t, A).",
    "classical negation": "-fast(t) :- do(one, t).  :- -fast(t-1), -fast(t).",
    "a fuse": "boom(t+2) :- do(two, t).  :- boom(t).",
    "defined in base too": "fast(t) :- do(two, t).  :- fast(t), fast(t-1).  #program base.  fast(0).",
    "a fact among the steps": "slow(two).  :- do(A, t), slow(A).",
    "the first steps": ":- do(two, t), t < 3.",
    "the start": ":- do(two, t), holds(on(S), t-1) : holds(on(S), 0).",
    "inertia by default": """
        lit(t) :- do(two, t).  -lit(t) :- do(one, t), holds(on(3), t).
        lit(t) :- lit(t-1), not -lit(t).  -lit(t) :- -lit(t-1), not lit(t).  :- lit(t), won(t).""",
    "private names": ":- do(A, t), _chosen(A), _broken(1, t-1).  _broken(1, t).  _chosen(two).",
}
NOT_CAUSAL = {
    "a look ahead": "at(S, t) :- holds(on(S), t).  :- at(2, t), at(4, t+1).",
    "a constraint in base": "at(S, t) :- holds(on(S), t).  #program base.  :- at(2, T).",
    "a numbered step": ":- not do(one, 2).",
    "a later step and this one": ":- do(one, t), do(two, T).",
    "two delays": "tired(t+1; t+2) :- do(two, t).  :- do(two, t), tired(t).",
    "a later fact": "tired(t) :- do(two, t-1).  :- do(two, t), tired(t).  #program base.  tired(1).",
    "a total": ":- #count { T : do(one, T) } != 2.",
    "a win that may be undone": "far(t) :- holds(on(3), t).  won(t) :- holds(on(2), t), not far(t+1).",
    "a fact that the start reads": "begun.  #program check(t).  won(t) :- begun, holds(on(1), t).",
}
# This loop through negation is undecided only in a state that the search meets after the shortest plan.
LATE_LOOP = "a(t) :- not b(t), holds(on(1), t-2).  b(t) :- not a(t), holds(on(1), t-2)."


@pytest.fixture
def game(write):
    return lambda text, **more: tileplan.loads(
        "given(2).", name="level.lp", game=write(text, "mine.lp"), **more
    )


def plans_of(rules, budget=5):
    return random_games.one_shot_plans(random_games.Game(rules, "given(2).", budget))


@pytest.mark.parametrize("name", ON_THE_CIRCUIT)
def test_ordinary_rules_run_on_the_circuit(game, name):
    level = game(text := WALK + ON_THE_CIRCUIT[name])
    assert plans_of(text) != plans_of(WALK)
    assert_all_jobs_agree(level, 5, plans_of(text), engines=["asp", "circuit"])


@pytest.mark.parametrize("name", NOT_CAUSAL)
def test_rules_that_are_not_causal_mean_what_they_do_in_single_shot_clingo(game, name):
    level, plans = game(text := WALK + NOT_CAUSAL[name]), plans_of(WALK + NOT_CAUSAL[name])
    assert plans and plans != plans_of(WALK), text
    assert_all_jobs_agree(level, 5, plans, engines=["asp", "sat"])
    for budget in (plans[0][0] - 1, plans[0][0]):
        cnf = CNF(from_string=tileplan.emit(level, format="dimacs", budget=budget)["level.cnf"])
        assert Solver(bootstrap_with=cnf).solve() == (budget == plans[0][0])


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=pytest.mark.slow if n >= 6 else ()) for n in range(3 * len(SEEDS))]
)
def test_random_games_agree_with_single_shot_clingo(seed):
    outcomes = random_games.compare(seed)
    assert "wrong" not in outcomes.values(), random_games.random_game(seed)
    assert outcomes["asp"] == outcomes["emit"]


def test_a_condition_on_the_past_is_not_defined_again(game):
    text = """action(a; b).  #program step(t).  holds(lit(A), t) :- do(A, t).
    holds(all, t) :- holds(lit(A), t) : holds(lit(A), T), T < t.  won(t) :- holds(all, t), t > 2."""
    assert_all_jobs_agree(game(text), 4, plans_of(text, 4), engines=["asp"])


def test_sat_loses_no_plan_that_has_all_the_actions_of_another(game):
    text = """action(jump; end).  #program step(t).  { slow(t) } :- do(jump, t).  skips(t) :- slow(t-1).
    :- do(end, t), t < 4.  won(t) :- do(end, t)."""
    assert sorted(tileplan.plans(game(text), budget=5, engine="sat")) == plans_of(text)


@pytest.mark.parametrize(
    "job", [tileplan.count, lambda *level, **run: len(list(tileplan.plans(*level, **run)))]
)
def test_a_late_refusal_falls_back_to_asp(game, caplog, job):
    level = game(WALK + LATE_LOOP)
    with caplog.at_level(logging.INFO, "tileplan"):
        assert job(level, budget=5) == len(once_each(list_plans_by_clingo(WALK, 5)))
    [notice] = caplog.messages
    assert notice.startswith("using the asp engine, since") and "loop through negation" in notice
    with pytest.raises(tileplan.UsageError, match=r"loop through negation.*mine\.lp, line 9"):
        job(level, budget=5, engine="circuit")


def test_the_default_engine_says_once_why_it_is_not_the_circuit(write):
    rules = write("#program step(t).\n:- do(u, t), t \\ 9 = 0.", "mine.lp")
    notes = [
        [
            line
            for line in cli("count", LEVEL1, LEVEL1, "--rules", rules, *more).stderr.splitlines()
            if "note" in line
        ]
        for more in ([], ["--stats"], ["--engine", "asp"])
    ]
    note = (
        "tileplan: note: using the asp engine, since the circuit engine cannot run a rule "
        f"that looks at the clock ({rules}, line 2: :- do(u, t), t \\ 9 = 0.)"
    )
    assert notes == [[note], [note], []]


def test_a_plan_is_replayed_without_a_circuit(game):
    engine = AspEngine(task_of(game(WALK + "{ hum(t) }.")), lambda _: None)
    assert engine.search_task is None and engine.find_shortest_plan() == (2, ("two", "two"))
    with pytest.raises(tileplan.InternalError, match="the rules reject the engine's plan"):
        engine.record_plan(Plan(2, ("one", "two")))


def test_fluents_are_all_that_a_later_step_reads(write):
    rules = (
        WALK + "fast(t) :- do(two, t).  -lit(1, t).  unread(t).  :- fast(t-1), do(one, t-2), -lit(1, t-1)."
    )
    done = cli("show", write("given(2).", "a.lp"), "two two", "--game", write(rules, "mine.lp"), "--fluents")
    assert "Step 1 holds: on(2) fast do(two) -lit(1)\n" in done.stdout


@pytest.mark.parametrize(
    ("rules", "clingo", "plans"),
    [
        ("#const horizon = 2.  :- turn(t), t > horizon.", "", 1),
        ("#const horizon = 2.  :- turn(t), t > horizon.", "-c horizon=3", 4),
        ("place(horizon).  :- do(two, t), place(X), X > 99.", "", 1),
        (":- turn(t), t > horizon-2.", "", 4),
    ],
    ids=["a constant", "an option", "a symbol", "the budget"],
)
def test_a_users_horizon_is_their_own(game, rules, clingo, plans):
    level = game(WALK + rules, clingo=clingo)
    assert [tileplan.count(level, budget=5, engine=each) for each in ("asp", None)] == [plans] * 2
    program = tileplan.emit(level, budget=5)["level.lp"]
    assert [len(answer_sets(program, *more)[0]) for more in ([], ["-c", "horizon=1"])] == [plans, 0]


def test_every_job_takes_an_undefined_horizon_for_the_budget(game):
    level = game(WALK + ":- won(t), t < horizon-1.")
    plans = [plan for plan in plans_of(WALK, 4) if plan[0] >= 3]
    assert sorted(tileplan.plans(level, budget=4)) == plans
    assert tileplan.count(level, budget=4, after="two") == 1
    assert [bool(tileplan.check(level, "two two", budget=budget)) for budget in (3, 4)] == [True, False]
    assert tileplan.explain(level, budget=4).plans_by_cost == {3: 3, 4: 1}
    with pytest.raises(tileplan.UsageError, match="no larger budget can be tried"):
        tileplan.explain(level, budget=1)


def test_a_built_in_game_keeps_its_horizon_beside_a_users(write):
    level = tileplan.load(LEVEL1, rules=[write("#const horizon = 1.  near(horizon).", "mine.lp")])
    assert [tileplan.count(level, engine=each) for each in ("asp", "circuit")] == [8, 8]
    assert len(answer_sets(tileplan.emit(level)["level.lp"], "-c", "horizon=24")[0]) == 124


def test_the_time_of_a_fact_may_be_calculated_from_a_constant(write):
    rules = write(WALK + "#const first = 1.  :- storm(t), do(two, t).", "mine.lp")
    level = tileplan.loads("storm(first+0).", name="level.lp", game=rules)
    assert [plan.actions[0] for plan in tileplan.plans(level, budget=5)] == ["one"] * 3


def test_actions_may_depend_on_facts_below_check(game):
    text = WALK + "#program check(t).  rise(four, 4).  #program base.  action(A) :- rise(A, _)."
    assert_all_jobs_agree(game(text), 4, plans_of(text, 4))


@pytest.mark.parametrize(
    "rules",
    [
        "#defined rain/1.  :- won(t), not 3 { not rain(1..t) }.",
        "#defined shut/1.  :- do(two, t), not shut(2..t).",
        "#defined shut/1.  :- do(two, t), 2 { not shut(t); not shut(1) }.",
        "x.  #program check(t).  won(t) :- y.  #program base.  1 { x; y } 1.",
        "p(t) :- #count { 1 : p(t-1; x, y) } = 1, t = 1.  won(t) :- p(t).  #program base.  p(x, y).",
    ],
)
def test_rules_that_only_seem_time_invariant(game, rules):
    assert plans_of(WALK + rules) != plans_of(WALK)
    assert_all_jobs_agree(game(WALK + rules), 5, plans_of(WALK + rules), refusing=["circuit", "sat"])


def test_an_atom_may_have_the_name_of_the_parameter(game):
    text = WALK + ":- t, do(two, t).  #program base.  t."
    assert_all_jobs_agree(game(text), 5, plans_of(text), engines=["asp"])


@pytest.mark.slow
def test_a_long_chain_of_rules(game):
    chain = "".join(f"p{number}(t) :- p{number + 1}(t).\n" for number in range(1000))
    level = game(f"{WALK}{chain}p1000(t) :- do(two, t).  :- p0(t).")
    assert [tileplan.solve(level, engine=each).cost for each in ("asp", "circuit")] == [4, 4]


@pytest.mark.parametrize(
    ("level", "option", "rules", "cost", "engine"),
    [
        ("empty.lp", "game", "own_base", 3, "asp"),
        ("empty.lp", "game", "own_ahead", 3, "asp"),
        ("room.xsb", "rules", "second_move", 4, "asp"),
        ("empty.lp", "game", "horizon", 3, "circuit"),
        ("room.xsb", "rules", "horizon_rules", None, "circuit"),
        ("empty.lp", "game", "redefinition", 4, "asp"),
        ("room.xsb", "rules", "cooldown", 4, "asp"),
        ("line.lp", "game", "time_variable", 3, "circuit"),
        ("line.lp", "game", "ownstate", 3, "circuit"),
        ("line.lp", "game", "negated_state", 3, "circuit"),
    ],
)
def test_reported_rules(shared, level, option, rules, cost, engine):
    folder = shared / "reported" / "rules"
    solution = tileplan.solve(tileplan.load(folder / level, **{option: folder / f"{rules}.lp"}), timeout=60)
    assert (solution.cost, solution.engine) == (cost, engine)
