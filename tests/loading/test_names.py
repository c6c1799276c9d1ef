"""Levels by name. The published ones come from a server that the test starts."""

import csv
import hashlib
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest
from helpers import CORRIDOR, EXAMPLES, LEVEL1, cli, records

import tileplan
from tileplan.games import catalogue
from tileplan.reading.fetching import Download


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        content = self.server.files.get(self.path)
        if self.server.faults:
            with suppress(OSError):  # the client hangs up
                self.misbehave(self.server.faults.pop(), content)
            return
        self.send_response(404 if content is None else 200)
        self.end_headers()
        self.wfile.write(content or b"")

    def misbehave(self, fault, content):
        self.send_response(503 if fault == "busy" else 200)
        if fault == "cut short":
            self.send_header("Content-Length", len(content))
        self.end_headers()
        self.wfile.write(content[:5])
        for _ in range(2000 if fault in ("slow", "endless") else 0):
            self.wfile.write(b"#" * (1 if fault == "slow" else 10_000))
            if fault == "slow" and self.server.has_ended.wait(0.03):
                return

    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.files, server.asked, server.faults, server.has_ended = {}, [], [], threading.Event()
        monkeypatch.setenv("TILEPLAN_MIRROR", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("TILEPLAN_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.chdir(tmp_path)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.has_ended.set()
        server.shutdown()


@pytest.fixture
def toy(mirror, monkeypatch):
    """A published set of two levels, in place of the real ones."""
    mirror.files = {"/toy/1.txt": CORRIDOR.encode(), "/toy/2.txt": b"Short\n1\nH D"}
    files = {
        path[5]: Download(f"https://toys.invalid{path}", hashlib.sha256(content).hexdigest(), "toy")
        for path, content in mirror.files.items()
    }
    collection = catalogue.LevelCollection("toy", "helltaker", "Toys by Nobody", ("1", "2"), files)
    monkeypatch.setitem(catalogue.list_collections(), "toy", collection)
    return mirror


def test_a_level_is_announced_and_fetched_once(toy, caplog, tmp_path):
    assert [tileplan.load(name).title for name in ("toy:1", "Toy:01")] == ["Corridor"] * 2
    assert toy.asked == ["/toy/1.txt"]
    [news] = caplog.messages
    assert "Toys by Nobody" in news and f"127.0.0.1:{toy.server_port}/toy/1.txt" in news
    assert [(each.level, each.cost) for each in tileplan.solve_many("toy")] == [("toy:1", 3), ("toy:2", 1)]
    assert sorted(path.name for path in (tmp_path / "cache" / "toy").iterdir()) == ["1.txt", "2.txt"]


def test_a_damaged_copy_is_fetched_again(toy, write):
    write("Changed\n1\nH D", "cache/toy/1.txt")
    assert tileplan.load("toy:1").title == "Corridor"


@pytest.mark.parametrize("fault", ["checksum", "missing", "no network", "no address", "cache"])
def test_when_it_fails_the_advice_works(toy, write, monkeypatch, tmp_path, fault):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        cause = {"checksum": "wrong checksum", "missing": "404", "cache": "cannot write"}.get(
            fault, "cannot fetch"
        )
        if fault == "checksum":
            toy.files["/toy/1.txt"] += b" "
        elif fault == "missing":
            toy.files.clear()
        elif fault == "cache":
            write("A file is in the way", "cache")
        else:
            monkeypatch.setenv(
                "TILEPLAN_MIRROR",
                f"http://127.0.0.1:{deaf.getsockname()[1]}" if fault == "no network" else "http://[",
            )
        place = tmp_path / "cache" / "toy" / "1.txt"
        with pytest.raises(
            tileplan.LevelError, match=f"{cause}.*download https://toys.invalid/toy/1.txt .* as {place}"
        ):
            tileplan.load("toy:1")
        assert not list(tmp_path.glob("cache/toy/*"))
        if fault == "cache":
            (tmp_path / "cache").unlink()
        write(CORRIDOR, place)
        assert tileplan.load("toy:1").title == "Corridor"


def test_one_missing_file_does_not_stop_the_rest(toy):
    del toy.files["/toy/1.txt"]
    assert [each.status for each in tileplan.solve_many("toy")] == ["error", "solved"]


@pytest.mark.parametrize("fault", ["cut short", "cut short without a length", "busy"])
def test_a_download_that_fails_once_is_tried_again(toy, fault):
    toy.faults = [fault]
    assert [level.title for level in tileplan.load_all("toy")] == ["Corridor", "Short"]
    assert toy.asked == ["/toy/1.txt", "/toy/1.txt", "/toy/2.txt"]


def test_a_file_that_is_always_cut_short_does_not_stop_the_rest(toy):
    toy.faults = ["cut short"] * 3
    first, second = tileplan.load_all("toy")
    assert ("was cut short" in str(first.error), second.title) == (True, "Short")


@pytest.mark.parametrize(
    ("fault", "timeout", "error", "cause"),
    [
        ("slow", 0.3, tileplan.LimitError, "time ran out"),
        ("endless", None, tileplan.LevelError, "more than the limit"),
    ],
)
def test_a_download_obeys_the_limits(toy, tmp_path, fault, timeout, error, cause):
    toy.faults = [fault]
    with pytest.raises(error, match=cause):
        tileplan.load("toy:1", timeout=timeout)
    assert not list(tmp_path.glob("cache/toy/*"))


def test_what_exists_wins(toy, write):
    write("Mine\n1\nH D", "toy/a.txt")
    assert [level.title for level in tileplan.load_all("toy")] == ["Mine"]
    assert tileplan.load("toy:2").title == "Short"
    write("Mine too\n1\nH D", "toy:2")
    write("A file\n1\nH D", "microban")
    assert [tileplan.load(name).title for name in ("toy:2", "microban:1")] == ["Mine too", "A file"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("helltaker", "9 levels, and one is needed; pick it, from helltaker:1 to helltaker:9"),
        ("microban", "155 levels"),
        ("microban:156", "it has 1 to 155"),
        ("squares:", "it has 0 to 35"),
        ("lara:1", "it has entrance_1, entrance_2"),
        ("heltaker:1", "no such file, and no such collection .helltaker, "),
        ("level.txt:1", "no such file$"),
    ],
)
def test_a_wrong_name_fetches_nothing(mirror, name, cause):
    with pytest.raises(tileplan.LevelError, match=cause):
        tileplan.load(name)
    assert mirror.asked == []


def test_the_listing_fetches_nothing(mirror):
    listed = {record["name"]: record["levels"] for record in records(cli("levels", "--json"))}
    assert list(listed) == ["helltaker", "lunar", "squares", "lara", "microban", "example"]
    assert [record["level"] for record in records(cli("levels", "lara", "--json"))] == listed["lara"]
    assert mirror.asked == []


def test_the_command_says_what_to_do(mirror, tmp_path):
    done = cli("solve", "helltaker:6")
    assert (done.returncode, done.stdout, len(mirror.asked)) == (2, "", 1)
    news, advice = done.stderr.splitlines()
    assert "vanripper, from pgibertini/" in news
    assert "download https://" in advice and str(tmp_path / "cache" / "helltaker" / "level6.txt") in advice


def test_every_example_has_a_name_of_its_own():
    assert len(catalogue.list_collections()["example"].keys) == len(EXAMPLES)
    assert tileplan.emit(tileplan.load("example:level1")) == tileplan.emit(tileplan.load(LEVEL1))


def test_the_published_levels(shared, mirror):
    with (shared / "published.csv").open() as table:
        rows = list(csv.DictReader(table))
    known = {
        f"{name}:{key}".rstrip(":"): file[:2]
        for name, collection in catalogue.list_collections().items()
        for key, file in collection.files.items()
        if isinstance(file, Download)
    }
    assert known == {row["name"]: (row["url"], row["sha256"]) for row in rows}
    copies = {row["name"]: shared / row["same_bytes_as"] for row in rows if row["same_bytes_as"]}
    mirror.files = {urlsplit(known[name][0]).path: path.read_bytes() for name, path in copies.items()}
    assert all(tileplan.load(name) for name in copies if ":" in name)
    for name in ("lunar", "microban"):
        assert len(cli("levels", name).stdout.splitlines()) == len(catalogue.list_collections()[name].keys)
    assert [
        record["cost"] for record in records(cli("solve", "helltaker:1", "lunar:39", "microban:1", "--json"))
    ] == [23, 13, 33]
