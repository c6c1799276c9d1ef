"""Keep the library usable in a program that forks while another of its threads is inside the library."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from tileplan.errors import InternalError, LimitError

_OUT_OF_RESOURCES = (errno.EMFILE, errno.ENFILE, errno.EAGAIN, errno.ENOMEM)

_lock = RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)


@contextmanager
def block_forks(what: str) -> Iterator[None]:
    """Make a fork in any other thread wait until the `with` block has ended.

    Use this around an import inside a function, or around the start of a process. A child that is forked
    during an import inherits the module's lock, and hangs if it imports that module. One that is forked while
    a process starts keeps that process's pipes open.

    An OSError becomes "cannot set up `what`": a LimitError if a resource ran out, or else an InternalError.
    """
    try:
        with _lock:
            yield
    except OSError as error:
        error_type = LimitError if error.errno in _OUT_OF_RESOURCES else InternalError
        raise error_type(f"cannot set up {what}: {error}") from None
