"""Run the same work with several engines, and take the answer of whichever is first (a *portfolio*).

The first entrant, the *leader*, starts alone, so an easy task always gets its answer from the same engine.
The *rivals* join, each in a worker of its own, once the leader has used up its head start, has found the task
large, or has run out of memory. From then on, every engine is told the best lower bound and the cheapest plan
that any of them has found. One supervisor holds them all to the limits, and lets them take turns if there are
too few cores. It favours the *front-runner*, which is the engine that has proven the best lower bound.

The caller's thread reads the leader's messages, and calls the caller's callbacks. Each rival has a thread
that reads its messages. The first entrant to yield an answer wins, and the others are killed. The caller's
thread then reads the rest of the winner's messages.
"""

import math
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from threading import Event, Lock, Thread
from typing import Any, Generic, NamedTuple, TypeVar

from tileplan.errors import (
    InternalError,
    LimitError,
    TileplanError,
    UsageError,
    get_reason,
    make_limit_error,
    to_tileplan_error,
)
from tileplan.model.game import EngineName
from tileplan.model.options import Limits
from tileplan.model.progress import (
    Bounds,
    EngineReport,
    Notice,
    Progress,
    ProgressCallback,
    RaceStatistics,
    Statistics,
    StatisticsCallback,
    WorkerCallback,
)
from tileplan.workers import pool, worker
from tileplan.workers.supervisor import TIME_ADVICE, SupervisedJob, Supervisor

Item = TypeVar("Item")

_REPORT_SECONDS = 0.05
_MIN_OVERTIME = 20.0
"""Without a timeout, the rivals of a leader that has reached a limit go on for as long again as it has run,
and for at least this many seconds. A solver needs so little memory that it would otherwise run for days.
This deadline is not enforced while a rival that stores states is running."""
_LONG_PLAN, _SOLVER_DELAY = 20, 2.0
"""A solver seldom wins if the lower bound is already above this cost, so it joins this many seconds later."""
_CANCELLED = LimitError("another engine has taken over")
_DONE: worker.Message = ("done", None)
"""What stands for the next message of a job that has ended without an error."""


class Entrant(NamedTuple):
    """An engine's entry in a race."""

    engine: EngineName
    job: Callable[[WorkerCallback], Iterable[Any]]
    """The work. All bounds in its engine's reports must be about the same task as those of the others."""
    share: float = 1
    """The engine's claim on the cores, relative to the other entrants."""
    stores_states: bool = False
    """Whether the engine's memory grows as it searches, so that it ends even without a timeout."""


class _Attempt:
    """One run of an entrant's job. An entrant that was evicted for lack of memory gets another attempt."""

    def __init__(self, entrant: Entrant, rank: int, supervisor: Supervisor) -> None:
        self.engine = entrant.engine
        self.job = SupervisedJob(supervisor, rank, entrant.share, entrant.stores_states)
        self.messages = pool.stream_messages(entrant.job, self.job)
        self.answers: list[Any] = []
        """The item by which this attempt has won, as a list. It is empty if the job ended without one."""
        self.statistics: Statistics = {}
        self.plans = 0
        """The number of plans that the job has listed."""
        self.sent_bounds: Bounds | None = None


class Race(Generic[Item]):
    """A race that can be run once. Afterwards, its attributes say what was found, even after a limit."""

    def __init__(self, entrants: Sequence[Entrant], limits: Limits, head_start: float = 0) -> None:
        """Set up a race in which the leader is alone for `head_start` seconds of processor time at most."""
        self._entrants, self._head_start, self._supervisor = entrants, head_start, Supervisor(limits)
        self.bounds = Bounds()
        self.best_plan_finder: EngineName | None = None
        """The engine that has found the best plan in `bounds`."""
        self.winner: EngineName | None = None
        """The engine that has given the answer, or found the plan that was accepted without a proof."""
        self.accept_unproven_after = math.inf
        """After this many seconds, a plan that is not proven shortest ends the race with a LimitError."""
        self.min_overtime = _MIN_OVERTIME
        """Without a timeout, the rivals of a leader that has reached a limit get at least so many seconds."""
        self.solver_delay = _SOLVER_DELAY
        """If the plans are known to be long, a rival that stores no states waits for so many seconds."""
        self.is_answer: Callable[[Item], bool] = lambda _: True
        """Whether an item decides the race. Of the items before that, only the leader's are passed on."""
        self._leader = _Attempt(entrants[0], 0, self._supervisor)
        self._attempts, self._engines_run = [self._leader], dict[EngineName, None]()
        self._winning_attempt: _Attempt | None = None
        self._error: TileplanError | None = None
        """The error that has ended the race, or else the limit at which the leader has stopped."""
        self._is_over = Event()
        self._rival_threads: dict[Thread, Entrant] = {}
        self._lock, self._start_lock = self._supervisor.lock, Lock()

    def run(self, report: ProgressCallback | None = None, stats: StatisticsCallback | None = None) -> Item:
        """Return the winner's only item. Otherwise this is like `stream`."""
        items: list[Item] = []
        try:
            items.extend(self.stream(report, stats))
        except LimitError:
            if not items:  # a limit that is reached after the answer does not undo it
                raise
        (item,) = items
        return item

    def stream(
        self, report: ProgressCallback | None = None, stats: StatisticsCallback | None = None
    ) -> Generator[Item, None, None]:
        """Yield the winner's items. Raise a LimitError if no entrant has an answer within the limits.

        To end the race early, close the generator or raise an exception from `report`.
        """
        reported_statistics = None

        def send_reports() -> None:
            nonlocal reported_statistics
            attempt = self._winning_attempt or self._find_attempt(self.winner) or self._leader
            current = attempt.statistics, tuple(self._engines_run), self.winner
            if stats and attempt.statistics and current != reported_statistics:
                reported_statistics, statistics = current, RaceStatistics(attempt.statistics)
                _, statistics.engines, statistics.winner = current
                stats(statistics)
            if report:
                report(self._make_progress())

        try:
            yield from self._follow_leader(send_reports)
            self._wait_for_rivals(send_reports)
            if (winning := self._winning_attempt) is None:
                send_reports()
                raise self._error or InternalError("internal error: no engine has given an answer")
            yield from winning.answers
            for kind, content in winning.messages:
                if kind == "item":
                    yield content
                else:
                    self._take_in(winning, kind, content)
                    send_reports()
            send_reports()
        except LimitError as error:
            raise self._add_progress(error) from None
        finally:
            self._end()
            self._join_rivals()
            for attempt in self._attempts:
                attempt.messages.close()
            self._supervisor.close()

    def _follow_leader(self, send_reports: Callable[[], None]) -> Generator[Item, None, None]:
        """Read the leader's messages until the race is over or the leader has stopped."""
        leader = self._leader
        while not self._is_over.is_set():
            try:
                kind, content = next(leader.messages, _DONE)
            except LimitError as error:
                self._go_on_without_leader(error)
                return
            except TileplanError as error:
                self._end(error=error)
                return
            if kind == "done" or (kind == "item" and self.is_answer(content)):
                self._end(leader, [content] if kind == "item" else [])
            elif kind == "item":
                yield content
            else:
                self._take_in(leader, kind, content)
                is_past_head_start = kind == "heartbeat" and content[0] > self._head_start  # processor time
                if is_past_head_start or (isinstance(content, EngineReport) and content.is_large):
                    self._start_rivals()
                send_reports()

    def _go_on_without_leader(self, error: LimitError) -> None:
        """Leave the race to the rivals, unless the limit that has stopped the leader holds for all."""
        self._leader.job.has_left_race.set()
        is_out_of_time = self._supervisor.seconds > self._supervisor.limits.timeout
        # Only limits on time and memory set `reason`. Any other, as on a move's cost, stops every engine.
        if len(self._entrants) == 1 or is_out_of_time or not error.reason:
            self._end(error=error)
        elif not self._is_over.is_set():
            self._error = error
            worker.show_notice(
                f"{self._leader.engine} stopped, since {get_reason(error)}; other engines go on"
            )
            self._start_rivals()
            if evicted_by := self._leader.job.evicted_by:
                self._start_thread(0, evicted_by)

    def _wait_for_rivals(self, send_reports: Callable[[], None]) -> None:
        """Wait until the race is over or no rival is left, and then until the losers' workers are gone."""
        supervisor = self._supervisor
        timeout = supervisor.limits.timeout
        end_of_overtime = supervisor.seconds + max(supervisor.seconds, self.min_overtime)
        is_overdue = False
        while running := [entrant for thread, entrant in self._rival_threads.items() if thread.is_alive()]:
            # A leader that runs again has only made room for another engine, and has reached no limit.
            may_go_on = any(entrant.stores_states or entrant is self._entrants[0] for entrant in running)
            deadline = timeout if may_go_on or timeout < math.inf else end_of_overtime
            is_overdue = supervisor.seconds >= deadline
            if is_overdue or self._is_over.wait(_REPORT_SECONDS):
                break
            send_reports()
        if (is_overdue or supervisor.seconds >= timeout) and isinstance(limit := self._error, LimitError):
            seconds = min(supervisor.seconds, timeout)
            reason = f"{get_reason(limit)} for {self._leader.engine}, and time ran out after {seconds:.3g} s"
            advice = f"{limit.advice} or a longer --timeout" if limit.advice else TIME_ADVICE
            self._end(error=make_limit_error(reason, "", advice))
        self._end()
        self._join_rivals()
        if self._winning_attempt is not self._leader:
            self._leader.messages.close()

    def _start_rivals(self) -> None:
        if self._rival_threads or self._is_over.is_set():
            return
        for rank in range(1, len(self._entrants)):
            self._start_thread(rank)

    def _start_thread(self, rank: int, evicted_by: SupervisedJob | None = None) -> None:
        thread = Thread(target=self._enter_rival, args=(rank, evicted_by), daemon=True)
        with suppress(RuntimeError):  # the system may have no threads left, but the leader needs none
            thread.start()
            self._rival_threads[thread] = self._entrants[rank]

    def _join_rivals(self) -> None:
        for thread in self._rival_threads:
            thread.join()

    def _enter_rival(self, rank: int, evicted_by: SupervisedJob | None) -> None:
        """Run an entrant in this thread. If it is evicted, run it again once the evicting job has left."""
        entrant = self._entrants[rank]
        if not entrant.stores_states and self.bounds.at_least > _LONG_PLAN:
            self._is_over.wait(self.solver_delay)
        while True:
            if evicted_by is not None:
                evicted_by.has_left_race.wait()
            attempt = _Attempt(entrant, rank, self._supervisor)
            with self._lock:
                # A rival is redundant if the leader has handed its task over to the same engine.
                if self._is_over.is_set() or (rank > 0 and entrant.engine == self._leader.engine):
                    return
                self._attempts.append(attempt)
            try:
                self._follow_rival(attempt)
            except (LimitError, UsageError):
                pass  # the rival cannot run these rules, or not within the limits, but another entrant may
            except Exception as error:
                if not attempt.job.kill_error:
                    self._end(error=to_tileplan_error(error))  # after a fault, its bounds cannot be trusted
            attempt.job.has_left_race.set()
            if (evicted_by := attempt.job.evicted_by) is None:
                return

    def _follow_rival(self, attempt: _Attempt) -> None:
        """Read a rival's messages until it has an answer. If it wins, the caller's thread reads the rest."""
        # A worker cannot be paused while it starts, so only one rival at a time may start.
        with self._start_lock:
            if attempt.job.kill_error:
                return
            kind, content = next(attempt.messages, _DONE)
        while kind != "done" and not (kind == "item" and self.is_answer(content)):
            if kind != "item":
                self._take_in(attempt, kind, content)
            kind, content = next(attempt.messages, _DONE)
        with self._lock:
            if not attempt.job.kill_error:  # a killed worker could not finish its answer, but the others can
                self._end(attempt, [content] if kind == "item" else [])
        if self._winning_attempt is not attempt:
            attempt.messages.close()

    def _take_in(self, attempt: _Attempt, kind: str, content: object) -> None:
        """Handle a heartbeat or a report from a worker, and tell that worker any bounds that it lacks."""
        if isinstance(content, Notice) and attempt is self._leader:
            worker.show_notice(content.text)
        with self._lock:
            if self._is_over.is_set() and attempt is not self._winning_attempt:
                return
            if isinstance(content, dict):
                attempt.statistics = content
            elif isinstance(content, EngineReport):
                self._take_in_report(attempt, content)
            if self._is_over.is_set():
                return
            bounds, process = self.bounds, attempt.job.process
            accepts_unproven = self._supervisor.seconds >= self.accept_unproven_after
            if accepts_unproven and bounds.best_plan and not bounds.have_met:
                self.winner = self.best_plan_finder
                self._end(error=make_limit_error("the search was stopped", ""))
        # This is outside the lock, since a paused worker reads nothing until the supervisor resumes it.
        if self._rival_threads and bounds != attempt.sent_bounds and process is not None:
            attempt.sent_bounds = bounds
            worker.send_to_worker(process, bounds)

    def _take_in_report(self, attempt: _Attempt, report: EngineReport) -> None:
        self._engines_run[report.engine], attempt.plans = None, report.plans
        if report.engine != attempt.engine:  # after a handover, a rival of the same kind is redundant
            if (rival := self._find_attempt(report.engine)) is not None:
                rival.job.kill(_CANCELLED)
            attempt.engine = report.engine
            self.winner = report.engine if attempt is self._winning_attempt else self.winner
        if report.at_least > self.bounds.at_least:
            self._supervisor.front_runner = attempt.job
        self.bounds = self.bounds.tighten(report.at_least, report.new_plan)
        if report.new_plan is not None and report.new_plan is self.bounds.best_plan:
            self.best_plan_finder = report.engine
        at_least, best_plan = self.bounds
        if best_plan is not None and best_plan.cost < at_least:
            self._end(error=InternalError(f"internal error: the engines disagree: {self._make_progress()}"))

    def _find_attempt(self, engine: EngineName | None) -> _Attempt | None:
        """Return the latest attempt by an engine, if it has made any."""
        return next((attempt for attempt in reversed(self._attempts) if attempt.engine == engine), None)

    def _end(
        self,
        winning: _Attempt | None = None,
        answers: Sequence[Item] = (),
        error: TileplanError | None = None,
    ) -> None:
        """End the race with a winner, an error or neither, and kill the losers. Later calls do nothing."""
        with self._lock:
            if self._is_over.is_set():
                return
            self._winning_attempt, self._error = winning, error or self._error
            if winning is not None:
                self.winner, winning.answers = winning.engine, list(answers)
                self._engines_run[winning.engine] = None
            for attempt in self._attempts:
                if attempt is not winning:
                    attempt.job.kill(_CANCELLED)
                attempt.job.has_left_race.set()
            self._is_over.set()

    def _make_progress(self) -> Progress:
        at_least, best_plan = self.bounds
        plans = (self._winning_attempt or self._leader).plans
        return Progress(at_least, best_plan and best_plan.cost, plans, self._supervisor.seconds)

    def _add_progress(self, error: LimitError) -> LimitError:
        """Return the error for a limit with the progress of the whole race, in place of one engine's."""
        return make_limit_error(error.reason, self._make_progress(), error.advice) if error.reason else error
