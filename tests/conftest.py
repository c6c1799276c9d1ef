import gc
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=300)
settings.load_profile("seeded")
pytest.register_assert_rewrite("helpers", "bare_games")
# The tests start many processes. These should not each compile the source, nor start threads for numpy.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ["OPENBLAS_NUM_THREADS"] = "1"


def pytest_collection_finish():
    """Spare the garbage collector from walking through all modules and collected tests again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True, scope="session")
def no_network(tmp_path_factory):
    """No test may reach the real addresses, or the user's cache or drafts. This mirror is no address."""
    os.environ["TILEPLAN_DRAFTS"] = str(tmp_path_factory.mktemp("drafts"))
    os.environ |= {"TILEPLAN_MIRROR": "nowhere", "TILEPLAN_CACHE": str(tmp_path_factory.mktemp("cache"))}


@pytest.fixture
def shared():
    """The folder with real levels and their right answers, which is not part of the project."""
    if not (folder := os.environ.get("TILEPLAN_SHARED")):
        pytest.skip("TILEPLAN_SHARED is not set")
    return Path(folder)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or pytest.skip("chromium is not installed")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture
def write(tmp_path):
    def write(content, name="level.txt"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def time_out_once_a_plan_is_found(monkeypatch):
    """Make a race's time run out as soon as it has a plan, however fast or slow the machine is."""
    from tileplan.workers.race import Race

    take_in_report = Race._take_in_report

    def take_in_and_cut_the_time(race, attempt, report):
        take_in_report(race, attempt, report)
        if race.bounds.best_plan is not None:
            race._supervisor.limits = race._supervisor.limits._replace(timeout=0.001)

    monkeypatch.setattr(Race, "_take_in_report", take_in_and_cut_the_time)
