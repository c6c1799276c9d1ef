"""The default for a game that is only ASP: the circuit where the step is one, and otherwise the solver."""

from tileplan.engines.asp import AspEngine
from tileplan.engines.circuit import CircuitEngine
from tileplan.engines.circuit.selection import NoCircuit
from tileplan.engines.engine import Engine
from tileplan.model.game import Task
from tileplan.model.progress import Report


def circuit_or_asp(task: Task, report: Report) -> Engine:
    try:
        return CircuitEngine(task, report)
    except NoCircuit:
        return AspEngine(task, report)
