"""Hold a group of workers to one timeout, one memory ceiling, and their part of the processor's cores.

Most groups have just one worker. A race (see `race.py`) has one for each engine.
"""

import os
import signal
import sys
import time
from contextlib import suppress
from threading import Event, RLock, Thread, current_thread
from typing import Any

from tileplan.errors import LimitError, make_limit_error
from tileplan.model.options import Limits
from tileplan.reading.limits import MEGABYTE
from tileplan.workers.process import measure_memory

MEMORY_ADVICE = "try a higher --max-memory"
TIME_ADVICE = "try a longer --timeout"

_POLL_SECONDS = 0.02
"""The time between two checks of the limits."""
_TURN_SECONDS = 0.1
"""The time for which workers keep the cores, if there are more workers than cores."""

_busy_supervisors: set["Supervisor"] = set()
"""The groups that are running in this host. They divide the cores among themselves."""
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_busy_supervisors.clear)


def count_cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class SupervisedJob:
    """One run of a job, as its supervisor sees it."""

    def __init__(
        self, supervisor: "Supervisor", rank: int = 0, share: float = 1, stores_states: bool = False
    ) -> None:
        """Describe the job. A lower `rank` is a stronger claim on memory, and `share` is a claim on time."""
        self.supervisor, self.rank, self.share = supervisor, rank, share
        self.stores_states = stores_states
        """Whether the job's memory grows as it works. If not, it may run for days within the ceiling."""
        self.process: Any = None
        """The worker's process, while it works on this job."""
        self.pid = self.memory_before = 0
        """The worker's process id and memory at the start of the job. They are 0 until then."""
        self.kill_error: LimitError | None = None
        """The reason why the job has been killed, if it has."""
        self.evicted_by: SupervisedJob | None = None
        """The job for whose memory this one has been killed, if any."""
        self.has_left_race = Event()
        """This is set once the job has dropped out or the race is over. Evicted jobs wait for it."""
        self.may_be_paused = self.is_paused = False
        self.weighted_seconds = 0.0
        """The time for which the job has had a core, divided by its share."""

    def kill(self, error: LimitError) -> None:
        """Kill the job's worker, unless the job has been killed before."""
        with self.supervisor.lock:
            if self.kill_error is None:
                self.kill_error = error
                if self.process is not None:
                    self.process.kill()

    def set_paused(self, is_paused: bool) -> None:
        """Pause or resume the job's worker."""
        # A pause is repeated in every turn, since the shell resumes all processes after Ctrl-Z.
        if is_paused or self.is_paused:
            self.is_paused = is_paused
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGSTOP if is_paused else signal.SIGCONT)


class Supervisor:
    """Watches a group of jobs in a thread, since the caller may be busy elsewhere when a limit is reached."""

    def __init__(self, limits: Limits, is_background: bool = False) -> None:
        """Set the limits. A group in the background takes no cores from the other groups."""
        self.limits, self._is_background = limits, is_background
        self.lock = RLock()
        self.front_runner: SupervisedJob | None = None
        """The job that has got furthest. It is favoured when cores and memory are shared out."""
        self._jobs: list[SupervisedJob] = []
        self._start_time: float | None = None
        self._turn_start = time.monotonic()
        self._thread: Thread | None = None
        self._is_closed = Event()

    @property
    def seconds(self) -> float:
        """The time since the first of the jobs started."""
        return 0.0 if self._start_time is None else time.monotonic() - self._start_time

    def add(self, job: SupervisedJob, process: Any) -> None:
        """Take in a job that is about to be sent to the worker with this process."""
        with self.lock:
            self._begin_turn()
            job.process = process
            job.weighted_seconds = min((other.weighted_seconds for other in self._jobs), default=0.0)
            self._jobs = sorted([*self._jobs, job], key=lambda each: each.rank)
            if job.kill_error:
                process.kill()
            self._begin_turn()

    def start_watching(self, job: SupervisedJob, pid: int, memory_before: int) -> None:
        """Begin to enforce the limits on a job that has just started. The first job starts the clock."""
        with self.lock:
            job.pid, job.memory_before = pid, memory_before
            if self._start_time is not None:
                return
            self._start_time = time.monotonic()
            if not self._is_background:
                _busy_supervisors.add(self)
            self._thread = Thread(target=self._watch, daemon=True)
            try:
                self._thread.start()
            except RuntimeError as error:
                raise LimitError(f"cannot set up a worker: {error}") from None

    def remove(self, job: SupervisedJob) -> None:
        """Let go of a job's worker, which may then be used for another job."""
        with self.lock:
            if job in self._jobs:
                self._jobs.remove(job)
                job.set_paused(False)
                job.process = None
                self._begin_turn()

    def close(self) -> None:
        """Stop watching, once all jobs have been removed."""
        self._is_closed.set()
        _busy_supervisors.discard(self)
        # The garbage collector can close a generator in any thread, and even while Python shuts down.
        thread = self._thread
        if thread and thread.is_alive() and thread is not current_thread() and not sys.is_finalizing():
            thread.join()

    def _watch(self) -> None:
        while not self._is_closed.wait(min(_POLL_SECONDS, self.limits.timeout)):
            with self.lock:
                try:
                    if self.seconds > self.limits.timeout:
                        self._kill_all(f"time ran out after {self.limits.timeout:.3g} s", TIME_ADVICE)
                    self._enforce_memory_ceiling()
                except Exception as error:
                    self._kill_all(f"the run's memory cannot be watched ({error})", "")
                if time.monotonic() - self._turn_start >= _TURN_SECONDS:
                    self._begin_turn()

    def _kill_all(self, reason: str, advice: str) -> None:
        for job in self._jobs:
            job.kill(make_limit_error(reason, "", advice))

    def _enforce_memory_ceiling(self) -> None:
        """Kill one job if the group has grown by more than the ceiling.

        The job with the best claim may grow as much as if it were alone. To make room for it, the others are
        evicted, beginning with the largest. Each of them is charged for its whole process, which would not
        exist without the race.
        """
        sizes = {job: measure_memory(job.pid) for job in self._jobs if job.pid and not job.kill_error}
        if not sizes:
            return
        first, *others = sorted(sizes, key=self._rate_claim_on_memory, reverse=True)
        sizes[first] -= first.memory_before
        if sum(sizes.values()) <= self.limits.max_memory:
            return
        victim = first
        if sizes[first] <= self.limits.max_memory:
            victim = max(others, key=sizes.__getitem__)
            victim.evicted_by = first
        reason = f"memory ran out (the ceiling is {self.limits.max_memory / MEGABYTE:,.0f} MB)"
        victim.kill(make_limit_error(reason, "", MEMORY_ADVICE))

    def _rate_claim_on_memory(self, job: SupervisedJob) -> tuple[bool, bool, bool, int]:
        """Return a key that is greatest for the job with the best claim on memory.

        A front-runner that stores states comes first, and then the leader. A rival that stores no states
        comes last, since it might run for days while the jobs that it has evicted wait.
        """
        return job.stores_states and job is self.front_runner, job.rank == 0, job.stores_states, -job.rank

    def _begin_turn(self) -> None:
        """Give the group's cores to the jobs that are furthest behind their share, and pause the others."""
        now, jobs = time.monotonic(), [job for job in self._jobs if not job.kill_error]
        for job in jobs:
            if not job.is_paused:
                share = max(each.share for each in jobs) if job is self.front_runner else job.share
                job.weighted_seconds += (now - self._turn_start) / share
        self._turn_start = now
        cores = 1 if len(jobs) < 2 else max(1, count_cores() // max(1, len(_busy_supervisors)))
        # With several cores the front-runner keeps one. On a single core, it has as large a share as any job.
        keeps_core = self.front_runner if cores > 1 else None
        jobs.sort(key=lambda job: (job.may_be_paused, job is not keeps_core, job.weighted_seconds))
        for place, job in reversed(list(enumerate(jobs))):
            job.set_paused(place >= cores and job.may_be_paused)
