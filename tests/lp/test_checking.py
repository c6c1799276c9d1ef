"""Test the verdicts of `check` under rules in ASP, on short plans and on plans that pass checkpoints."""

import pytest
from features import WALK
from helpers import LEVEL1, LEVEL1_PLAN, task_of

import tileplan
from tileplan.api.play import Playthrough
from tileplan.loading.level import get_context
from tileplan.lp.checkpoints import CHECKPOINT_INTERVAL, ReplayProgram
from tileplan.lp.program import Program, make_source_to_solve
from tileplan.model.source import SKELETON, AspFile

HALL = "#######\n#@ $ .#\n#     #\n#######"
TO_AND_FRO = "du" * (CHECKPOINT_INTERVAL + 9)


def test_a_constraint_may_have_a_message(write):
    rules = """#program step(t).
    %! <b>no</b> going down twice
    :- do(d, t), do(d, t-2).
    :- do(l, t), do(r, t-1).  :- do(l, t).  %! left is forbidden
    :- do(u, t), do(r, t-1)."""
    level = tileplan.loads(HALL, rules=[path := write(rules, "mine.lp")])
    assert [tileplan.check(level, plan).reason for plan in ("dud", "rdl", "drl", "dru")] == [
        "<b>no</b> going down twice",
        "left is forbidden",
        f"it breaks the constraint at {path}, line 4: :- do(l, t), do(r, t-1).",
        f"it breaks the constraint at {path}, line 5: :- do(u, t), do(r, t-1).",
    ]
    game = Playthrough(get_context(level))
    assert (game.play("u"), game.message) == (False, "Not possible: a wall is in the way.")


@pytest.mark.parametrize("rules", [None, "% the same rules, played by clingo"])
def test_a_verdict_tells_how_a_plan_fails(write, rules):
    level = tileplan.load(LEVEL1, rules=rules and [write(rules, "mine.lp")])
    verdicts = [tileplan.check(level, plan) for plan in (LEVEL1_PLAN, "d", LEVEL1_PLAN + "l")]
    verdicts.append(tileplan.check(level, LEVEL1_PLAN, budget=22))
    assert [each.failure for each in verdicts] == [None, "no_win", "illegal_move", "over_budget"]
    assert verdicts[0] == (True, 23, None, None)


def test_a_clash_of_classical_negation_is_hinted_at(write):
    level = tileplan.loads(HALL, rules=[write("#program step(t).  low(t).  -low(t) :- do(d, t).", "mine.lp")])
    assert tileplan.check(level, "d").reason == "the rules do not allow it here; do low and -low clash?"


def test_a_rule_that_looks_ahead_is_checked_on_the_whole_plan(write):
    rules = WALK + "at(S, t) :- holds(on(S), t).\n:- at(1, t), at(3, t+1).  %! no leap from 1 to 3"
    level = tileplan.loads("lvl.", name="a.lp", game=write(rules, "mine.lp"))
    verdict = tileplan.check(level, "one two one")
    assert (verdict.step, verdict.reason, verdict.failure) == (1, "no leap from 1 to 3", "illegal_move")


@pytest.mark.parametrize(
    "rules",
    [
        None,
        ":- do(r, t), do(l, t-2), do(l, t-1).",
        # These rules allow no shortcut through a long plan, so each case takes seconds.
        pytest.param("skips(t) :- do(r, t-1), do(l, t-2).", marks=pytest.mark.slow),
        pytest.param(":- 9 { do(l, T) }.", marks=pytest.mark.slow),
        pytest.param("{ hum(t) }.  :- hum(t), hum(t-1).", marks=pytest.mark.slow),
    ],
)
def test_a_long_plan_fails_at_the_right_action(write, rules):
    level = tileplan.loads(HALL, rules=rules and [write(f"#program step(t).  {rules}", "mine.lp")])
    verdicts = [tileplan.check(level, TO_AND_FRO + end) for end in ("rRR", "r", "rurr")]
    assert [(each.cost, each.step and each.step - len(TO_AND_FRO), each.failure) for each in verdicts] == [
        (len(TO_AND_FRO) + 3, None, None),
        (None, 1, "no_win"),
        (None, 2, "illegal_move"),
    ]
    assert tileplan.solve(level, after=TO_AND_FRO, engine="asp").cost == 3


def test_the_state_survives_a_checkpoint(write):
    rules = "#program step(t).  marked(t) :- do(r, t).  marked(t) :- marked(t-1).  :- do(l, t), marked(t-3)."
    level = tileplan.loads(HALL, rules=[write(rules, "mine.lp")])
    assert tileplan.check(level, "rl" + TO_AND_FRO + "rl").step == len(TO_AND_FRO) + 4


def test_a_long_plan_keeps_the_case_of_its_first_push():
    corridor = "@$" + " " * (CHECKPOINT_INTERVAL + 9) + "."
    level = tileplan.loads("\n".join(["#" * (len(corridor) + 2), f"#{corridor}#", "#" * (len(corridor) + 2)]))
    assert tileplan.solve(level).text == "R" * (CHECKPOINT_INTERVAL + 10)


@pytest.mark.parametrize(
    "choice",
    [
        "{ do(A, t) : action(A) } = 1 :- turn(t).",
        "1{do(Move,t):action(Move)}1:-turn(t).",
        "{ do( X , t )  % é: do(A, t) : action(A)\n  :\n  not not action(X), action(X) } = 1 :- turn(t).",
        "{ do(u, t); do(d, t); do(l, t); do(r, t) } = 1 :- turn(t).",
        "#program step(now).  { do(A, now) : action(A) } = 1 :- turn(now).  #program step(t).",
    ],
)
def test_a_step_of_the_history_grounds_only_its_own_action_however_the_choice_is_written(choice):
    source = make_source_to_solve(task_of(tileplan.loads(HALL))).untuned
    skeleton, encoding = source.files
    [old_choice] = (line for line in skeleton.text.splitlines() if line.startswith("{"))
    files = AspFile(SKELETON, skeleton.text.replace(old_choice, choice)), encoding
    program = Program(source._replace(files=files, history=("d", "u")))
    program.grow_to(1)
    in_history, after_history = [(-1, "d"), (0, "u")], [(1, action) for action in "dlru"]
    assert sorted(program.find_action_atoms().values()) == in_history + after_history


def test_the_ground_program_does_not_grow_with_the_history():
    source = make_source_to_solve(task_of(tileplan.loads(HALL))).untuned

    def count_atoms(steps):
        program = ReplayProgram(source._replace(history=("d", "u") * (steps // 2)))
        program.grow_to(0)
        return len(program.control.symbolic_atoms)

    assert count_atoms(8 * CHECKPOINT_INTERVAL + 2) == count_atoms(2 * CHECKPOINT_INTERVAL + 2)
