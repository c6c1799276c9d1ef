"""Output is written whole, or the exit code says that it was not. No input is ever overwritten."""

import os
import shlex
import subprocess
import sys

import pytest
from helpers import CORRIDOR, LEVEL1, PATIENCE, TILEPLAN, cli

import tileplan


@pytest.fixture
def shell(tmp_path, write):
    """Return a function that runs a line of bash, in a folder that has ``level.txt``."""
    write(CORRIDOR)

    def run(line):
        script = f'set -o pipefail; tileplan() {{ {shlex.join(TILEPLAN)} "$@"; }}; {line}'
        done = subprocess.run(
            ["bash", "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE
        )
        assert "Traceback" not in done.stderr and "Exception" not in done.stderr
        return done

    return run


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        (
            "ulimit -f 1; export PYTHONUNBUFFERED=1 PYTHONDONTWRITEBYTECODE=1; tileplan emit level.txt >out",
            2,
            "too large",
        ),
        (f"export PYTHONUNBUFFERED=1; tileplan emit {LEVEL1} --format dimacs | head -c1", 141, ""),
        (f"tileplan emit {LEVEL1} --format dimacs -o /dev/stdout | head -c1", 141, ""),
        ("tileplan solve level.txt >&-", 2, "it is closed"),
        ("tileplan enumerate level.txt >&-", 2, "it is closed"),
        ("tileplan encoding lunar -o /dev/stdout >&-", 2, "cannot write"),
        ("tileplan --help >/dev/full", 2, "No space left"),
        ("tileplan solve --nonsense 2>/dev/full", 2, ""),
        ("tileplan emit level.txt -o out.lp <&- >&- 2>&- && grep -q Corridor out.lp", 0, ""),
    ],
)
def test_a_stream_that_fails(shell, line, code, cause):
    done = shell(line)
    assert (done.returncode, cause in done.stderr) == (code, True)


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_a_lost_message_does_not_change_the_result(shell, redirection):
    done = shell(f"tileplan solve level.txt {redirection}")
    assert (done.returncode, done.stdout) == (0, "rrr\n")


@pytest.mark.parametrize("destination", ["/dev/stdout >>log", "/dev/fd/7 7>>log", "log >>log"])
def test_a_file_that_is_open_for_appending_keeps_its_text(shell, write, destination):
    log = write("earlier\n", "log")
    assert shell(f"tileplan encoding lunar -o {destination}").returncode == 0
    assert log.read_text() == "earlier\n" + cli("encoding", "lunar").stdout


def test_a_non_blocking_pipe_gets_everything():
    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)
    with subprocess.Popen([*TILEPLAN, "emit", LEVEL1, "--format", "dimacs"], stdout=write_end) as process:
        os.close(write_end)
        with open(read_end) as pipe:
            assert pipe.read() == tileplan.emit(tileplan.load(LEVEL1), format="dimacs")["level.cnf"]
    assert process.returncode == 0


@pytest.mark.parametrize("command", ["show level.txt", "encoding lunar", "generate lunar --cost 2"])
@pytest.mark.parametrize(
    ("name", "cause"), [("loop", "symbolic links"), ("x" * 300, "too long")], ids=["loop", "long"]
)
def test_an_odd_destination(write, tmp_path, command, name, cause):
    write(CORRIDOR)
    (tmp_path / "loop").symlink_to("loop")
    done = cli(*command.split(), "-o", name, cwd=tmp_path)
    assert (done.returncode, cause in done.stderr, done.stderr.count("\n")) == (2, True, 1)
    assert sorted(os.listdir(tmp_path)) == ["level.txt", "loop"]


def test_a_name_with_a_closing_slash_is_no_file(tmp_path):
    assert cli("encoding", "lunar", "-o", "new/", cwd=tmp_path).returncode == 2
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("source", ["--plan-file plan.txt", "- <plan.txt", "--after - <plan.txt"])
def test_output_never_replaces_the_plan(shell, write, source):
    plan = write("rrr", "plan.txt")
    done = shell(f"tileplan show level.txt {source} -o plan.txt")
    assert (done.returncode, "will not overwrite" in done.stderr, plan.read_text()) == (2, True, "rrr")


def test_two_levels_from_one_pipe(shell):
    for name in ("-", "/dev/stdin"):
        done = shell(f"(cat level.txt; echo; cat level.txt) | tileplan solve {name}:1 {name}:2")
        assert done.stdout == f"{name}:1\trrr\n{name}:2\trrr\n"


def test_moves_past_the_budget_are_shown_as_that(write, tmp_path):
    arguments = "show", write(CORRIDOR), "--after", "rlrlrlr"
    assert cli(*arguments).stdout.startswith("Corridor (over the budget by 2)\n")
    for name in ("x.svg", "x.html"):
        cli(*arguments, "-o", tmp_path / name)
        assert "over the budget by 2" in (tmp_path / name).read_text()


@pytest.mark.parametrize("arguments", [["lara"], ["lunar", "--with", "!"]])
def test_a_refused_request_prints_no_seed(arguments):
    done = cli("generate", *arguments, "--cost", 3)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


INTERRUPTED_IMPORT = """
import os, runpy, signal, sys

class Interrupter:
    def find_spec(self, name, *_):
        if name == module:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("as numpy does") from None

module = sys.argv.pop(1)
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupter())
runpy.run_module("tileplan", run_name="__main__")
"""


@pytest.mark.parametrize(
    ("module", "message"), [("tileplan.errors", ""), ("numpy", "tileplan: interrupted\n")]
)
def test_ctrl_c_during_an_import(module, message):
    done = cli(
        module, "solve", LEVEL1, "--engine", "circuit", program=[sys.executable, "-c", INTERRUPTED_IMPORT]
    )
    assert (done.returncode, done.stdout, done.stderr) == (130, "", message)
