"""Export a task in PDDL: the game's domain, which is the same for all levels, and the level's problem."""

from collections.abc import Iterable
from textwrap import fill

from tileplan.errors import UsageError
from tileplan.model.game import Task
from tileplan.printable import make_printable
from tileplan.reading.files import read_encoding


def export_task(task: Task, title: str) -> dict[str, str]:
    """Return the files ``domain.pddl`` and ``problem.pddl``."""
    if task.game.pddl is None:
        cause = "" if task.game.has_python_rules else ": rules in ASP are not translated to PDDL"
        raise UsageError(f"the game {task.game.name} has no PDDL domain{cause}")
    problem = task.game.pddl.make_problem(task.rules, task.start)
    remarks = [f"Level: {title}", "The budget is not part of this problem.", *problem.remarks]
    objects = (f"{' '.join(names)} - {kind}" for kind, names in problem.objects.items() if names)
    lines = [
        *(f"; {make_printable(remark)}" for remark in remarks),
        f"(define (problem {task.game.name}-level)",
        f"  (:domain {task.game.name})",
        "  (:objects",
        *(
            fill(line, 100, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False)
            for line in objects
        ),
        "  )",
        "  (:init",
        "    (= (total-cost) 0)",
        *(f"    {atom}" for atom in _format_atoms(problem.init)),
        "  )",
        f"  (:goal (and {' '.join(_format_atoms(problem.goal))}))",
        "  (:metric minimize (total-cost)))\n",
    ]
    return {"domain.pddl": read_encoding(f"pddl/{task.game.name}.pddl"), "problem.pddl": "\n".join(lines)}


def _format_atoms(atoms: Iterable[tuple[str, ...]]) -> list[str]:
    return [f"({' '.join(atom)})" for atom in atoms]
