"""Stay usable in a process that the host program forked while another thread was in the library."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from tileplan.errors import InternalError, LimitError

_SHORTAGES = (errno.EMFILE, errno.ENFILE, errno.EAGAIN, errno.ENOMEM)
_lock = RLock()

if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)


@contextmanager
def setting_up(what: str) -> Iterator[None]:
    """Around a late import or the start of a process: a fork waits, and a system error becomes one of ours.

    A child would wait for ever for a half-done import, and keep a half-started process's pipes open.
    """
    try:
        with _lock:
            yield
    except OSError as error:
        kind = LimitError if error.errno in _SHORTAGES else InternalError
        raise kind(f"cannot set up {what}: {error}") from None
