"""The CNF has a model for each plan and no other, and only tight programs are translated."""

import clingo
import pytest
from helpers import GAMES, WALLED_OFF, cli
from pysat.formula import CNF
from pysat.solvers import Solver
from random_levels import draw

import tileplan
from tileplan.engines.completion import Completion


def plans_in(text):
    lines = text.splitlines()
    actions = [line.split(" ", 4)[2:] for line in lines if line.startswith("c action ")]
    formula = CNF(from_string=text)
    variables, clauses = next(line for line in lines if line.startswith("p cnf")).split()[2:]
    assert (int(clauses), formula.nv <= int(variables)) == (len(formula.clauses), True)
    with Solver(bootstrap_with=formula) as solver:
        while solver.solve():
            model = set(solver.get_model())
            yield tuple(action for variable, _, action in actions if int(variable) in model)
            if not actions:
                return
            solver.add_clause(
                [-int(variable) if int(variable) in model else int(variable) for variable, *_ in actions]
            )


def cnf(text, **options):
    return tileplan.emit(tileplan.loads(text), format="dimacs", **options)["level.cnf"]


@pytest.mark.parametrize("game", GAMES)
@pytest.mark.slow
def test_models_are_plans(game):
    for seed in range(10):
        text, budget, plans = draw(game, seed)
        assert sorted(plans_in(cnf(text, budget=budget))) == sorted(actions for _, actions in plans), text


def test_no_plan_no_model():
    assert list(plans_in(cnf(WALLED_OFF))) == []
    assert list(plans_in(cnf("Short\n1\nH  D"))) == []


def test_users_text_stays_text():
    assert list(plans_in(cnf("p cnf 1 1\x0b-1 0\n1\nH D"))) == [("r",)]
    assert list(plans_in(cnf("a) (b:0,0 >\na) (b:1,0"))) == [("a) (b",)]


@pytest.mark.parametrize(
    ("program", "cause"), [("{c}. a :- b. b :- a. a :- c.", "not tight"), ("a; b.", "disjunction")]
)
def test_a_program_that_completion_would_change_is_refused(program, cause):
    completion, control = Completion(lambda _: None), clingo.Control()
    control.register_observer(completion, replace=True)
    control.add(program)
    control.ground()
    with pytest.raises(tileplan.UsageError, match=cause):
        completion.flush()


@pytest.mark.parametrize("arguments", [["solve", "--engine", "sat"], ["emit", "--format", "dimacs"]])
def test_without_the_extra_one_line_says_how_to_get_it(write, arguments):
    hidden = write("raise ImportError", "hidden/pysat.py").parent
    done = cli(*arguments, write("Easy\n1\nH D"), env={"PYTHONPATH": str(hidden)})
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "pip install" in done.stderr
    assert "tileplan[sat]" in done.stderr
