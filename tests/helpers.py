"""Levels and tools that several test files use."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
from forked_cli import run_forked

import tileplan
from tileplan.loading.level import get_context

ROOT = Path(__file__).parents[1]
LEVELS = ROOT / "levels"
EXAMPLES = sorted(LEVELS.glob("*/*.*"))
LEVEL1 = LEVELS / "helltaker" / "level1.txt"
LEVEL1_PLAN = "dlllllllddlddrruurrrrdr"
ENGINES = ("asp", "circuit", "search", "sat", "symbolic")
GAMES = ("helltaker", "lunar", "squares", "lara")
TILEPLAN = [sys.executable, "-m", "tileplan"]
PROGRAMS = {
    "with fork": TILEPLAN,
    "without fork": [sys.executable, "-c", "import os; del os.fork; from tileplan.cli import main; main()"],
}
PATIENCE = 60  # seconds; only a hang takes this long

NASTY = '</title></script><img src=x onerror="alert(1)">[red]$x\x1b[2J\u202e&'
CORRIDOR = "Corridor\n5\n#######\n#H   D#\n#######\n"
WALLED_OFF = "Walled off\n9\n#H#D#\n"
# The blocks jam each other, which the lower bound does not see.
JAMMED = "Jammed\n100000\n#########\n#H B B D#\n#########\n"
# Eight squares with far to go: no engine finishes this.
ENDLESS = (
    "".join(f"s{n}:{n},{n % 3} {'^v<>'[n % 4]}\ns{n}:{(n * 5) % 8},{6 - n % 2}\n" for n in range(8))
    + ">:-2,-2\nv:10,-2\n<:10,9\n^:-2,9\nv:3,-1\n>:-1,4\n<:9,3\n^:4,8\n"
)


def task_of(level, budget=None):
    return get_context(level, budget).task


def helltaker(*rows, budget=20):
    return tileplan.loads("\n".join(["Test", str(budget), *rows]))


def lara_text(rows, tiles=None, traps=(), spears=(), levers=(), start=1):
    """A grid of tile ids, 0 for none, with neighbours linked. The highest id is the goal."""
    at = {(x, y): number for y, row in enumerate(rows) for x, number in enumerate(row) if number}
    sides = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}
    described = [
        {"id": number, "type": "Tile", "air_connect": [], "is_goal": number == max(at.values())}
        | {side: at.get((x + dx, y + dy)) for side, (dx, dy) in sides.items()}
        | (tiles or {}).get(number, {})
        for (x, y), number in at.items()
    ]
    items = [{"type": "Spear", "pos": tile} for tile in spears]
    return json.dumps(
        {
            "tiles": described,
            "traps": list(traps),
            "items": items,
            "levers": list(levers),
            "agent": {"pos": start},
        }
    )


def trap(kind, pos, guards, **more):
    return {"type": kind, "can_attack": kind != "Saw", "pos": pos, "guards": guards, **more}


def cracked(drop=None):
    return {"type": "CrackedTile", "drop": drop}


def moving(active):
    return {"type": "MovingTile", "active": active}


LARA = lara_text(
    [[1, 2, 3], [4, 5, 6]],
    {2: cracked(5), 5: moving(True), 1: {"air_connect": [3]}},
    [trap("Snake", 3, None), trap("Saw", 5, 4, moving_seq=["r", "l"])],
    spears=[4],
    levers=[{"pos": [1], "tiles": [5]}],
)
CLEAN = {
    # Open at the left, so that an indent read as floor would add plans.
    "helltaker": "Café d'été\n6\nH B#\n M D\n#  #\n",
    "lunar": "Café d'été\nR..Y.\n.P...\n.....\n...G.\n.O...\n",
    "squares": "// Café d'été\nRosé:0,0 v\nRosé:2,2\n>:0,2\n",
    "lara": json.dumps(json.loads(LARA), indent=1) + "\n",
}


def every_plan(task):
    """All plans within the budget, by trying every sequence of moves: no bound, no key, no engine."""
    found = []

    def walk(state, cost, actions):
        if task.rules.is_won(state):
            found.append((cost, actions))
            return
        for action, after, price in task.rules.successors(state):
            if cost + price <= task.budget:
                walk(after, cost + price, (*actions, action))

    walk(task.start, 0, ())
    return sorted(found)


def cli(*arguments, stdin=b"", env=None, cwd=None, program=None):
    """Run a command. It gets a new interpreter if it has a `program` or a PYTHON variable, else a fork."""
    arguments = list(map(str, arguments))
    sets_python_variable = any(name.startswith("PYTHON") for name in env or ())
    if program is None and not sets_python_variable and hasattr(os, "fork"):
        done = run_forked(arguments, stdin, os.environ | (env or {}), cwd, timeout=120)
    else:
        command, environment = (
            [*(program or TILEPLAN), *arguments],
            os.environ | {"PYTHONUTF8": "1"} | (env or {}),
        )
        done = subprocess.run(
            command, input=stdin, capture_output=True, env=environment, cwd=cwd, timeout=120
        )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr
    return done


@contextmanager
def studio(*arguments, cwd=None):
    """A running server, with its printed `address`."""
    command = [*TILEPLAN, "studio", "--no-browser", "--port", "0", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, cwd=cwd, **pipes) as server:
        try:
            server.address = server.stdout.readline().strip()
            assert server.address, server.stderr.read()
            yield server
        finally:
            server.terminate()
        assert "Traceback" not in server.stderr.read()


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.01)
    return condition()


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def records(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def count_answer_sets(command, program, *options):
    done = subprocess.run([*command, "-n0", "-q", *options], input=program.encode(), capture_output=True)
    assert done.stderr == b""
    return int(re.search(rb"Models +: (\d+)\n", done.stdout)[1])
