"""Provably shortest plans for turn-based tile puzzles. Only the names exported here are public."""

from tileplan.batch import solve_many
from tileplan.errors import InternalError, LevelError, LimitError, PlanError, TileplanError, UsageError
from tileplan.explanation import Explanation, explain
from tileplan.export import emit
from tileplan.game import Plan
from tileplan.level import Level, load, loads
from tileplan.planning import Solution, check, count, first_mistake, plans, solve
from tileplan.progress import Progress
from tileplan.replay import Verdict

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
