"""The server checks access and limits, and ends the work of a request that is cancelled."""

import json
import signal
import socket
from base64 import b64encode
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import parse_qs, urlsplit

import psutil
import pytest
from helpers import CORRIDOR, ENDLESS, LARA, PATIENCE, cli, eventually, has_ended, studio
from own_games import BRIDGE, LIGHTS

DOCUMENT = {"game": "helltaker", "text": CORRIDOR, "title": "Corridor", "budget": 5}
DRAWN = DOCUMENT | {"drawing": {"rows": [[["hero"], [], ["demoness"]]], "corner": [0, 0]}}
# Each of these colours has two brushes, whose icons depend on all colours. Drawing them takes minutes.
COLOURS = "".join(f"c{n}:{n % 64},{n // 64} >\n" for n in range(4096))
SLOW_STROKE = {
    "document": {"game": "squares", "text": COLOURS},
    "edit": "paint",
    "cells": [[0, 0]],
    "brush": [],
}


class Client:
    def __init__(self, server):
        self.server, address = server, urlsplit(server.address)
        self.port, [self.token] = address.port, parse_qs(address.query)["token"]

    def send(self, path, body=None, **headers):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        headers = {name: value for name, value in ({"X-Token": self.token} | headers).items() if value}
        connection.request("GET" if body is None else "POST", path, body, headers)
        return connection.getresponse()

    def post(self, route, **fields):
        with closing(self.send(f"/api/{route}", json.dumps(fields))) as response:
            return [json.loads(line) for line in response if line.strip()]

    def list_workers(self):
        return psutil.Process(self.server.pid).children()


@pytest.fixture(scope="module")
def client():
    with studio("--timeout", 10 * PATIENCE, "--max-memory", "4G") as server:
        yield Client(server)


def test_it_listens_on_loopback_only(client):
    sockets = psutil.Process(client.server.pid).net_connections()
    assert [each.laddr.ip for each in sockets if each.status == "LISTEN"] == ["127.0.0.1"]


def test_only_its_own_page_has_access(client):
    own = f"localhost:{client.port}"
    bad_headers = [
        {"X-Token": ""},
        {"X-Token": "x" * len(client.token)},
        {"X-Token": "é"},
        {"Host": f"example.invalid:{client.port}"},
        {"Host": f"{own}.example.invalid"},
        {"Origin": "http://example.invalid"},
        {"Origin": f"http://127.0.0.1:{client.port + 1}"},
        {"Origin": "null"},
    ]
    for path, body in (("/", None), ("/api/new", '{"game": "lunar"}')):
        assert client.send(path, body).status == 200
        assert client.send(path, body, Host=own, Origin=f"http://{own}").status == 200
        statuses = [client.send(path, body, **headers).status for headers in bad_headers]
        assert statuses == [403] * len(bad_headers)


def test_no_path_is_read_and_no_rules_are_run(client, write):
    path = str(write(CORRIDOR))
    assert "no such collection" in client.post("open", level=path)[-1]["error"]
    assert "no level of a known game" in client.post("open", game="lunar", name=path, text="x y")[-1]["error"]
    for route in ("new", "open", "edit", "assess", "play", "fill", "thumbnails", "mend"):
        level = DRAWN | {"game": str(LIGHTS)}
        pack = {"levels": [level]}
        reply = client.post(route, game=str(LIGHTS), text="*", document=level, levels=[level], pack=pack)
        assert "unknown game" in reply[-1]["error"]
    for path in ("/studio.css", "/static/studio.css", "/api/../app.py"):
        assert client.send(path).status == 404


@pytest.mark.parametrize(
    ("route", "fields", "cause"),
    [
        ("open", {"game": "lunar", "file": b64encode(b"." * (2**20 + 1)).decode()}, "limit of 1 MB"),
        ("open", {"game": "lunar", "file": "!"}, "base64"),
        ("open", {"game": "lunar", "text": "R" + "." * 40_000}, "over the limit of 40,000"),
        ("assess", {"document": DOCUMENT | {"budget": 10**6}}, "from 0 to 100,000"),
        ("assess", {"document": DOCUMENT | {"text": 7}}, "must be a string"),
        ("assess", {"document": []}, "must be an object"),
        ("edit", {"document": DRAWN, "edit": "resize", "width": 65}, "from 1 to 64"),
        ("edit", {"document": DRAWN, "edit": "paint", "cells": [[0, 0]], "brush": ["x"]}, "no such brush"),
        ("edit", {"document": DRAWN, "edit": "paint", "cells": [[0.5, 0]], "brush": []}, "a whole number"),
        ("edit", {"document": DRAWN | {"game": "lunar"}}, "does not know"),
        ("edit", {"document": DRAWN | {"game": "squares"}}, "does not know"),
        ("edit", {"document": DOCUMENT | {"drawing": {"rows": [[[]], [[], []]]}}}, "a rectangle"),
        ("edit", {"document": DOCUMENT | {"outline": {"board_start": 2, "board_end": 6}}}, "from 2 to 5"),
        ("mend", {"pack": {"levels": []}}, "from 1 to 10,000"),
        ("mend", {"pack": {"levels": [DOCUMENT | {"text": "#" * 600_000}] * 2}}, "limit of 1 MB"),
        ("drafts", {"action": "load", "id": "../../level.txt"}, "16 hexadecimal digits"),
        ("drafts", {"action": "save", "id": "/tmp/x", "summary": {}, "draft": {}}, "16 hexadecimal digits"),
        ("drafts", {"action": "load", "id": "0" * 16}, "cannot be read"),
        ("fill", {"document": DOCUMENT, "cost": 3}, "no free cell"),
        ("fill", {"document": {"game": "lara", "text": LARA}, "cost": 3}, "not painted"),
    ],
)
def test_bad_requests_get_a_clear_error(client, route, fields, cause):
    assert cause in client.post(route, **fields)[-1]["error"]


def test_a_malformed_or_oversized_body_is_refused(client):
    assert [client.send("/api/new", body).status for body in ("", "[]", "[" * 10**5, b"\xff")] == [400] * 4
    assert client.send("/api/new", "{}", **{"Content-Length": str(2**23)}).status == 413


def test_a_plan_that_cannot_be_read_comes_back_with_its_fault(client):
    *_, position, _ = client.post("play", document=DOCUMENT, plan="xyzzy")
    assert (position["plan"], "not an action" in position["fault"]) == ("xyzzy", True)


@pytest.mark.parametrize(("spare_bytes", "status"), [(0, 200), (1, 413), (10**5, 413)])
def test_a_chunked_body_is_held_to_the_same_limit(client, spare_bytes, status):
    body = b'{"game": "lunar"}'.ljust(4 * 2**20 + spare_bytes)  # it is still JSON if it is cut short
    assert client.send("/api/new", iter([body[:100], body[100:]])).status == status


def test_an_edit_is_held_to_the_timeout_and_ends_when_it_is_abandoned(client):
    with studio("--timeout", "1") as server:
        reply = Client(server).post("edit", **SLOW_STROKE)
    assert (reply[-1]["kind"], reply[-1]["error"][:22]) == ("limit", "time ran out after 1 s")

    response = client.send("/api/edit", json.dumps(SLOW_STROKE))
    next(line for line in response if b"progress" in line)
    workers = client.list_workers()
    response.close()
    assert eventually(lambda: any(has_ended(each.pid) for each in workers))


def test_closing_the_connection_ends_the_worker(client):
    response = client.send("/api/assess", json.dumps({"document": {"game": "squares", "text": ENDLESS}}))
    next(line for line in response if b"no plan of cost" in line)
    assert client.post("assess", document=DOCUMENT)[-1] == {"done": True}
    workers = client.list_workers()
    response.close()
    assert eventually(lambda: any(has_ended(each.pid) for each in workers))


def test_a_limit_is_reported_and_no_worker_outlives_the_server():
    with studio("--timeout", "1") as server:
        client = Client(server)
        reply = client.post("assess", document={"game": "squares", "text": ENDLESS})
        assert reply[-1]["kind"] == "limit"
        assert reply[-1]["error"].startswith("time ran out after 1 s; no plan of cost")
        workers = client.list_workers()
        server.send_signal(signal.SIGTERM)
        assert server.wait(PATIENCE) == 143
        assert eventually(lambda: all(has_ended(each.pid) for each in workers))


def test_a_taken_port_or_an_unusable_level_stops_the_start(write):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("studio", "--no-browser", "--port", taken.getsockname()[1])
    assert (done.returncode, done.stdout, "cannot listen on port" in done.stderr) == (2, "", True)
    for arguments, cause in ((["missing.txt"], "no such file"), (["--game", BRIDGE], "no grids to paint")):
        done = cli("studio", "--no-browser", *arguments)
        assert (done.returncode, done.stdout, cause in done.stderr) == (2, "", True)
