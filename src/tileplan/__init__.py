"""Provably shortest plans for turn-based tile puzzles. Only the names exported here are public."""

from tileplan.errors import InternalError, LevelError, LimitError, PlanError, TileplanError, UsageError
from tileplan.jobs.batch import solve_many
from tileplan.jobs.emitting import emit
from tileplan.jobs.explaining import Explanation, explain
from tileplan.jobs.loading import Level, load, loads
from tileplan.jobs.solving import Solution, check, count, first_mistake, plans, solve
from tileplan.model.game import Plan
from tileplan.model.progress import Progress
from tileplan.model.replay import Verdict

__all__ = [
    "Explanation",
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
    "load",
    "loads",
    "plans",
    "solve",
    "solve_many",
]
