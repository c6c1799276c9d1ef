"""Behaviour that needs a terminal, a pipe or a signal."""

import os
import re
import select
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest
from helpers import CORRIDOR, ENDLESS, ENGINES, LEVEL1, LEVELS, PATIENCE, PROGRAMS, ROOT, TILEPLAN
from own_games import BRIDGE, RINK, SKATER

termios = pytest.importorskip("termios")

UP, RIGHT, LEFT = "\x1b[A", "\x1b[C", "\x1b[D"


def heed_ctrl_c():
    """A test run that was started in the background passes on an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Terminal:
    def __init__(self, *arguments, env=None, program=TILEPLAN):
        self.master, self.slave = os.openpty()
        termios.tcsetwinsize(self.slave, (50, 120))
        self.settings = termios.tcgetattr(self.slave)
        streams = dict.fromkeys(["stdin", "stdout", "stderr"], self.slave)
        environment = os.environ | {"TERM": "xterm", "NO_COLOR": ""} | (env or {})
        command = [*program, *map(str, arguments)]
        self.process = subprocess.Popen(
            command, env=environment, start_new_session=True, preexec_fn=heed_ctrl_c, **streams
        )
        self.seen = self.unread = ""

    def expect(self, pattern):
        deadline = time.monotonic() + PATIENCE
        while not (match := re.search(pattern, self.unread)):
            assert time.monotonic() < deadline, self.unread
            assert select.select([self.master], [], [], PATIENCE)[0], self.unread
            text = os.read(self.master, 1 << 16).decode(errors="replace")
            self.seen += text
            self.unread += text
        self.unread = self.unread[match.end() :]

    def press(self, keys, then):
        os.write(self.master, keys.encode())
        self.expect(then)

    def finish(self):
        """The exit code, once every process has gone and the terminal is as it was."""
        deadline = time.monotonic() + PATIENCE
        while self.process.poll() is None or self.survivors():
            assert time.monotonic() < deadline
            if select.select([self.master], [], [], 0.05)[0]:
                self.seen += os.read(self.master, 1 << 16).decode(errors="replace")
        assert termios.tcgetattr(self.slave) == self.settings
        assert "Traceback" not in self.seen
        return self.process.returncode

    def survivors(self):
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                state, _, group = stat.read_text().rpartition(")")[2].split()[:3]
                if int(group) == self.process.pid and state != "Z":
                    return True
        return False


@pytest.fixture
def terminal():
    opened = []

    def start(*arguments, **keywords):
        opened.append(Terminal(*arguments, **keywords))
        return opened[-1]

    yield start
    for screen in opened:
        with suppress(OSError):
            os.killpg(screen.process.pid, signal.SIGKILL)
        os.close(screen.master)
        os.close(screen.slave)


def test_play(terminal, write):
    screen = terminal("play", write(CORRIDOR))
    screen.expect("budget left: 5 of 5")
    screen.press(UP, "there is a wall")
    screen.press(RIGHT, "budget left: 4 of 5")
    screen.press("u", "budget left: 5 of 5")
    screen.press((RIGHT + LEFT) * 2 + "h", "No win is left since move 4. Undo 1 move.")
    screen.press("rh", r"Hint: r \(steps right\)")
    screen.press("n" + RIGHT * 2, "You won at cost 3")
    screen.press("q", "rrr")
    assert screen.finish() == 0


def test_play_a_game_of_ones_own(terminal, write):
    screen = terminal("play", write(RINK), "--game", write(SKATER, "skater.lp"))
    screen.expect("cost 0")
    screen.press(UP, "Not possible: it breaks the constraint at")
    screen.press(RIGHT, r"skater goes to \(3,1\)")
    screen.press("h", "Hint: d ")
    screen.press("n" + RIGHT, "You won at cost 3")
    screen.press("q", "rdr")
    assert screen.finish() == 0


def test_play_a_game_without_a_grid(terminal):
    screen = terminal("play", BRIDGE.with_name("four.lp"), "--game", BRIDGE)
    screen.expect(r"\[1 cross\(ann\)\]")
    screen.press("5", r"Holds: across\(ann\) across\(bo\) across\(torch\)")
    screen.press("nnnn", "You won at cost 17")


@pytest.mark.parametrize(
    ("text", "keys"),
    [("..B\nR*.\n...\n..A", "2" + UP + "\t\t" + RIGHT), ("A:0,0 >\nB:0,1 >\nA:1,0\nB:2,1", "12\n")],
)
def test_play_picks_pieces(terminal, write, text, keys):
    screen = terminal("play", write(text))
    screen.expect("undo")
    screen.press(keys, "You won")


def test_a_capital_picks_its_robot_and_a_restart_can_be_undone(terminal, write):
    screen = terminal("play", write("..B\nR*.\n...\n..A"))
    screen.expect("undo")
    screen.press("a" + UP, "1. Au")
    screen.press("r", "Restarted")
    screen.press("u", "The restart is undone")
    screen.press("R" + RIGHT, "You won at cost 2")
    screen.press("Q", "Au Rr")
    assert screen.finish() == 0


def test_play_lara_by_hints(terminal):
    screen = terminal("play", LEVELS / "lara" / "1_snake_pit.json")
    screen.expect("undo")
    screen.press("n" * 30, "You won")


def test_ctrl_c_in_play_restores_the_terminal(terminal):
    screen = terminal("play", LEVEL1)
    screen.expect("undo")
    screen.process.send_signal(signal.SIGINT)
    screen.expect("interrupted")
    assert screen.finish() == 130
    assert "\x1b[?25h\x1b[?1049l" in screen.seen


@pytest.mark.slow
@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("engine", ENGINES)
def test_progress_and_ctrl_c(terminal, write, engine, program):
    # The symbolic engine gives up on the many squares, but it works on a tall tower for ever.
    tower = write("discs(40). pegs(3).", "tall.lp"), "--game", ROOT / "examples" / "hanoi" / "hanoi.lp"
    level = tower if engine == "symbolic" else [write(ENDLESS)]
    screen = terminal("solve", *level, "--engine", engine, program=PROGRAMS[program])
    screen.expect(r"\d s  no plan of cost \d+ or less")
    os.killpg(screen.process.pid, signal.SIGINT)
    screen.expect(r"interrupted; no plan of cost \d+ or less")
    assert screen.finish() == 130


def test_the_generator_shows_progress_and_heeds_ctrl_c(terminal):
    screen = terminal("generate", "helltaker", "--cost", 900, "--size", "7x7")
    screen.expect(r"the nearest miss has cost \d+")
    os.killpg(screen.process.pid, signal.SIGINT)
    assert screen.finish() == 130


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
@pytest.mark.parametrize("program", PROGRAMS)
def test_no_worker_outlives_a_batch(terminal, write, number, code, program):
    levels = [LEVEL1, *[write(ENDLESS)] * 5]
    screen = terminal("solve", *levels, "--jobs", 2, "--engine", "asp", program=PROGRAMS[program])
    screen.expect(r"\[#+-+\] 1/6")
    screen.process.send_signal(number)
    assert screen.finish() == code


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colour(terminal, no_color, coloured):
    screen = terminal("show", LEVEL1, env={"NO_COLOR": no_color})
    screen.expect("wall")
    assert ("\x1b[" in screen.seen) == coloured


def test_a_closed_pipe_ends_enumerate_quietly():
    command = [*TILEPLAN, "enumerate", LEVEL1, "--budget", "500"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert len(process.stdout.readline()) == 24
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, b"")


def test_play_after(terminal, write):
    game = terminal("play", write(CORRIDOR), "--after", "2 right")
    game.expect("budget left: 3 of 5")
    game.press("u", "budget left: 4 of 5")
    game.press(RIGHT * 2, "You won at cost 3")
    game.press("q", "rrr")
    assert game.finish() == 0
