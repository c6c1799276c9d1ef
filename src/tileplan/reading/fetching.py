"""Fetch published files into the user's cache. Nothing else in tileplan uses the network."""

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

_SECONDS = 10, 20  # to connect, and to wait for data


class Download(NamedTuple):
    url: str
    sha256: str
    folder: str
    """Within the cache."""

    @property
    def address(self) -> str:
        mirror = os.environ.get("TILEPLAN_MIRROR")
        return mirror.rstrip("/") + urlsplit(self.url).path if mirror else self.url

    @property
    def path(self) -> str:
        """It keeps its name, so that a file that a browser has saved can be put there."""
        return os.path.join(_cache(), self.folder, self.url.rpartition("/")[2])

    def is_cached(self) -> bool:
        try:
            return hashlib.sha256(read_bytes(self.path)).hexdigest() == self.sha256
        except LevelError:
            return False


def _cache() -> str:
    if folder := os.environ.get("TILEPLAN_CACHE"):
        return os.path.expanduser(folder)
    with block_forks("the cache"):
        from platformdirs import user_cache_dir
    return user_cache_dir("tileplan", appauthor=False)


class _Failure(Exception):
    pass


class _Unreachable(_Failure):
    """It would be the same for the next file, and might take as long."""


def fetch(downloads: Sequence[Download], what: str) -> dict[Download, LevelError]:
    """Bring those that the cache lacks, and return the errors. `what` says whose they are."""
    if not (missing := [each for each in downloads if not each.is_cached()]):
        return {}
    source = missing[0].address if len(missing) == 1 else missing[0].address.rpartition("/")[0]
    news = f"fetching {format_count(len(missing), 'file')} of {what}: {source}"
    # Unless the program has set logging up, Python prints this on standard error.
    logging.getLogger("tileplan").warning("tileplan: %s", make_printable(news))
    errors = {}
    failure: _Failure | None = None
    for download in missing:
        if not isinstance(failure, _Unreachable):
            try:
                _retrieve(download)
                continue
            except _Failure as error:
                failure = error
        stale = ", in place of the file there, whose checksum is wrong" * os.path.isfile(download.path)
        advice = f"download {download.url} and save it as {download.path}{stale}"
        errors[download] = LevelError(f"{failure}; {advice} (TILEPLAN_CACHE names another folder)")
    return errors


def _retrieve(download: Download) -> None:
    with block_forks("the download"):
        import pooch
        import requests

    def silence(_: logging.LogRecord) -> bool:
        return False

    folder, name = os.path.split(download.path)
    host = download.address.partition("://")[2].partition("/")[0] or download.address
    pooch.get_logger().addFilter(silence)
    try:
        downloader = pooch.HTTPDownloader(timeout=_SECONDS)
        pooch.retrieve(download.address, f"sha256:{download.sha256}", name, folder, downloader=downloader)
    except requests.HTTPError as error:
        raise _Failure(
            f"{host} answered with the status {getattr(error.response, 'status_code', 0)}"
        ) from None
    except requests.RequestException:
        raise _Unreachable(f"cannot fetch it from {host}") from None
    except OSError as error:
        raise _Failure(f"cannot write to the cache: {error.strerror or 'permission denied'}") from None
    except ValueError:
        raise _Failure(f"what {host} sent has the wrong checksum") from None
    finally:
        pooch.get_logger().removeFilter(silence)
