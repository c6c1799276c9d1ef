"""Send the answer to a request while it is still being worked out, and cancel the work if the page leaves.

Each line of an answer is empty or holds one JSON object: a result, or a report with the key ``progress``.
The last object has either the key ``done``, or the keys ``error`` and ``kind``. The page cancels a request by
closing the connection.
"""

import json
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from queue import Empty, SimpleQueue
from threading import Event, Semaphore, Thread

from tileplan.errors import LevelError, LimitError, to_tileplan_error

PageMessage = dict[str, object]
"""One JSON object of an answer."""

_HEARTBEAT_SECONDS = 0.04
"""How often an idle answer sends an empty line. The server notices a closed connection only by writing."""
_ERROR_KINDS: dict[type, str] = {LimitError: "limit", LevelError: "level"}
_request_slots = Semaphore(4)
"""The limit on the requests that run at once, since each may use as much as ``--max-memory``."""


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


def stream_answer(handler: Callable[[ResponseStream], None], needs_slot: bool) -> Iterator[str]:
    """Run a handler in a thread, and yield the lines of its answer.

    With `needs_slot`, the handler first waits until few enough other requests are running.
    """
    stream = ResponseStream()
    Thread(target=_run_handler, args=(handler, stream, needs_slot), daemon=True).start()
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


def _run_handler(handler: Callable[[ResponseStream], None], stream: ResponseStream, needs_slot: bool) -> None:
    """Run a handler, and end its answer with the message ``done`` or ``error``."""
    try:
        with _request_slots if needs_slot else nullcontext():
            stream.check_open()
            handler(stream)
        stream.messages.put({"done": True})
    except _RequestCancelled:
        pass
    except Exception as error:
        kind = _ERROR_KINDS.get(type(error), "other")
        stream.messages.put({"error": str(to_tileplan_error(error)), "kind": kind})
    stream.messages.put(None)
