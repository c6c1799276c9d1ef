"""The library is safe inside other programs. Each test runs one, as a script without a __main__ guard."""

import os
import signal
import subprocess
import sys
from textwrap import dedent

import pytest
from helpers import CORRIDOR, ENDLESS, PATIENCE, eventually, has_ended

PRELUDE = f"""
import multiprocessing, os, resource, signal, sys, threading, time
import psutil, tileplan
EASY, ENDLESS = tileplan.loads({CORRIDOR!r}), tileplan.loads({ENDLESS!r})
"""


@pytest.fixture
def host(write):
    def command(script):
        return [sys.executable, "-W", "error::ResourceWarning", write(PRELUDE + dedent(script), "host.py")]

    return command


@pytest.fixture
def run(host):
    def run(script):
        done = subprocess.run(host(script), capture_output=True, text=True, timeout=PATIENCE)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.split()

    return run


def test_the_host_is_neither_forked_nor_run_again(run):
    assert run("""
        os.register_at_fork(before=lambda: print("forked"))
        print("once", tileplan.solve(EASY).cost, threading.active_count())
    """) == ["once", "3", "1"]


def test_another_thread_grounds_in_clingo(run):
    assert run("""
        import clingo
        def ground():
            while not enough.is_set():
                control = clingo.Control()
                control.add(f"p(f(1..20000, g({time.time_ns() % 10**6}))).")
                control.ground()
        enough = threading.Event()
        threading.Thread(target=ground).start()
        print(*{tileplan.solve(EASY).cost for _ in range(40)})
        enough.set()
    """) == ["3"]


def test_the_host_forks_while_its_threads_solve(run):
    assert run("""
        import warnings
        warnings.simplefilter("ignore", DeprecationWarning)  # of forking with threads
        def solve():
            while not enough.is_set():
                costs.add(next(tileplan.plans(EASY)).cost)  # a new worker each time
                costs.add(tileplan.solve(EASY).cost)
        enough, costs = threading.Event(), set()
        threads = [threading.Thread(target=solve) for _ in range(2)]
        for thread in threads:
            thread.start()
        for _ in range(6):
            if not (child := os.fork()):
                os._exit(tileplan.solve(EASY).cost)
            costs.add(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        enough.set()
        for thread in threads:
            thread.join()
        print(*costs)
    """) == ["3"]


def test_a_fork_of_the_host_leaves_its_workers_alone(run):
    assert run("""
        import warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        plans = tileplan.plans(EASY, budget=25, engine="search")
        next(plans)
        tileplan.solve(EASY)
        workers = set(psutil.Process().children())
        if not (child := os.fork()):
            plans.close()
            sys.exit(tileplan.solve(EASY).cost)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        print(1 + len(list(plans)) == tileplan.count(EASY, budget=25))
        print(set(psutil.Process().children()) == workers)
    """) == ["3", "True", "True"]


def test_what_the_host_closes_is_closed(run, tmp_path):
    assert run(f"""
        import fcntl, socket
        reader, writer = os.pipe()
        os.set_inheritable(writer, True)
        server = socket.create_server(("127.0.0.1", 0))
        address, lock = server.getsockname(), open({str(tmp_path / "lock")!r}, "w")
        fcntl.flock(lock, fcntl.LOCK_EX)
        batch = tileplan.solve_many([EASY, EASY])
        next(batch)
        os.close(writer), server.close(), lock.close()
        socket.create_server(address).close()
        with open(lock.name) as again:
            fcntl.flock(again, fcntl.LOCK_EX | fcntl.LOCK_NB)
        print(os.read(reader, 1), next(batch).cost)
    """) == ["b''", "3"]


def test_the_hosts_signal_handlers_stay_its_own(run):
    assert run("""
        signal.signal(signal.SIGWINCH, lambda *_: print("handled", flush=True))
        batch = tileplan.solve_many([EASY, EASY])
        next(batch)
        (worker,) = psutil.Process().children()
        worker.send_signal(signal.SIGWINCH)
        print(next(batch).cost)
    """) == ["3"]


def test_sigchld_is_ignored(run):
    assert run("""
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        for solution in tileplan.solve_many([EASY, ENDLESS, EASY], max_memory=10 << 20):
            print(solution.status)
    """) == ["solved", "limit", "solved"]


def test_the_hosts_freed_heap_does_not_raise_the_ceiling(run):
    (peak,) = run("""
        heap = [bytes(400) for _ in range(400_000)][::50]
        sizes = []
        def measure(_):
            sizes.extend(worker.memory_info().rss for worker in psutil.Process().children())
        try:
            tileplan.solve(ENDLESS, max_memory=20 << 20, progress=measure)
        except tileplan.LimitError:
            print(max(sizes) >> 20)
    """)
    assert int(peak) < 100


@pytest.mark.parametrize("spare", [0, 2, 5])
def test_out_of_descriptors_is_a_limit_and_passes(run, spare):
    assert run(f"""
        allowed = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (3 + {spare}, allowed[1]))
        print(*(solution.status for solution in tileplan.solve_many([EASY, EASY])))
        resource.setrlimit(resource.RLIMIT_NOFILE, allowed)
        print(tileplan.solve(EASY).status)
    """) == ["limit", "limit", "solved"]


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_daemon_workers(run, method):
    assert run(f"""
        if __name__ == "__main__":
            tileplan.solve(EASY)
            with multiprocessing.get_context({method!r}).Pool(1) as daemons:
                print(*(solution.cost for solution in daemons.map(tileplan.solve, [EASY, EASY])))
    """) == ["3", "3"]


def test_the_working_folder_has_no_say(run, write):
    folder = write("raise SystemExit", "elsewhere/pickle.py").parent
    assert run(f"""
        sys.path.insert(0, "")
        print(tileplan.solve(EASY, engine="search").cost)
        psutil.Process().children()[0].kill()
        os.chdir({str(folder)!r})
        print(tileplan.solve(EASY, engine="search").cost)
    """) == ["3", "3"]


def test_a_generator_left_open_does_not_delay_the_exit(run):
    assert run("plans = tileplan.plans(EASY, budget=500); print(next(plans).cost)") == ["3"]


def test_ctrl_c_ends_the_call_and_not_the_library(run):
    assert run("""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.setpgid(0, 0)
        try:
            tileplan.solve(ENDLESS, engine="sat", progress=lambda _: os.killpg(0, signal.SIGINT))
        except KeyboardInterrupt:
            print(len(psutil.Process().children()), tileplan.solve(EASY).cost)
    """) == ["0", "3"]


TELL = "print(*(child.pid for child in psutil.Process().children() if '-c' in child.cmdline()), flush=True)"
LINGER = "os.fork() or (time.sleep(600), os._exit(0))"


@pytest.mark.parametrize(
    "script",
    [
        f"tileplan.solve(EASY); {TELL}",
        f"tileplan.solve(ENDLESS, progress=lambda _: {TELL})",
        f"plans = tileplan.plans(EASY, budget=500, engine='search'); next(plans); {LINGER}; {TELL}",
    ],
    ids=["idle", "busy", "its pipes live on in a fork"],
)
def test_a_worker_ends_with_its_killed_host(host, script):
    script += "; time.sleep(600)"
    with subprocess.Popen(host(script), stdout=subprocess.PIPE, start_new_session=True) as process:
        try:
            worker = int(process.stdout.readline())
            process.kill()
            assert eventually(lambda: has_ended(worker))
        finally:
            os.killpg(process.pid, signal.SIGKILL)
