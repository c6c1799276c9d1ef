"""Send the answer to a request while it is still being worked out, and cancel the work if the page leaves.

Each line of an answer is empty or holds one JSON object: a result, or a report with the key ``progress``.
The last object has either the key ``done``, or the keys of `encode_error`. The page cancels a request by
closing the connection.
"""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from queue import Empty, SimpleQueue
from threading import Event, Semaphore, Thread

from tileplan.errors import LevelError, LimitError, UsageError, to_tileplan_error

PageMessage = dict[str, object]
"""One JSON object of an answer."""

_HEARTBEAT_SECONDS = 0.04
"""How often an idle answer sends an empty line. The server notices a closed connection only by writing."""


class StaleRules(UsageError):
    """The user's rules are no longer those that the page knows."""


_ERROR_KINDS: dict[type, str] = {
    LimitError: "limit",
    LevelError: "level",
    UsageError: "usage",
    StaleRules: "stale",
}


class _RequestCancelled(Exception):
    """The page has closed the connection."""


class ResponseStream:
    """The queue through which a request's handler sends messages to the page.

    Once the page has gone, every method raises an exception, which ends the handler and kills its worker.
    """

    def __init__(self) -> None:
        self.messages: SimpleQueue[PageMessage | None] = SimpleQueue()
        """The messages that have not been written yet. None marks the end of the answer."""
        self.is_closed = Event()
        self._last_progress = ""

    def send(self, message: PageMessage) -> None:
        """Send a message to the page."""
        self.check_open()
        self.messages.put(message)

    def send_progress(self, progress: object) -> None:
        """Send the text of the progress to the page, unless it is the same as the last time."""
        self.check_open()
        if (text := str(progress)) != self._last_progress:
            self._last_progress = text
            self.send({"progress": text})

    def check_open(self) -> None:
        """Raise an exception if the page has closed the connection."""
        if self.is_closed.is_set():
            raise _RequestCancelled


class RequestSlots:
    """A limit on the requests that run at once, since each may use as much memory as ``--max-memory``."""

    def __init__(self, count: int, timeout: float) -> None:
        self._free, self._timeout = Semaphore(count), timeout

    @contextmanager
    def take(self, stream: ResponseStream) -> Iterator[None]:
        """Wait for a free slot and hold it. Give up after the timeout, or as soon as the page has gone."""
        started = time.monotonic()
        while not self._free.acquire(timeout=_HEARTBEAT_SECONDS):
            stream.check_open()
            if time.monotonic() - started > self._timeout:
                raise LimitError(f"time ran out after {self._timeout:.3g} s of waiting for other requests")
        try:
            yield
        finally:
            self._free.release()


def encode_error(error: Exception) -> PageMessage:
    """Return the message for an error. Its ``source`` is the line at fault, if that is one of the rules."""
    source = "".join(getattr(error, "__notes__", ())) if isinstance(error, UsageError) else ""
    kind = _ERROR_KINDS.get(type(error), "other")
    return {"error": str(to_tileplan_error(error)), "kind": kind, "source": source}


def stream_answer(handler: Callable[[ResponseStream], None], slots: RequestSlots | None) -> Iterator[str]:
    """Run a handler in a thread, once it has one of the `slots`, and yield the lines of its answer."""
    stream = ResponseStream()
    Thread(target=_run_handler, args=(handler, stream, slots), daemon=True).start()
    try:
        while True:
            try:
                if (message := stream.messages.get(timeout=_HEARTBEAT_SECONDS)) is None:
                    return
                yield json.dumps(message) + "\n"
            except Empty:
                yield "\n"
    finally:
        stream.is_closed.set()


def _run_handler(
    handler: Callable[[ResponseStream], None], stream: ResponseStream, slots: RequestSlots | None
) -> None:
    """Run a handler, and end its answer with the message ``done`` or ``error``."""
    try:
        with slots.take(stream) if slots else nullcontext():
            stream.check_open()
            handler(stream)
        stream.messages.put({"done": True})
    except _RequestCancelled:
        pass
    except Exception as error:
        stream.messages.put(encode_error(error))
    stream.messages.put(None)
