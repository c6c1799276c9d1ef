"""Games in a user's files, and one check that every job agrees with a list of their plans."""

from collections import Counter
from itertools import product

import clingo
import pytest
from helpers import ROOT, task_of

import tileplan

EXAMPLES = ROOT / "examples"
LIGHTS, BRIDGE = EXAMPLES / "lights" / "lights.lp", EXAMPLES / "bridge" / "bridge.lp"

# Written as a student would, with no thought for what follows the win.
SKATER = """sign("#", wall).  sign(".", ice).  sign("S", (ice; skater)).  sign("X", (ice; exit)).
offset(u, 0, -1;  d, 0, 1;  l, -1, 0;  r, 1, 0).
action(D) :- offset(D, _, _).
next((X, Y), D, (X+I, Y+J)) :- on(ice, (X, Y)), offset(D, I, J), on(ice, (X+I, Y+J)).
init(skater(C)) :- on(skater, C).
error("a level needs one skater") :- not 1 { on(skater, C) } 1.
#program step(t).
glides(B, t) :- do(D, t), holds(skater(A), t-1), next(A, D, B).
glides(B, t) :- do(D, t), glides(A, t), next(A, D, B).
holds(skater(C), t) :- do(D, t), glides(C, t), not next(C, D, _).
:- not holds(skater(_), t).
#program check(t).
won(t) :- holds(skater(C), t), on(exit, C).
"""
RINK = "S..#\n....\n#..X\n"
# With many items, a plan is easy to find, since any order wins. Only the symbolic engine proves it shortest.
TAKE_ALL = """action(take(I)) :- item(I).  inertial(got(I)) :- item(I).
#program step(t).  holds(got(I), t) :- do(take(I), t).
#program check(t).  won(t) :- holds(got(I), t) : item(I).
"""
# A multiple of 3 is never 101, so this game has the same plans. But the digits of that sum have huge BDDs.
TAKE_ALL_WITHOUT_PROOF = (
    TAKE_ALL
    + r"""apart(I, J, t) :- holds(got(I), t), item(J), not holds(got(J), t), (I*I*J + J*J) \ 11 < 2.
:- #sum { 3, I, J : apart(I, J, t) } = 101.
"""
)
TAKE_ALL_ON_A_GRID = 'sign("i", thing).  item(10*Y + X) :- on(thing, (X, Y)).\n' + TAKE_ALL_WITHOUT_PROOF
FORTY_ITEMS = "iiiiiiii\n" * 5


def answer_sets(program, *options):
    remarks = []
    control = clingo.Control(["-n0", *options], lambda _, remark: remarks.append(remark))
    control.add(program)
    control.ground()
    with control.solve(yield_=True) as models:
        found = [sorted(atom.arguments[::-1] for atom in model.symbols(shown=True)) for model in models]
    return [tuple(str(action) for _, action in timed) for timed in found], remarks


def once_each(plans):
    """Where the rules leave a choice open, a plan has its least cost."""
    return sorted((cost, actions) for actions, cost in {a: c for c, a in sorted(plans, reverse=True)}.items())


def assert_all_jobs_agree(level, budget, plans, engines=("asp", "circuit", "sat"), refusing=()):
    """`plans` are the sorted pairs of cost and actions. The engines in `refusing` may also say why not."""
    costs = Counter(cost for cost, _ in plans)
    first = plans[-1][1][:1] if plans else ()
    for engine in (None, *engines):
        run = {"engine": engine, "budget": budget, "timeout": 60}
        try:
            assert sorted(tileplan.plans(level, **run)) == plans, engine
        except tileplan.UsageError as error:
            assert engine in refusing and "use --engine asp" in str(error), error
            continue
        rest = [plan.actions for plan in tileplan.plans(level, after=first, **run)]
        assert sorted(first + each for each in rest) == sorted(
            a for _, a in plans if a[: len(first)] == first
        )
    assert tileplan.count(level, budget=budget) == len(plans)
    assert tileplan.solve(level, budget=budget).cost == min(costs, default=None)
    if plans:
        assert tileplan.explain(level, budget=budget).plans_by_cost == costs
    cost_of = {tuple(map(str.lower, actions)): cost for cost, actions in plans}
    tried = [
        *(actions for _, actions in plans[-3:]),
        *product(task_of(level).rules.actions[:2], repeat=2),
        (),
    ]
    for actions in tried:
        assert tileplan.check(level, actions, budget=budget).cost == cost_of.get(
            tuple(map(str.lower, actions))
        )
    found, _ = answer_sets(tileplan.emit(level, budget=budget)["level.lp"], "--project")
    assert len(found) == len(plans)


def refusal(*arguments, **keywords):
    with pytest.raises(tileplan.UsageError) as caught:
        tileplan.loads(*arguments, **keywords)
    return str(caught.value)
