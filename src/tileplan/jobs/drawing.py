"""Draw a level and its plans in a worker, since a picture can be far larger than its file."""

from collections.abc import Callable, Generator, Iterable, Sequence
from functools import partial

from tileplan.errors import LimitError
from tileplan.model.frames import show_of
from tileplan.model.progress import Report
from tileplan.model.scene import Show
from tileplan.model.setting import Setting
from tileplan.reading.limits import MEGABYTE
from tileplan.running import pool
from tileplan.running.worker import Limits
from tileplan.views import svg

View = Callable[[Show], Iterable[str]]

_NOTEBOOK = Limits(timeout=5, max_memory=100 * MEGABYTE)


def draw(
    view: View, setting: Setting, title: str, plans: Sequence[str], limits: Limits, fluents: bool = False
) -> Generator[str, None, None]:
    return pool.stream(partial(_draw, view, setting, title, plans, fluents), limits)


def _draw(
    view: View, setting: Setting, title: str, plans: Sequence[str], fluents: bool, _: Report
) -> Iterable[str]:
    show = show_of(setting, title, plans)
    if fluents:
        from tileplan.lp.fluents import with_fluents

        pairs = zip(show.replays, map(setting.read, plans or [""]), strict=True)
        show = show._replace(replays=tuple(with_fluents(setting.task, *pair) for pair in pairs))
    return view(show)


def notebook_picture(setting: Setting, title: str, plans: Sequence[str]) -> str | None:
    """An SVG, or None where a notebook had better show text."""
    if setting.task.game.scene is None:
        return None
    try:
        return "\n".join(draw(svg.render, setting, title, plans, _NOTEBOOK))
    except LimitError:
        return None
