"""A CNF in DIMACS format: the completion of the ground ASP program."""

from io import StringIO

from tileplan.engines.completion import TRUE, Clause, Completion
from tileplan.export.lp import single_shot_program
from tileplan.lp.program import Program, make_program, make_source_to_solve, map_terms_to_actions
from tileplan.model.game import Task
from tileplan.model.source import AspFile, AspSource
from tileplan.printable import make_printable


def files(task: Task, title: str) -> dict[str, str]:
    clauses = StringIO()

    def add(clause: Clause) -> None:
        print(*clause, 0, file=clauses)

    completion = Completion(add)
    program = make_program(task, observer=completion)
    if program.encoding.is_one_shot:
        program = _ground_all_horizons(task, completion)
    else:
        program.grow_to(task.max_cost)
        completion.flush()
        query = program.literal("query", task.max_cost)
        add([-TRUE if query is None else completion.literal(query)])
    actions = sorted((timed, completion.literal(atom)) for atom, timed in program.action_atoms().items())
    body = clauses.getvalue()
    header = [
        f"c level: {title}",
        f"c Satisfiable exactly when a plan costs {task.budget} or less.",
        'c Each "action" line gives a variable, a time and an action.',
        "c The variables that are true in a model, in order of time, are a plan.",
        *(f"c action {variable} {time} {make_printable(action)}" for (time, action), variable in actions),
        f"p cnf {completion.variables} {body.count(chr(10))}",
    ]
    return {"level.cnf": "\n".join([*header, body])}


def _ground_all_horizons(task: Task, completion: Completion) -> Program:
    """Ground the emitted program, which chooses the last step, for rules that differ at each horizon."""
    source = make_source_to_solve(task)
    emitted = AspSource((), (AspFile("", single_shot_program(source, "")),), source.horizon, source.tuning)
    program = Program(emitted, observer=completion, actions=map_terms_to_actions(task))
    program.grow_to(0)
    completion.flush()
    return program
