"""Provably shortest plans for turn-based tile puzzles. Only the names exported here are public."""

from tileplan.errors import InternalError, LevelError, LimitError, PlanError, TileplanError, UsageError
from tileplan.export import FormatName
from tileplan.jobs.batch import solve_many
from tileplan.jobs.checking import check
from tileplan.jobs.emitting import emit
from tileplan.jobs.explaining import Explanation, explain
from tileplan.jobs.generating import GeneratedLevel, generate
from tileplan.jobs.level import Level
from tileplan.jobs.loading import load, load_all, loads
from tileplan.jobs.solution import Solution
from tileplan.jobs.solving import count, first_mistake, plans, solve
from tileplan.model.game import EngineName, Plan
from tileplan.model.progress import Progress
from tileplan.model.replay import Verdict

__version__ = "0.1.0"

__all__ = [
    "EngineName",
    "Explanation",
    "FormatName",
    "GeneratedLevel",
    "InternalError",
    "Level",
    "LevelError",
    "LimitError",
    "Plan",
    "PlanError",
    "Progress",
    "Solution",
    "TileplanError",
    "UsageError",
    "Verdict",
    "check",
    "count",
    "emit",
    "explain",
    "first_mistake",
    "generate",
    "load",
    "load_all",
    "loads",
    "plans",
    "solve",
    "solve_many",
]
