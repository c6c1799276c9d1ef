"""Download published level files into the user's cache. Nothing else in tileplan uses the network."""

import hashlib
import logging
import math
import os
import time
from collections.abc import Sequence
from queue import Empty, SimpleQueue
from threading import TIMEOUT_MAX, Thread
from typing import NamedTuple
from urllib.parse import urlsplit

from tileplan.errors import LevelError, LimitError, TileplanError
from tileplan.fork_safety import block_forks
from tileplan.printable import format_count, make_printable
from tileplan.reading.files import read_bytes
from tileplan.reading.limits import MAX_FILE_BYTES

_TIMEOUT_SECONDS = 10, 20
"""The longest wait for a connection, and the longest wait for data."""
_DEFAULT_SECONDS_FOR_A_FILE = 120
"""The time that all attempts at one file may take, if the user has set no timeout."""
_PAUSES_BEFORE_ATTEMPTS = 0, 0.1, 0.5
_TRANSIENT_STATUSES = 408, 429, 500, 502, 503, 504
"""The HTTP statuses after which another attempt may succeed."""
_CHUNK_BYTES = 1024


class Download(NamedTuple):
    """A published file: its URL, its checksum, and its place in the cache."""

    url: str
    sha256: str
    folder: str
    """The folder within the cache that keeps the file."""

    @property
    def request_url(self) -> str:
        """The URL that is requested. It is on the mirror, if the variable TILEPLAN_MIRROR names one."""
        mirror = os.environ.get("TILEPLAN_MIRROR")
        return mirror.rstrip("/") + urlsplit(self.url).path if mirror else self.url

    @property
    def host(self) -> str:
        """The host that is asked for the file, for messages."""
        return self.request_url.partition("://")[2].partition("/")[0] or self.request_url

    @property
    def path(self) -> str:
        """The file's path in the cache. The file keeps its name, so a user can save it there by hand."""
        return os.path.join(_find_cache_folder(), self.folder, self.url.rpartition("/")[2])

    def is_cached(self) -> bool:
        """Return whether the cache has the file, with the right checksum."""
        try:
            return hashlib.sha256(read_bytes(self.path)).hexdigest() == self.sha256
        except LevelError:
            return False


def _find_cache_folder() -> str:
    if folder := os.environ.get("TILEPLAN_CACHE"):
        return os.path.expanduser(folder)
    with block_forks("the cache"):  # a fork during an import can hang the child
        from platformdirs import user_cache_dir
    return user_cache_dir("tileplan", appauthor=False)


class _DownloadError(Exception):
    """A file could not be downloaded or saved. The text says why."""


class _TransientError(_DownloadError):
    """A download has failed in a way that may not happen again."""


class _HostUnreachable(_TransientError):
    """A request got no answer. If that lasts, no other file is tried, as each might be slow to fail."""


class _TimeRanOut(_DownloadError):
    """A download has not finished in time."""


def fetch(downloads: Sequence[Download], collection: str, timeout: float) -> dict[Download, TileplanError]:
    """Download the files that the cache lacks, and return the error for each one that failed.

    `collection` names what the files belong to, for the message that announces the download. Each file may
    take `timeout` seconds.
    """
    if not (missing := [each for each in downloads if not each.is_cached()]):
        return {}
    source = missing[0].request_url if len(missing) == 1 else missing[0].request_url.rpartition("/")[0]
    message = f"fetching {format_count(len(missing), 'file')} of {collection}: {source}"
    # This is logged as a warning so that it reaches standard error even if logging is not configured.
    logging.getLogger("tileplan").warning("tileplan: %s", make_printable(message))
    errors: dict[Download, TileplanError] = {}
    failure: _DownloadError | None = None
    seconds = timeout if timeout < math.inf else _DEFAULT_SECONDS_FOR_A_FILE
    for download in missing:
        if not isinstance(failure, _HostUnreachable):
            try:
                _retrieve_with_retries(download, seconds)
                continue
            except _DownloadError as error:
                failure = error
        advice = f"download {download.url} and save it as {download.path}"
        if os.path.isfile(download.path):
            advice += ", in place of the file there, whose checksum is wrong"
        error_type = LimitError if isinstance(failure, _TimeRanOut) else LevelError
        errors[download] = error_type(f"{failure}; {advice} (TILEPLAN_CACHE names another folder)")
    return errors


def _retrieve_with_retries(download: Download, seconds: float) -> None:
    """Save one file in the cache within the time, or raise the `_DownloadError` of the last attempt."""
    deadline = time.monotonic() + seconds
    for attempt, pause in enumerate(_PAUSES_BEFORE_ATTEMPTS, 1):
        time.sleep(max(0, min(pause, deadline - time.monotonic())))
        try:
            _retrieve(download, deadline)
            break
        except _TransientError:
            if attempt == len(_PAUSES_BEFORE_ATTEMPTS):
                raise
        except _TimeRanOut:
            raise _TimeRanOut(
                f"time ran out after {seconds:.3g} s while fetching from {download.host}"
            ) from None


def _retrieve(download: Download, deadline: float) -> None:
    """Download one file, check its checksum and save it in the cache, or raise a `_DownloadError`."""
    with block_forks("the download"):
        import pooch

    def save(_url: str, temporary_path: str, _pooch: object) -> None:
        data = _receive_by_deadline(download, deadline)
        with open(temporary_path, "wb") as file:
            file.write(data)

    def reject_record(_: logging.LogRecord) -> bool:
        return False

    folder, name = os.path.split(download.path)
    pooch.get_logger().addFilter(reject_record)  # pooch would print messages of its own.
    try:
        pooch.retrieve(download.request_url, f"sha256:{download.sha256}", name, folder, downloader=save)
    except OSError as error:
        raise _DownloadError(f"cannot write to the cache: {error.strerror or 'permission denied'}") from None
    except ValueError:  # the response may have been cut short without any error
        raise _TransientError(f"what {download.host} sent has the wrong checksum") from None
    finally:
        pooch.get_logger().removeFilter(reject_record)


def _receive_by_deadline(download: Download, deadline: float) -> bytes:
    """Return a file's bytes, or raise a `_DownloadError`.

    The request runs in a thread that can be left behind. A socket's timeout applies to each wait alone, so a
    server that sends one byte at a time would never reach it.
    """
    outcomes: SimpleQueue[bytes | Exception] = SimpleQueue()

    def receive() -> None:
        try:
            outcomes.put(_receive(download, deadline))
        except Exception as error:
            outcomes.put(error)

    thread = Thread(target=receive, daemon=True)
    thread.start()
    try:
        outcome = outcomes.get(timeout=min(max(0, deadline - time.monotonic()), TIMEOUT_MAX))
    except Empty:
        raise _TimeRanOut from None
    thread.join()  # the command line forks its workers only while it has a single thread
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _receive(download: Download, deadline: float) -> bytes:
    """Request a file and return its bytes, or raise a `_DownloadError`."""
    with block_forks("the download"):
        import requests

    def skip_body_of_redirect(response: requests.Response, **_: object) -> None:
        if response.is_redirect:  # requests would read it whole, however long it is
            response.close()

    host, data = download.host, b""
    try:
        hooks = {"response": skip_body_of_redirect}
        response = requests.get(download.request_url, stream=True, timeout=_TIMEOUT_SECONDS, hooks=hooks)
    except (requests.RequestException, ValueError):
        raise _HostUnreachable(f"cannot fetch it from {host}") from None
    with response:
        if not response.ok:
            error_type = _TransientError if response.status_code in _TRANSIENT_STATUSES else _DownloadError
            raise error_type(f"{host} answered with the status {response.status_code}")
        try:
            for chunk in response.iter_content(_CHUNK_BYTES):
                data += chunk
                if len(data) > MAX_FILE_BYTES:
                    raise _DownloadError(f"{host} sends more than the limit of {MAX_FILE_BYTES:,} bytes")
                if time.monotonic() > deadline:
                    raise _TimeRanOut
        except requests.RequestException:
            raise _TransientError(f"the download from {host} was cut short") from None
    return data
