"""Games that consist of an encoding alone, and their plans according to clingo's solver."""

import random
import re
from collections import Counter
from itertools import takewhile
from types import SimpleNamespace

from clingo import Control, Function, Number

from tileplan.engines import circuit
from tileplan.engines.circuit import CircuitEngine
from tileplan.model.game import AspTranslation, Game, SolverSettings, Task
from tileplan.model.source import SKELETON, AspFile, AspSource, read_built_in
from tileplan.reading.files import read_encoding


def make_circuit_engine(monkeypatch, text, budget=None, report=lambda _: None, engine_type=CircuitEngine):
    """Return the circuit engine for an encoding, or another engine that is built on it.

    The task has no Python rules and no lower bound, so any use of them would fail.
    """
    monkeypatch.setattr(circuit, "make_validator", lambda *_: SimpleNamespace(validate=lambda plan: plan))
    files = read_built_in(SKELETON), AspFile("bare.lp", text)
    asp = AspTranslation(None, make_source=lambda task: AspSource(("given(2)",), files, task.max_cost))
    game = Game("bare", asp, solver=SolverSettings(make_lower_bound=None))
    return engine_type(Task(game, SimpleNamespace(actions=()), None, budget), report)


def list_plans_by_clingo(text, budget):
    """Return all plans within the budget. Each cost is solved alone, grounded to that step and untuned."""
    plans = []
    for cost in range(budget + 1):
        control = Control(["-n0", "--warn=none", "-c", "tuning=off", "-c", f"horizon={budget}"])
        for source in ("given(2).", read_encoding("planning.lp"), text):
            control.add("base", [], source)
        control.ground([("base", []), ("check", [Number(0)])])
        control.ground([(part, [Number(t)]) for t in range(1, cost + 1) for part in ("step", "check")])
        control.assign_external(Function("query", [Number(cost)]), True)
        with control.solve(yield_=True) as models:
            for model in models:
                if not model.contains(Function("won", [Number(cost - 1)])):
                    timed = sorted(atom.arguments[::-1] for atom in model.symbols(shown=True))
                    plans.append((cost, tuple(str(action) for _, action in timed)))
    return sorted(plans)


def assert_engine_finds(make, plans, budget):
    """Check that engines from `make` list, find and count exactly these plans, and find their opening."""
    costs = Counter(cost for cost, _ in plans)
    listed = list(make().list_plans(shortest=False))
    assert sorted(listed) == plans
    assert [plan.cost for plan in listed] == sorted(costs.elements())
    engine = make()
    assert (best := engine.find_shortest_plan()) in (plans or [None])
    assert (best and best.cost) == min(costs, default=None)
    graph = engine.build_plan_graph(budget)
    assert graph.count_by_cost() == costs
    columns = map(set, zip(*(actions for _, actions in plans), strict=False))
    assert [{action} for action in graph.find_opening()] == list(
        takewhile(lambda each: len(each) == 1, columns)
    )


def make_random_encoding(seed, has_backward_rule=False):
    """Return a deterministic game of four switches, made of layers of rules with every kind of body.

    A backward rule may read a later layer, and so can close a loop through negation.
    """
    rng = random.Random(seed)
    lower = [f"holds(f({number}), t-1)" for number in range(4)] + [f"do({action}, t)" for action in "abc"]

    def draw_literal(atoms):
        return rng.choice(["", "", "not ", "not not "]) + rng.choice(atoms)

    def draw_condition(atoms):
        relation = rng.choice(["<", "<=", "=", "!=", ">=", ">"])
        weighted = "; ".join(f"{rng.randint(-4, 9)}, {n} : {draw_literal(atoms)}" for n in (0, 1, 2, 3, 3))
        counted = "; ".join(f"{n} : {draw_literal(atoms)}, {draw_literal(atoms)}" for n in range(5))
        return rng.choice(
            [
                *(draw_literal(atoms) for _ in range(5)),
                f"#sum {{ {weighted} }} {relation} {rng.randint(-1, 9)}",
                f"#{rng.choice(['min', 'max', 'sum+'])} {{ {weighted} }} {relation} {rng.randint(0, 5)}",
                f"not #count {{ {counted} }} {relation} {rng.randint(1, 3)}",
                f"{draw_literal(atoms)} : {draw_literal(atoms)}",
                f"{draw_literal(atoms)} : {draw_literal(atoms)}, {draw_literal(atoms)}",
            ]
        )

    def draw_body(atoms):
        return "; ".join(draw_condition(atoms) for _ in range(rng.randint(1, 2)))

    rules = [f"init(f({number}))." for number in range(4) if rng.random() < 0.4]
    rules += ["action(a; b; c).  inertial(f(0..3); tired).", "#program step(t)."]
    for first in (0, 4):
        heads = [f"p({number}, t)" for number in range(first, first + 4)]
        votes = "; ".join(f"{rng.randint(1, 3)}, {n} : {head}" for n, head in enumerate(heads))
        bodies = [draw_body(lower) for _ in range(3)]
        bodies += (f"{rng.choice(heads)}, {draw_literal(lower)}" for _ in range(3))  # positive loops
        bodies += [
            f"#sum {{ {votes} }} >= {rng.randint(2, 4)}",
            f"{rng.choice(heads)} : {draw_literal(lower)}",
        ]
        rules += (f"{rng.choice(heads)} :- {each}." for each in bodies)
        lower += heads
    for number in range(4):
        rules.append(f"holds(f({number}), t) :- {draw_literal(lower)}, {draw_body(lower)}.")
        rules.append(f"ends(f({number}), t) :- {draw_body(lower)}.")
        lower.append(f"holds(f({number}), t)")
    rules.append(f"holds(tired, t) :- turn(t), {draw_literal(lower)}, {draw_literal(lower)}.")
    rules.append("skips(t) :- holds(tired, t-1).  ends(tired, t) :- skips(t).")
    rules.append(f":- turn(t), {draw_literal(lower)}, {draw_literal(lower)}, {draw_body(lower)}.")
    if has_backward_rule:
        rules.append(f"p({rng.randrange(8)}, t) :- {draw_body(lower)}.")
    # Not before the third step, and by a parity, so that every switch counts.
    rules.append("holds(age(1), t).  holds(age(N+1), t) :- holds(age(N), t-1), N < 3.")
    goal = f"holds(age(3), t), #count {{ N : holds(f(N), t) }} = ({rng.choice(['0; 2; 4', '1; 3'])})"
    return "\n".join([*rules, "#program check(t).", f"won(t) :- {goal}."])


def disguise_heads(text):
    """Return the same rules, with heads that make the grounder expect loops between the layers too.

    For example, ``p(3, t) :- a.`` becomes ``p(N, t) :- N = 3, a.`` The expected plans must come from the
    original text, because clingo 5.8 has found plans in the disguised text that the original lacks.
    """
    return re.sub(r"(?m)^p\((\d), t\) :- ", r"p(N, t) :- N = \1, ", text)
