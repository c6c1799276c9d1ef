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

    The block should be an import inside a function, or the start of a process. A child that is forked in the
    middle of an import waits for that import for ever, and one that is forked while a process starts keeps
    that process's pipes open. An OSError in the block becomes the error "cannot set up `what`".
    """
    try:
        with _lock:
            yield
    except OSError as error:
        error_type = LimitError if error.errno in _OUT_OF_RESOURCES else InternalError
        raise error_type(f"cannot set up {what}: {error}") from None
