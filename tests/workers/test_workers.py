"""A worker is kept for later calls, watched from outside, and replaced when it is spent."""

import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

import psutil
import pytest
from helpers import CORRIDOR, ENDLESS, ENGINES, LEVEL1, eventually, has_ended

import tileplan
from tileplan.errors import add_fields
from tileplan.model.options import Limits
from tileplan.workers import pool, process

MB = 1 << 20
ROOMY = Limits(60, 2048 * MB)
HOARD = []


def own_pid(report):
    return os.getpid()


def hoard(megabytes, report):
    HOARD.append(b"x" * (megabytes * MB))
    return os.getpid()


def hoard_and_refuse(report):
    hoard(40, report)
    raise tileplan.UsageError("refused")


def grow_after_one_item(report):
    yield os.getpid()
    for _ in range(500):
        hoard(1, report)
        time.sleep(0.002)
    time.sleep(600)


def hang_after_one_item(report):
    yield os.getpid()
    time.sleep(600)


def hold_the_interpreter(report):
    return 9**9**9  # no thread of the worker runs until this is done


def fail(error, report):
    raise error


def end_by(number, report):
    os.kill(os.getpid(), number)


def chatter(report):
    print("noise", flush=True)
    os.write(2, b"noise")
    return "signal"


@pytest.fixture(autouse=True)
def without_fork(monkeypatch):
    monkeypatch.delattr(os, "fork")


@pytest.fixture
def cold():
    pool.stop_idle_workers()


def test_calls_and_batches_share_one_worker():
    level, worker = tileplan.loads(CORRIDOR), pool.run_job(own_pid, ROOMY)
    assert [solution.cost for solution in tileplan.solve_many([level] * 3, engine="search")] == [3] * 3
    assert tileplan.count(level) == len(list(tileplan.plans(level, engine="search"))) == 3
    assert pool.run_job(own_pid, ROOMY) == worker != os.getpid()


def test_threads_get_their_own_answers():
    level = tileplan.loads("Corridor\n5\nH  D")
    with ThreadPoolExecutor(4) as threads:
        counts = list(threads.map(lambda budget: tileplan.count(level, budget=budget), range(60)))
    assert counts == [budget // 2 for budget in range(60)]


def test_calls_nest():
    level = tileplan.loads(CORRIDOR)
    rests = [tileplan.solve(level, after=plan.actions[:2]).cost for plan in tileplan.plans(level)]
    assert sorted(rests) == [1, 1, 3]


# The symbolic engine refuses this level as too large. Its limits are tested in test_symbolic.py.
@pytest.mark.parametrize("engine", [engine for engine in ENGINES if engine != "symbolic"])
def test_time_runs_out(engine):
    with pytest.raises(tileplan.LimitError, match=r"time ran out.*no plan of cost \d+ or less"):
        tileplan.solve(tileplan.loads(ENDLESS), engine=engine, timeout=1)


@pytest.mark.parametrize("engine", [engine for engine in ENGINES if engine != "symbolic"])
def test_memory_runs_out(engine):
    with pytest.raises(tileplan.LimitError, match="memory ran out"):
        tileplan.solve(tileplan.loads(ENDLESS), engine=engine, max_memory=20 * MB, timeout=100)


def test_a_job_need_not_cooperate():
    with pytest.raises(tileplan.LimitError, match="time ran out"):
        pool.run_job(hold_the_interpreter, ROOMY._replace(timeout=0.2))


@pytest.mark.parametrize(
    ("job", "limits", "cause"),
    [(grow_after_one_item, Limits(600, 30 * MB), "memory"), (hang_after_one_item, Limits(0.2, MB), "time")],
)
def test_limits_hold_while_the_caller_is_elsewhere(job, limits, cause):
    items = pool.stream_job(job, limits)
    worker = next(items)
    assert eventually(lambda: has_ended(worker))
    with pytest.raises(tileplan.LimitError, match=f"{cause} ran out"):
        next(items)


def test_closing_a_generator_ends_the_work():
    with closing(pool.stream_job(hang_after_one_item, ROOMY)) as items:
        worker = next(items)
    assert not psutil.pid_exists(worker)


def test_a_silent_job_reports_and_a_report_can_end_it():
    with pytest.raises(ZeroDivisionError):
        list(pool.stream_job(hang_after_one_item, ROOMY, lambda progress: 1 / 0))


def test_a_grown_worker_is_not_kept(cold):
    assert not psutil.pid_exists(pool.run_job(partial(hoard, 40), ROOMY))


def test_a_low_ceiling_gets_a_worker_with_nothing_left_behind(cold):
    worker = pool.run_job(partial(hoard, 20), ROOMY)
    assert pool.run_job(own_pid, ROOMY) == worker
    assert pool.run_job(own_pid, Limits(60, 40 * MB)) != worker


def test_a_low_ceiling_still_gets_warm_calls(cold):
    assert tileplan.solve(tileplan.loads(CORRIDOR), engine="asp")
    assert pool.run_job(own_pid, ROOMY) == pool.run_job(own_pid, Limits(60, 20 * MB))


@pytest.mark.parametrize("is_noticed", [True, False])
def test_a_worker_that_ended_while_idle_is_replaced(is_noticed, monkeypatch):
    worker = pool.run_job(own_pid, ROOMY)
    os.kill(worker, signal.SIGKILL)
    assert eventually(lambda: has_ended(worker))
    if not is_noticed:
        monkeypatch.setattr(pool._idle[-1].process, "poll", lambda: None)
    assert pool.run_job(own_pid, ROOMY) != worker


def test_an_idle_worker_sits_out_ctrl_c():
    worker = pool.run_job(own_pid, ROOMY)
    os.kill(worker, signal.SIGINT)
    assert pool.run_job(own_pid, ROOMY) == worker


@pytest.mark.parametrize(
    ("job", "kind", "text"),
    [
        (partial(fail, tileplan.PlanError("ours")), tileplan.PlanError, "ours"),
        (partial(fail, KeyError(7)), tileplan.InternalError, r"KeyError\(7\)"),
        (partial(fail, MemoryError()), tileplan.LimitError, "memory ran out"),
        (partial(end_by, signal.SIGKILL), tileplan.LimitError, "the system ended the run"),
        (partial(end_by, signal.SIGTERM), tileplan.InternalError, "code -15"),
    ],
)
def test_failures(job, kind, text):
    with pytest.raises(kind, match=text):
        pool.run_job(job, ROOMY)
    assert tileplan.count(tileplan.load(LEVEL1)) == 8


@pytest.mark.parametrize("kind", [tileplan.LevelError, tileplan.PlanError, tileplan.UsageError])
def test_a_worker_outlives_a_refusal_which_keeps_its_fields(kind, cold):
    worker = pool.run_job(own_pid, ROOMY)
    with pytest.raises(kind) as raised:
        pool.run_job(partial(fail, add_fields(kind("line 3: no hero"), "no hero", 3)), ROOMY)
    assert (raised.value.args, raised.value.reason, raised.value.line) == (("line 3: no hero",), "no hero", 3)
    assert pool.run_job(own_pid, ROOMY) == worker


@pytest.mark.parametrize("error", [KeyError(7), MemoryError(), tileplan.LimitError("too many states")])
def test_any_other_error_ends_the_worker(error, cold):
    worker = pool.run_job(own_pid, ROOMY)
    with pytest.raises(tileplan.TileplanError):
        pool.run_job(partial(fail, error), ROOMY)
    assert not psutil.pid_exists(worker)


def test_a_worker_that_has_grown_before_a_refusal_is_not_kept(cold):
    worker = pool.run_job(own_pid, ROOMY)
    with pytest.raises(tileplan.UsageError):
        pool.run_job(hoard_and_refuse, ROOMY)
    assert not psutil.pid_exists(worker)


def test_out_of_threads_is_a_limit(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with pytest.raises(tileplan.LimitError, match="cannot set up a worker: can't start new thread"):
        pool.run_job(own_pid, ROOMY)


def test_stray_output_spoils_nothing(cold, write, monkeypatch):
    noisy = write("print('hello', end='', flush=True)", "site/sitecustomize.py")
    monkeypatch.setenv("PYTHONPATH", str(noisy.parent))
    assert pool.run_job(chatter, ROOMY) == "signal"


def test_a_worker_that_cannot_start_says_why(cold, write, monkeypatch):
    broken = write("raise SystemExit('out of order')", "site/sitecustomize.py")
    monkeypatch.setenv("PYTHONPATH", str(broken.parent))
    with pytest.raises(tileplan.InternalError, match=r"did not start.*out of order"):
        pool.run_job(own_pid, ROOMY)


@pytest.mark.parametrize("executable", ["/usr/bin/uwsgi", "", None])
def test_a_host_that_embeds_python(cold, monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    assert pool.run_job(own_pid, ROOMY) != os.getpid()


def test_memory_is_measured_alike_on_other_platforms(monkeypatch):
    worker = pool.run_job(own_pid, ROOMY)
    here = process.measure_memory(worker)
    monkeypatch.setattr(sys, "platform", "darwin")
    assert process.measure_memory(worker) == pytest.approx(here, rel=0.1)
