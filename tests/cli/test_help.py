"""The help's examples work anywhere, and the shell completes."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import cli, studio

from tileplan.cli import app
from tileplan.cli.commands import COMMANDS


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_is_plain_and_its_example_works_outside_the_checkout(command, capsys, tmp_path):
    with pytest.raises(SystemExit):
        app.parse([command, "--help"])
    help = capsys.readouterr().out
    assert not re.search(r"[<>{}]", help)
    assert all(re.search(rf"\n  {argument.metavar} +\w", help) for argument in COMMANDS[command].arguments)
    example = shlex.split(help.split("Example:\n    tileplan ")[1])
    if command == "studio":
        with studio(*example[1:], cwd=tmp_path) as server:
            assert server.address.startswith("http://127.0.0.1:")
        return
    done = cli(*example, cwd=tmp_path)
    assert done.returncode == 0 or (command == "play" and "needs a Unix terminal" in done.stderr)


@pytest.mark.parametrize(
    ("line", "offers"),
    [
        ("tileplan enu", ["enumerate"]),
        ("tileplan solve --eng", ["--engine"]),
        ("tileplan solve --engine s", ["search", "sat", "symbolic"]),
        ("tileplan solve mic", ["microban"]),
        ("tileplan check example:te", ["example:temple"]),
        ("tileplan solve hell", []),  # so the shell offers the file
    ],
)
def test_completion(write, tmp_path, line, offers):
    write("", "hello.txt")
    words = {"COMP_WORDS": line, "COMP_CWORD": str(line.count(" ")), "_TILEPLAN_COMPLETE": "complete_bash"}
    assert cli(env=words, cwd=tmp_path).stdout.split() == offers


def test_the_script_works_in_bash():
    script = """eval "$(tileplan --show-completion)"; COMP_WORDS=(tileplan lev); COMP_CWORD=1
    _tileplan_completion tileplan; echo "${COMPREPLY[@]}" """
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    assert subprocess.run(["bash", "-c", script], env=environment, capture_output=True).stdout == b"levels\n"
