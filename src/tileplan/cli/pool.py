"""A pool of processes that shows progress, and leaves nothing running when it is cut short."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import active_children
from typing import TypeVar

from tileplan.cli import console
from tileplan.jobs.batch import in_order
from tileplan.running.worker import Keeper

Item = TypeVar("Item")
Result = TypeVar("Result")

_KEEPER = Keeper()  # each worker has its own copy, whose child ends with it


def side_by_side(job: Callable[[Item], Result], items: Sequence[Item], jobs: int) -> Iterator[Result]:
    with ProcessPoolExecutor(min(jobs, len(items)), initializer=_join_pool) as pool:
        try:
            yield from in_order(
                partial(_work_on, job), items, pool, meanwhile=lambda: console.status.show("")
            )
        except BaseException:
            # Each worker's own child ends as soon as it finds itself an orphan.
            for process in active_children():
                process.kill()
            raise


def _work_on(job: Callable[[Item], Result], item: Item) -> Result:
    return _KEEPER.call(job, item)


def _join_pool() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
