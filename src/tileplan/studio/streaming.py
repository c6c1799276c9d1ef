"""Answer with one JSON object a line while the work goes on, and end the work when nobody listens."""

import json
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from queue import Empty, SimpleQueue
from threading import Event, Semaphore, Thread

from tileplan.errors import LevelError, LimitError, to_tileplan_error

Message = dict[str, object]

_BEAT = 0.04  # seconds; only a write tells that the page has gone
_KINDS: dict[type, str] = {LimitError: "limit", LevelError: "level"}
_at_work = Semaphore(4)  # each piece of work may fill the memory ceiling


class _Abandoned(Exception):
    pass


class Outlet:
    """The work's way to the page. Once the page has gone, using it ends the work, and so its worker."""

    def __init__(self) -> None:
        self.messages: SimpleQueue[Message | None] = SimpleQueue()
        self.is_closed = Event()
        self._progress = ""

    def send(self, message: Message) -> None:
        self.require_a_listener()
        self.messages.put(message)

    def tell(self, progress: object) -> None:
        self.require_a_listener()
        if (words := str(progress)) != self._progress:
            self._progress = words
            self.send({"progress": words})

    def require_a_listener(self) -> None:
        if self.is_closed.is_set():
            raise _Abandoned


def streamed(work: Callable[[Outlet], None], is_light: bool) -> Iterator[str]:
    """The last message has ``done`` or ``error``. Light work does not wait its turn."""
    outlet = Outlet()
    Thread(target=_carry_out, args=(work, outlet, is_light), daemon=True).start()
    try:
        while True:
            try:
                if (message := outlet.messages.get(timeout=_BEAT)) is None:
                    return
                yield json.dumps(message) + "\n"
            except Empty:
                yield "\n"
    finally:
        outlet.is_closed.set()


def _carry_out(work: Callable[[Outlet], None], outlet: Outlet, is_light: bool) -> None:
    try:
        with nullcontext() if is_light else _at_work:
            outlet.require_a_listener()
            work(outlet)
        outlet.messages.put({"done": True})
    except _Abandoned:
        pass
    except Exception as error:
        outlet.messages.put(
            {"error": str(to_tileplan_error(error)), "kind": _KINDS.get(type(error), "other")}
        )
    outlet.messages.put(None)
