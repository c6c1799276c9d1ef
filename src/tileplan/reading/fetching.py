"""Download published level files into the user's cache. Nothing else in tileplan uses the network."""

import hashlib
import logging
import os
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlsplit

from tileplan.errors import LevelError
from tileplan.fork_safety import block_forks
from tileplan.printable import format_count, make_printable
from tileplan.reading.files import read_bytes

_TIMEOUT_SECONDS = 10, 20
"""The longest wait for a connection, and the longest wait for data."""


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


class _HostUnreachable(_DownloadError):
    """A request got no usable answer. The other files are not tried, as each might be slow to fail."""


def fetch(downloads: Sequence[Download], collection: str) -> dict[Download, LevelError]:
    """Download the files that the cache lacks, and return the error for each one that failed.

    `collection` names what the files belong to, for the message that announces the download.
    """
    if not (missing := [each for each in downloads if not each.is_cached()]):
        return {}
    source = missing[0].request_url if len(missing) == 1 else missing[0].request_url.rpartition("/")[0]
    message = f"fetching {format_count(len(missing), 'file')} of {collection}: {source}"
    # This is logged as a warning so that it reaches standard error even if logging is not configured.
    logging.getLogger("tileplan").warning("tileplan: %s", make_printable(message))
    errors = {}
    failure: _DownloadError | None = None
    for download in missing:
        if not isinstance(failure, _HostUnreachable):
            try:
                _retrieve(download)
                continue
            except _DownloadError as error:
                failure = error
        advice = f"download {download.url} and save it as {download.path}"
        if os.path.isfile(download.path):
            advice += ", in place of the file there, whose checksum is wrong"
        errors[download] = LevelError(f"{failure}; {advice} (TILEPLAN_CACHE names another folder)")
    return errors


def _retrieve(download: Download) -> None:
    """Download one file, check its checksum and save it in the cache, or raise a `_DownloadError`."""
    with block_forks("the download"):
        import pooch
        import requests

    def reject_record(_: logging.LogRecord) -> bool:
        return False

    folder, name = os.path.split(download.path)
    host = download.request_url.partition("://")[2].partition("/")[0] or download.request_url
    pooch.get_logger().addFilter(reject_record)  # pooch would print messages of its own.
    try:
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
        pooch.retrieve(download.request_url, f"sha256:{download.sha256}", name, folder, downloader=downloader)
    except requests.HTTPError as error:
        status = getattr(error.response, "status_code", 0)
        raise _DownloadError(f"{host} answered with the status {status}") from None
    except requests.RequestException:
        raise _HostUnreachable(f"cannot fetch it from {host}") from None
    except OSError as error:
        raise _DownloadError(f"cannot write to the cache: {error.strerror or 'permission denied'}") from None
    except ValueError:
        raise _DownloadError(f"what {host} sent has the wrong checksum") from None
    finally:
        pooch.get_logger().removeFilter(reject_record)
