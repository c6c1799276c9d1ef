"""A race takes the first answer, shares bounds, and holds all its workers to one set of limits.

The entrants are stand-ins for engines. Each writes its process id into a folder, and then follows a script.
"""

import math
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event

import psutil
import pytest
from helpers import ENDLESS, TILEPLAN, eventually, has_ended

import tileplan
from tileplan.model.options import Limits
from tileplan.model.progress import Bounds, EngineReport
from tileplan.workers import pool, supervisor
from tileplan.workers import race as race_module
from tileplan.workers.process import get_shared_bounds
from tileplan.workers.race import Entrant, Race

MB = 1 << 20
ROOMY = Limits(60, 2048 * MB)
PLAN = tileplan.Plan(7, tuple("rrrrrrr"))
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="workers take turns only on Linux")


def list_pids(folder, engine="*"):
    return [int(path.suffix[1:]) for path in folder.glob(f"{engine}.*")]


class StandIn:
    """The steps that a script can take inside its worker."""

    def __init__(self, folder, engine, report):
        self.folder, self.engine, self.report, self.hoard = folder, engine, report, []

    def tell(self, at_least=0, plan=None):
        """Report bounds, and that the task is large."""
        report = EngineReport(at_least)
        report.engine, report.new_plan, report.is_large = self.engine, plan, True
        self.report(report)

    def grow(self, megabytes):
        self.hoard.append(b"x" * (megabytes * MB))

    def grow_in_first_attempt(self, megabytes):
        if len(list_pids(self.folder, self.engine)) == 1:
            self.grow(megabytes)
            self.spin()

    def wait_for_start(self, engine):
        assert eventually(lambda: list_pids(self.folder, engine))

    def wait_for_end(self, engine):
        self.wait_for_start(engine)
        assert eventually(lambda: all(map(has_ended, list_pids(self.folder, engine))))

    def wait_for_bounds(self, bounds):
        assert eventually(lambda: get_shared_bounds() == bounds)

    def sleep(self, seconds):
        time.sleep(seconds)

    def fail(self, error):
        raise error

    def spin(self):
        while True:
            pass


def follow_script(folder, engine, script, report):
    """Take the steps of a script, each a method's name or a tuple of one and its arguments. Then answer."""
    (folder / f"{engine}.{os.getpid()}").touch()
    stand_in = StandIn(folder, engine, report)
    for name, *arguments in ((step,) if isinstance(step, str) else step for step in script):
        getattr(stand_in, name)(*arguments)
    yield engine


def make_race(folder, limits=ROOMY, head_start=math.inf, **scripts):
    """Return a race with a script for each engine. The first is the leader."""
    entrants = [
        Entrant(name, partial(follow_script, folder, name, script), stores_states=name not in ("asp", "sat"))
        for name, script in scripts.items()
    ]
    return Race(entrants, limits, head_start)


def is_paused(pid):
    return psutil.Process(pid).status() == psutil.STATUS_STOPPED


def test_rivals_do_not_start_on_an_easy_task(tmp_path):
    assert make_race(tmp_path, asp=[("sleep", 0.2)], circuit=[]).run() == "asp"
    assert list_pids(tmp_path, "circuit") == []


@pytest.mark.parametrize(("leader", "head_start"), [(["tell", "spin"], math.inf), (["spin"], 0.05)])
def test_a_rival_can_win_and_no_loser_outlives_the_answer(tmp_path, leader, head_start):
    race = make_race(
        tmp_path, ROOMY, head_start, asp=leader, sat=["spin"], circuit=[("wait_for_start", "sat")]
    )
    assert race.run() == race.winner == "circuit"
    losers = list_pids(tmp_path, "asp") + list_pids(tmp_path, "sat")
    assert [psutil.pid_exists(pid) for pid in losers] == [False, False]


@pytest.mark.parametrize(("at_least", "winner"), [(5, "asp"), (50, "symbolic")])
def test_a_solver_joins_later_if_the_plans_are_long(tmp_path, at_least, winner):
    rival = ["spin"] if winner == "asp" else [("sleep", 1)]
    race = make_race(tmp_path, circuit=[("tell", at_least), "spin"], symbolic=rival, asp=[])
    race.solver_delay = 600
    assert race.run() == winner


def test_each_engine_hears_the_best_bounds_of_all(tmp_path):
    race = make_race(
        tmp_path,
        asp=[("tell", 2), ("wait_for_bounds", Bounds(7, PLAN))],
        circuit=[("tell", 7, tileplan.Plan(9, ())), "spin"],
        sat=[("tell", 3, PLAN), "spin"],
    )
    assert (race.run(), race.best_plan_finder) == ("asp", "sat")


def test_one_timeout_ends_all_and_the_error_has_the_bounds_of_all(tmp_path):
    race = make_race(
        tmp_path, Limits(3, 2048 * MB), asp=[("tell", 2), "spin"], sat=[("tell", 5, PLAN), "spin"]
    )
    with pytest.raises(tileplan.LimitError, match=r"time ran out.*cost 4 or less.*7.*a longer --timeout"):
        race.run()
    assert race.bounds == (5, PLAN)
    assert [psutil.pid_exists(pid) for pid in list_pids(tmp_path)] == [False, False]


def test_a_rival_makes_room_if_the_two_together_exceed_the_ceiling(tmp_path):
    leader = [("grow", 70), "tell", ("wait_for_end", "sat")]
    assert make_race(tmp_path, Limits(60, 120 * MB), asp=leader, sat=[("grow", 60), "spin"]).run() == "asp"


def test_rivals_go_on_when_the_leader_runs_out_of_memory(tmp_path):
    race = make_race(tmp_path, Limits(60, 80 * MB), circuit=[("grow", 100), "spin"], asp=[])
    assert race.run() == "asp"


def test_a_rival_that_has_made_room_starts_again_once_the_leader_is_out(tmp_path):
    leader = [("grow", 70), "tell", ("wait_for_end", "sat"), ("grow", 70), "spin"]
    race = make_race(tmp_path, Limits(60, 120 * MB), circuit=leader, sat=[("grow_in_first_attempt", 60)])
    assert (race.run(), len(list_pids(tmp_path, "sat"))) == ("sat", 2)


def test_the_leader_makes_room_for_a_front_runner_that_stores_states(tmp_path):
    leader = [("grow", 70), ("tell", 2), "spin"]
    rival = [("tell", 5), ("wait_for_bounds", Bounds(5)), ("grow", 60), ("wait_for_end", "circuit")]
    assert make_race(tmp_path, Limits(60, 120 * MB), circuit=leader, symbolic=rival).run() == "symbolic"


def test_the_leader_makes_no_room_for_a_solver_that_is_ahead(tmp_path):
    leader = [("grow", 70), ("tell", 2), ("wait_for_end", "asp")]
    rival = [("tell", 5), ("wait_for_bounds", Bounds(5)), ("grow", 60), "spin"]
    assert make_race(tmp_path, Limits(60, 120 * MB), circuit=leader, asp=rival).run() == "circuit"
    assert len(list_pids(tmp_path, "circuit")) == 1


def test_a_leader_that_has_made_room_starts_again_once_the_front_runner_is_out(tmp_path):
    leader = [("tell", 2), ("wait_for_bounds", Bounds(5)), ("grow_in_first_attempt", 70)]
    rival = [("grow", 60), ("tell", 5), ("wait_for_end", "circuit"), ("grow", 70), "spin"]
    race = make_race(tmp_path, Limits(60, 120 * MB), circuit=leader, symbolic=rival)
    assert (race.run(), len(list_pids(tmp_path, "circuit"))) == ("circuit", 2)


def test_a_rival_that_stores_states_makes_no_room_for_a_solver(tmp_path):
    solver = [("grow", 60), "spin"]
    rival = [("wait_for_start", "asp"), ("grow", 70), ("wait_for_end", "asp")]
    leader = [("grow", 140), "spin"]
    race = make_race(tmp_path, Limits(60, 120 * MB), circuit=leader, asp=solver, symbolic=rival)
    assert race.run() == "symbolic"


def test_a_solver_that_leads_and_has_made_room_gets_all_the_time_it_needs(tmp_path, monkeypatch):
    monkeypatch.setattr(race_module, "_MIN_OVERTIME", 0)
    leader = [("tell", 2), ("wait_for_bounds", Bounds(5)), ("grow_in_first_attempt", 70), ("sleep", 2)]
    rival = [("grow", 60), ("tell", 5), ("wait_for_end", "asp"), ("grow", 70), "spin"]
    assert make_race(tmp_path, Limits(math.inf, 120 * MB), asp=leader, symbolic=rival).run() == "asp"


def test_a_rival_that_is_killed_just_after_its_first_item_does_not_win(tmp_path):
    race = make_race(tmp_path, asp=["tell", ("wait_for_end", "sat")], sat=[])

    def kill_the_rival_meanwhile(item):
        if item == "sat":
            race._find_attempt("sat").job.kill(tileplan.LimitError("evicted"))
        return True

    race.is_answer = kill_the_rival_meanwhile
    assert list(race.stream()) == ["asp"]


def answer_and_hang(report):
    yield "answer"
    time.sleep(600)


def test_a_limit_after_the_answer_does_not_lose_it():
    assert Race([Entrant("asp", answer_and_hang)], Limits(1, 2048 * MB)).run() == "answer"


def test_the_limit_is_reported_if_all_run_out_of_memory(tmp_path):
    script = [("grow", 100), "spin"]
    with pytest.raises(tileplan.LimitError, match=r"memory ran out.*a higher --max-memory"):
        make_race(tmp_path, Limits(60, 80 * MB), circuit=script, asp=script).run()


def test_without_a_timeout_rivals_do_not_go_on_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(race_module, "_MIN_OVERTIME", 0.2)
    race = make_race(tmp_path, Limits(math.inf, 80 * MB), circuit=[("grow", 100), "spin"], asp=["spin"])
    with pytest.raises(tileplan.LimitError, match=r"memory ran out.* for circuit, and time ran out"):
        race.run()


def test_without_a_timeout_a_rival_that_stores_states_may_finish(tmp_path, monkeypatch):
    monkeypatch.setattr(race_module, "_MIN_OVERTIME", 0.2)
    leader, rival = [("grow", 100), "spin"], [("sleep", 2)]
    race = make_race(tmp_path, Limits(math.inf, 80 * MB), circuit=leader, asp=["spin"], symbolic=rival)
    assert race.run() == "symbolic"


@pytest.mark.parametrize(
    "error", [tileplan.UsageError("refused"), tileplan.LimitError("full"), MemoryError()]
)
def test_a_rival_that_cannot_do_the_task_only_drops_out(tmp_path, error):
    race = make_race(tmp_path, asp=["tell", ("wait_for_start", "sat"), ("sleep", 0.2)], sat=[("fail", error)])
    assert race.run() == "asp"


def test_a_fault_in_a_rival_ends_the_race(tmp_path):
    with pytest.raises(tileplan.InternalError, match=r"KeyError\(7\)"):
        make_race(tmp_path, asp=["tell", "spin"], sat=[("fail", KeyError(7))]).run()


def test_the_leaders_refusal_of_the_input_ends_the_race(tmp_path):
    leader = ["tell", ("wait_for_start", "sat"), ("fail", tileplan.UsageError("refused"))]
    with pytest.raises(tileplan.UsageError, match="refused"):
        make_race(tmp_path, asp=leader, sat=["spin"]).run()
    assert not psutil.pid_exists(*list_pids(tmp_path, "sat"))


def test_bounds_that_contradict_each_other_are_an_internal_error(tmp_path):
    with pytest.raises(tileplan.InternalError, match="the engines disagree"):
        make_race(tmp_path, asp=[("tell", 8), "spin"], sat=[("tell", 0, PLAN), "spin"]).run()


@needs_linux
@pytest.mark.parametrize("races", [1, 2])
def test_engines_take_turns_if_each_race_has_just_one_core(tmp_path, monkeypatch, races):
    monkeypatch.setattr(supervisor, "count_cores", lambda: races)
    folders, seen_alone, is_enough = [tmp_path / str(number) for number in range(races)], set(), Event()

    def stop_when_told(_):
        if is_enough.is_set():
            raise InterruptedError

    def has_each_run_while_its_rivals_were_paused():
        for pids in map(list_pids, folders):
            running = [pid for pid in pids if not is_paused(pid)]
            if (len(pids), len(running)) == (3, 1):
                seen_alone.update(running)
        return len(seen_alone) == 3 * races

    with ThreadPoolExecutor(races) as threads:
        for folder in folders:
            folder.mkdir()
            race = make_race(folder, asp=["tell", "spin"], circuit=["spin"], sat=["spin"])
            threads.submit(race.run, stop_when_told)
        try:
            assert eventually(has_each_run_while_its_rivals_were_paused)
        finally:
            is_enough.set()
    assert not any(map(psutil.pid_exists, seen_alone))


def test_a_worker_that_has_won_forgets_the_bounds(tmp_path):
    pool.stop_idle_workers()
    make_race(tmp_path, asp=[("tell", 7, PLAN), ("wait_for_bounds", Bounds(7, PLAN))], sat=["spin"]).run()
    assert pool.run_function(os.getpid, ROOMY) in list_pids(tmp_path, "asp")
    assert pool.run_function(get_shared_bounds, ROOMY) is None


@needs_linux
@pytest.mark.parametrize("signal_name", ["SIGKILL", "SIGINT"])
def test_paused_workers_end_with_their_host(write, signal_name):
    one_core = partial(os.sched_setaffinity, 0, [min(os.sched_getaffinity(0))])
    command = [*TILEPLAN, "solve", write(ENDLESS), "--timeout", "60"]
    with subprocess.Popen(command, preexec_fn=one_core, stderr=subprocess.DEVNULL) as host:
        children = psutil.Process(host.pid).children
        assert eventually(lambda: len(children()) > 2 and any(is_paused(each.pid) for each in children()))
        workers = [each.pid for each in children()]
        host.send_signal(getattr(signal, signal_name))
    assert eventually(lambda: all(map(has_ended, workers)))
