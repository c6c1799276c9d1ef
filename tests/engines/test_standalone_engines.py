"""All engines give a program for plain clingo the answers that clingo itself does."""

import logging
import shutil

import pytest
import random_programs
from helpers import ROOT, cli, records
from random_levels import SEEDS
from random_programs import Program, ask_clingo, engine_agrees

import tileplan
from tileplan.engines.circuit import step
from tileplan.engines.engine import EarlyPlans, EngineOptions
from tileplan.engines.standalone import circuit
from tileplan.errors import NoCircuit
from tileplan.loading.level import get_search_context

ENGINES = ["asp", "circuit", "symbolic"]
needs_clingo = pytest.mark.skipif(not shutil.which("clingo"), reason="Debian's clingo is not installed")

WALK = """#const n = {budget}.  time(1..n).  spot(0..4).  at(0, 0).
at(X+D, T) :- at(X, T-1), go(D, T), spot(X+D).
at(X, T) :- at(X, T-1), not go(_, T), time(T).
:- go(D, T), at(X, T-1), not spot(X+D).
"""
GO = "{ go(D, T) : D = (-1; 1; 2) } = 1 :- time(T)."
GOAL = ":- not at(3, n)."
ALIKE = {
    "idle steps": f"{WALK} {GO.replace('} = 1', '} 1')} {GOAL}",
    "two choice rules": f"""{WALK} {GOAL} {{ busy(T) : time(T) }}.
        {{ go(D, T) : D = (-1; 1) }} = 1 :- busy(T).  #show go/2.""",
    "a hidden choice": f"{WALK} {GO} {GOAL} {{ hum(1..n) }}.  :- hum(T), go(2, T).  #show go/2.",
    "a loop through negation": f"""{WALK} {GOAL} way(-1; 1; 2).
        go(D, T) :- way(D), time(T), not other(D, T).  other(D, T) :- way(D), go(E, T), D != E.""",
    "a disjunction": f"{WALK} {GOAL} go(1, T); go(-1, T); go(2, T) :- time(T).",
    "choices that depend on the state": f"""{WALK} {GOAL}
        1 {{ go(D, T) : D = (-1; 1; 2), spot(X+D) }} 1 :- at(X, T-1), time(T).""",
    "a look at the step before": f"{WALK} {GO} {GOAL} :- go(D, T), go(D, T-1).",
    "a window of steps": f"{WALK} {GO} {GOAL} :- time(T), #count {{ U : go(1, U), U = T-2..T }} > 1.",
    "a special first step": f"{WALK} {GO} {GOAL} :- go(2, T), T < 3.",
    "special last steps": f"{WALK} {GO} {GOAL} :- go(2, T), T > n-2.",
    "a goal at any time": f"{WALK} {GO} solved :- at(4, T).  :- not solved.  :- not at(1, _).",
    "a goal before the horizon": f"{WALK} {GO} :- not at(3, n-1).",
    "pools": f"{WALK} {GO} {GOAL} used(5; 6).  used(D) :- go(D, T).  :- not used(1; 5).  :- go(2, 1; 2, n).",
    "a negated fact": f"{WALK} {GO} {GOAL} -go(2, 1).  -at(2, 2).",
    "a least horizon": f"{WALK} {GO} {GOAL} :- n < 4.",
    "a shown term": f"{WALK} {GO} {GOAL} #show.  #show to(T, X) : at(X, T), time(T).",
    "a minimum": f"""{WALK} {GO} :- not at(4, n).  :- n < 4.
        #minimize {{ X@2, T : at(X, T); 1, T : go(2, T) }}.""",
    "actions before their effects": """#const n = {budget}.  at(0, 0).  { go(1..2, T) } = 1 :- T = 0..n-1.
        blocked(X+1, T) :- at(X, T), X = 1.  :- go(D, T), at(X, T), blocked(X+D, T).
        at(X+D, T+1) :- at(X, T), go(D, T), X < 5.  :- not at(5, n).""",
    "a condition on the next time": """#const n = {budget}.  step(0..n-1).  at(0, 0).
        { go(1..2, T) } = 1 :- step(T).  at(X+D, T+1) :- at(X, T), go(D, T), X < 5.
        wet(T) :- at(2, T+1).  :- wet(T), go(2, T).  :- not at(4, n).""",
    "inertia with classical negation": """#const n = {budget}.  step(0..n).  lamp(1..2).
        -on(L, 0) :- lamp(L).  { press(L, T) : lamp(L) } 1 :- step(T), T < n.
        on(L, T+1) :- press(L, T), -on(L, T).  -on(L, T+1) :- press(L, T), on(L, T).
        on(L, T+1) :- on(L, T), not -on(L, T+1), T < n.  -on(L, T+1) :- -on(L, T), not on(L, T+1), T < n.
        :- lamp(L), not on(L, n).  #show press/2.""",
    "a chosen state": """#const n = {budget}.  { at(0..3, T) } = 1 :- T = 0..n.
        :- not at(0, 0).  :- at(X, T), at(Y, T+1), |X-Y| != 1.  :- not at(3, n).""",
    "a positive loop": """#const n = {budget}.  time(1..n).  pipe(1, 2; 2, 3; 3, 2; 3, 4).
        { turn(A, B, T) : pipe(A, B) } = 1 :- time(T).  open(A, B, T) :- turn(A, B, T).
        open(A, B, T) :- open(A, B, T-1), time(T).  wet(1, T) :- time(T).
        wet(B, T) :- wet(A, T), open(A, B, T).  :- not wet(4, n).""",
    "a count on the past in a loop": f"""{WALK} {GO} {GOAL} :- not tired(n).
        tired(T) :- go(1, T), #count {{ U : tired(U), U = T-2..T-1 }} != 1.""",
}
NOT_ALIKE = {
    ":- at(X, T), at(X, U), T < U.": "relates times that are no fixed distance apart",
    ":- #count { T : go(2, T) } > 0.": "relates times that are no fixed distance apart",
    ":- go(2, T), T \\ 2 = 1.": "looks at the clock",
    ":- go(2, T), 2*T > n.": "uses the horizon for more than to bound a time",
    "{ lucky }.": "leaves a choice before the first step",
    "late(T) :- go(1, T), late(T+1).": "makes an atom depend on later times",
    "#edge (T, T+1) : go(1, T).": "is an #edge directive",
}


def load(program, **options):
    return tileplan.loads(program.format(program.budget), name="walk.lp", horizon=program.horizon, **options)


def start_circuit(text, early_plans=EarlyPlans.UNWANTED):
    """Return the circuit engine for a single-shot program. It runs in this process, so it can be patched."""
    task = get_search_context(load(Program(text, 5, "n"))).task
    engine = circuit.StandaloneCircuitEngine(task, lambda _: None)
    engine.configure(EngineOptions(early_plans=early_plans))
    return engine


@pytest.mark.parametrize("name", ALIKE)
def test_the_circuit_runs_programs_whose_steps_are_alike(name):
    program = Program(ALIKE[name], 5, "n")
    answers = ask_clingo(program)
    assert answers.least is not None
    assert all(engine_agrees(load(program), engine, program, answers) for engine in ENGINES)


@pytest.mark.parametrize("name", ALIKE)
def test_a_tuned_circuit_counts_the_same(monkeypatch, name):
    monkeypatch.setattr(step, "_WORK_BEFORE_TUNING", -1)
    monkeypatch.setattr(circuit, "_MAX_GUIDING_EDGES", 0)
    expected = len(ask_clingo(Program(ALIKE[name], 5, "n")).counted)
    assert sum(start_circuit(ALIKE[name]).count_plans(shortest=False).values()) == expected
    assert len(list(start_circuit(ALIKE[name]).list_plans(shortest=False))) == expected


@pytest.mark.parametrize("rule", NOT_ALIKE)
def test_any_other_program_goes_to_asp_with_the_rule_and_the_reason(caplog, rule):
    program = Program(f"{WALK}{GO} {GOAL} :- late(1).\n{rule}", 4, "n")
    with pytest.raises(NoCircuit):
        tileplan.solve(load(program), engine="circuit")
    with caplog.at_level(logging.INFO, "tileplan"):
        assert tileplan.solve(load(program)).engine == "asp"
    assert f"a rule that {NOT_ALIKE[rule]} (walk.lp, line 6: {rule})" in caplog.text
    assert engine_agrees(load(program), None, program, ask_clingo(program))


def test_too_many_choices_are_refused():
    with pytest.raises(NoCircuit, match=r"more than 20,000 ways to choose in one step.*\{ spare"):
        start_circuit(f"{WALK} {GO} {GOAL} {{ spare(1..15, T) }} :- time(T).")


def test_thousands_of_choices_fit_in_little_memory():
    level = load(Program(f"{WALK} {GO} {GOAL} {{ spare(1..12, T) }} :- time(T).", 2, "n"))
    assert tileplan.count(level, engine="circuit", max_memory=300 * 2**20) == 2 * 4096**2


@pytest.mark.parametrize("engine", ENGINES)
def test_an_answer_set_at_one_horizon_does_not_imply_one_at_the_next(engine):
    level = load(Program(f"{WALK} {{ go(2, T) }} = 1 :- time(T).  :- not at(4, n).", 9, "n"))
    assert tileplan.solve(level, engine=engine).cost == 2
    assert [tileplan.count(level, engine=engine, budget=budget) for budget in range(4)] == [0, 0, 1, 0]


def test_the_circuit_counts_without_listing():
    level = load(Program("#const n = 200.  { a(T); b(T) } :- T = 1..n.", 200, "n"))
    assert tileplan.count(level) == 4**200


def test_the_circuit_proves_that_no_horizon_will_do():
    level = tileplan.loads(f"{WALK} {GO} :- not at(5, n).".replace("#const n = {budget}.", ""), name="a.lp")
    assert (level.budget, tileplan.solve(level).status) == (None, "unsolvable")


def test_asp_stops_once_no_later_step_can_have_an_answer_set():
    text = "#include <incmode>.  #program step(t).  { a(t) }.  :- t > 3.  #program check(t).  :- query(t)."
    assert tileplan.solve(tileplan.loads(text, name="a.lp"), engine="asp").status == "unsolvable"


@pytest.mark.parametrize(
    ("rule", "cost"), [(":- go(D, T), go(-D, T-1).", 2), (":- go(2, T), go(2, T-1).", 3)]
)
def test_forgetting_the_last_choice_never_gives_a_forbidden_plan(monkeypatch, rule, cost):
    monkeypatch.setattr(circuit, "_STATES_BEFORE_RELAXING", 0)
    monkeypatch.setattr(circuit, "_MAX_RELAXED_SHARE", float("inf"))
    engine = start_circuit(f"{WALK} {GO} :- not at(4, n).  {rule}")
    assert engine.find_shortest_plan().cost == cost
    # The searches are the first one, the relaxation's trial, the relaxation, and the exact one if need be.
    assert engine.get_statistics()["searches"] == 1 + cost


TAKE = """#const n = 40.  item(1..28).  { take(I, T) : item(I) } = 1 :- T = 1..n.
got(I, T) :- take(I, T).  got(I, T+1) :- got(I, T), T < n.  :- item(I), not got(I, n)."""


def test_any_takes_a_confirmed_plan_without_a_proof():
    solution = tileplan.solve(tileplan.loads(TAKE, name="take.lp"), any_plan=True)
    assert (solution.status, solution.cost, len(solution.plan)) == ("found", 28, 28)
    assert solution.lower_bound < 28


def test_the_optimum_is_reported(write):
    path = write(Program(ALIKE["a minimum"], 5).format(5), "walk.lp")
    done = cli("solve", path)
    assert "cost 4, proven shortest" in done.stderr
    assert "optimization 7 2, proven optimal" in done.stderr
    assert records(cli("solve", path, "--json"))[0]["optimization"] == [7, 2]
    assert "optimization" not in records(cli("solve", path, "--json", "--any"))[0]
    assert "all answer sets count" in cli("count", path).stderr


@pytest.mark.usefixtures("time_out_once_a_plan_is_found")
def test_a_limit_during_minimize_says_that_only_the_horizon_is_proven():
    text = """#const n = 3.  { go(T) } :- T = 1..n.  :- not go(n).  :- go(T), go(T-1).
    { in(P, H) : H = 1..14 } 1 :- P = 1..15.  :- in(P, H), in(Q, H), P < Q.
    #minimize { 1, P : P = 1..15, not in(P, _) }."""
    with pytest.raises(tileplan.LimitError, match="least horizon, 1, is proven, but the optimum") as limit:
        tileplan.solve(tileplan.loads(text, name="pigeons.lp"), timeout=100)
    assert limit.value.best.cost == 1


@pytest.mark.parametrize("engine", ENGINES)
def test_the_examples(engine):
    folder = ROOT / "examples" / "clingo"
    jugs, river = (
        tileplan.load(folder / "four_litres.lp", game=folder / "jugs.lp"),
        tileplan.load(folder / "river.lp"),
    )
    assert [tileplan.solve(each, engine=engine).cost for each in (jugs, river)] == [6, 7]
    assert [tileplan.count(each, engine=engine, shortest=True) for each in (jugs, river)] == [1, 2]


@needs_clingo
@pytest.mark.parametrize(
    "directives",
    [
        "#show go/2.  #project at/2.",
        "#show.  #show went(D, T) : go(D, T).",
        "#show go/2.  #minimize { 1, T : go(1, T) }.",
        "#show.  #program step(t).  #show used(D) : go(D, t).",
    ],
)
def test_a_directive_of_an_incremental_program_sees_only_the_steps_so_far(directives):
    text = f"""#include <incmode>.  at(0, 0).  {directives}
    #program step(t).  {{ go(1..2, t) }} = 1.  at(X+D, t) :- at(X, t-1), go(D, t), X < 6.
    #program check(t).  :- query(t), not at(5, t)."""
    program = Program(text, 4)
    assert all(engine_agrees(load(program), engine, program, ask_clingo(program)) for engine in ENGINES)


@needs_clingo
@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=pytest.mark.slow if n >= 8 else ()) for n in range(2 * len(SEEDS))]
)
def test_random_programs_agree_with_clingo(seed):
    assert "wrong" not in random_programs.compare(seed).values(), random_programs.random_program(seed).text


def shared_case(instance, encoding, cost, count=None, is_slow=False):
    return pytest.param(instance, encoding, cost, count, marks=pytest.mark.slow if is_slow else ())


@pytest.mark.parametrize(
    ("instance", "encoding", "cost", "count"),
    [
        *(shared_case("hanoi/small", style, 13, 40) for style in ("incremental", "single")),
        *(shared_case("ricochet/small", style, 4, 1, is_slow=True) for style in ("incremental", "single")),
        shared_case("hanoi/0021", "incremental", 32, is_slow=True),
        shared_case("ricochet/018", "single", 14, is_slow=True),
        shared_case("nomystery/0031", "incremental", 13, 24),
        shared_case("nomystery/0045", "incremental", 19, is_slow=True),
        shared_case("sokoban/0103", "incremental", 17, 3),
        shared_case("sokoban/0096", "incremental", 49, is_slow=True),
        shared_case("small/tour", None, 11, 12),
        shared_case("small/flood", None, 6, 132),
        shared_case("small/swap", None, None, 0),
    ],
)
def test_programs_from_elsewhere(shared, instance, encoding, cost, count):
    [path] = (shared / "programs").glob(f"{instance}*")
    level = tileplan.load(path, game=encoding and path.with_name(f"{encoding}.lp"))
    assert tileplan.solve(level, engine="circuit").cost == cost
    if count is not None:
        assert tileplan.count(level, shortest=True, engine="circuit") == count
