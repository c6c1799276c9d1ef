"""Export a task for a SAT solver: the completion of its ground ASP program, as a CNF in DIMACS format."""

from io import StringIO

from tileplan.engines.completion import TRUE, Clause, Completion
from tileplan.export.single_shot import make_single_shot_program
from tileplan.lp.program import Program, make_program, make_source_to_solve, map_terms_to_actions
from tileplan.model.game import Task
from tileplan.model.source import AspFile, AspSource
from tileplan.printable import make_printable


def export_task(task: Task, title: str) -> dict[str, str]:
    """Return the file ``level.cnf``. Its comments say which variables are actions."""
    clauses = StringIO()

    def add_clause(clause: Clause) -> None:
        print(*clause, 0, file=clauses)

    completion = Completion(add_clause)
    program = make_program(task, observer=completion)
    if program.encoding.is_single_shot:
        program = _ground_all_horizons(task, completion)
    else:
        program.grow_to(task.max_cost)
        completion.flush()
        query = program.get_literal("query", task.max_cost)
        # The query is missing if the grounder has already seen that there is no answer set.
        add_clause([-TRUE if query is None else completion.translate(query)])
    actions = sorted(
        (timed, completion.translate(atom)) for atom, timed in program.find_action_atoms().items()
    )
    body = clauses.getvalue()
    clause_count = body.count("\n")
    header = [
        f"c level: {title}",
        f"c Satisfiable exactly when a plan costs {task.budget} or less.",
        'c Each "action" line gives a variable, a time and an action.',
        "c The variables that are true in a model, in order of time, are a plan.",
        *(f"c action {variable} {time} {make_printable(action)}" for (time, action), variable in actions),
        f"p cnf {completion.variable_count} {clause_count}",
    ]
    return {"level.cnf": "\n".join([*header, body])}


def _ground_all_horizons(task: Task, completion: Completion) -> Program:
    """Ground the task's single-shot program, pass its rules to `completion`, and return the program.

    This is for rules that are not causal, such as one that reads a later step. An engine grounds them anew
    for each horizon. The exported program covers all horizons at once, because it chooses its own last step.
    """
    source = make_source_to_solve(task)
    file = AspFile("", make_single_shot_program(source).text)
    single_shot = AspSource((), (file,), source.horizon, source.tuning)
    program = Program(single_shot, observer=completion, actions=map_terms_to_actions(task))
    program.grow_to(0)  # all of its rules are in the part `base`
    completion.flush()
    return program
