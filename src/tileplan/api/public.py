"""The names that the package `tileplan` exports. Its ``__init__.py`` imports them from here on first use."""

from tileplan.api.check import check
from tileplan.api.emit import emit
from tileplan.api.explain import Explanation, explain
from tileplan.api.generate import GeneratedLevel, generate
from tileplan.api.load import load, load_all, loads
from tileplan.api.solution import Solution
from tileplan.api.solve import count, first_mistake, plans, solve
from tileplan.api.solve_many import solve_many
from tileplan.api.strategies import Strategy, strategies
from tileplan.errors import InternalError, LevelError, LimitError, PlanError, TileplanError, UsageError
from tileplan.export import FormatName
from tileplan.loading.level import Level
from tileplan.model.game import EngineName, Plan
from tileplan.model.progress import Progress
from tileplan.model.replay import Verdict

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
    "Strategy",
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
    "strategies",
]
