"""The commands, their output and their exit codes."""

import json
import os

import pytest
from helpers import CLEAN, CORRIDOR, ENDLESS, LEVEL1, LEVEL1_PLAN, PROGRAMS, WALLED_OFF, cli, records


@pytest.mark.parametrize("options", [[], ["--"]], ids=["shortcut", "typer"])
def test_solve_pipes_into_check(options):
    solved = cli("solve", *options, LEVEL1)
    assert (solved.returncode, len(solved.stdout)) == (0, 24)
    assert "cost 23" in solved.stderr
    assert cli("check", LEVEL1, solved.stdout).returncode == 0


def test_solve_as_json_from_standard_input():
    (record,) = records(cli("solve", "-", "--json", "--letters", "hbgd", stdin=CORRIDOR.encode()))
    assert record.pop("seconds") >= 0
    assert record == {
        **{"level": "-", "game": "helltaker", "title": "Corridor", "engine": "asp"},
        **{"status": "solved", "cost": 3, "plan": ["d", "d", "d"]},
    }


def test_unsolvable(write):
    level = write(WALLED_OFF)
    for command, output in (("solve", ""), ("enumerate", ""), ("count", "0\n")):
        done = cli(command, level)
        assert (done.returncode, done.stdout) == (1, output)
        assert "unsolvable" in done.stderr
    (record,) = records(cli("solve", level, "--json"))
    assert (record["status"], record["cost"], record["plan"]) == ("unsolvable", None, None)


def test_enumerate_and_count(write):
    level = write(CORRIDOR)
    assert sorted(cli("enumerate", level).stdout.split()) == ["rlrrr", "rrlrr", "rrr"]
    assert cli("enumerate", level, "--shortest").stdout == "rrr\n"
    assert records(cli("enumerate", level, "--json", "--limit", 1, "--budget", 5000)) == [
        {"cost": 3, "plan": ["r"] * 3}
    ]
    assert records(cli("count", level, "--json")) == [{"level": str(level), "status": "solved", "count": 3}]
    assert len(cli("count", level, "--budget", 30_001).stdout) > 4500


def test_check(write):
    done = cli("check", LEVEL1, "du" + "u", "--json")
    (record,) = records(done)
    assert (done.returncode, "wall" in record.pop("reason")) == (1, True)
    assert record == {
        "level": str(LEVEL1),
        "valid": False,
        "cost": None,
        "step": 3,
        "failure": "illegal_move",
    }
    assert cli("check", LEVEL1, "--plan-file", write(LEVEL1_PLAN.encode("utf-16"))).returncode == 0
    assert cli("check", LEVEL1, LEVEL1_PLAN, "--budget", 22).returncode == 1
    assert cli("check", write("Won\n0\nHD"), "").returncode == 0


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("jobs", [1, 3])
def test_a_folder_in_order_whatever_goes_wrong(write, tmp_path, jobs, program):
    texts = {"a.txt": ENDLESS, "b.txt": "?", "c.lvl": CORRIDOR, "d/e.txt": WALLED_OFF}
    paths = [write(text, name) for name, text in texts.items()]
    write("Not a level", "LICENSE")
    options = ["--jobs", jobs, "--max-memory", "30M"]
    done = cli("solve", tmp_path, "-", *options, stdin=CORRIDOR.encode(), program=PROGRAMS[program])
    results = zip([*paths, "-"], ["limit", "error", "rrr", "unsolvable", "rrr"], strict=True)
    assert done.stdout.splitlines() == [f"{path}\t{result}" for path, result in results]
    assert done.returncode == 3
    counted = cli("count", *paths[1:], "--jobs", jobs, "--json")
    assert [(record["status"], record["count"]) for record in records(counted)] == [
        *(("error", None), ("solved", 3), ("unsolvable", 0))
    ]
    assert counted.returncode == 2


@pytest.mark.parametrize("command", ["solve", "enumerate", "count", "emit", "show", "explain", "play"])
def test_a_bad_level_gets_one_line(write, command):
    done = cli(command, level := write("Title\n3\n#H Z#\n#  D#"))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert f"{level}: line 3, column 4: unknown sign 'Z'" in done.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", "missing.txt"],
        ["solve", "x" * 5000],
        ["solve", "/dev/zero"],
        ["enumerate", "."],
        ["solve", LEVEL1, "--budget", "100001"],
        ["solve", LEVEL1, "--timeout", "nan"],
        ["solve", LEVEL1, "--max-memory", "lots"],
        ["solve", LEVEL1, "--engine", "guess"],
        ["solve", LEVEL1, "--after", "u"],
        ["check", LEVEL1],
        ["check", LEVEL1, "xyz"],
        ["emit", LEVEL1, "--format", "pddl"],
        ["emit", LEVEL1, "-o", "no/such/folder.lp"],
        ["show", LEVEL1, "-o", "x.png"],
        ["play", LEVEL1],
    ],
    ids=lambda arguments: " ".join(str(word)[-20:] for word in arguments),
)
def test_bad_usage(arguments, tmp_path):
    done = cli(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert done.stderr


@pytest.mark.parametrize("program", PROGRAMS)
def test_huge_counts_side_by_side(write, program):
    done = cli(
        "count", level := write(CORRIDOR), level, "--budget", 30_001, "--jobs", 2, program=PROGRAMS[program]
    )
    assert done.returncode == 0
    assert [len(line.split("\t")[1]) > 4500 for line in done.stdout.splitlines()] == [True, True]


def test_an_empty_folder(tmp_path):
    done = cli("solve", tmp_path)
    assert (done.returncode, "no level files" in done.stderr) == (2, True)


def test_a_timeout_says_what_was_proven(write):
    done = cli("solve", write(ENDLESS), "--timeout", 0.5, "--json")
    assert (done.returncode, records(done)[0]["status"]) == (3, "limit")
    assert "no plan of cost" in done.stderr


@pytest.mark.parametrize("command", ["solve", "enumerate", "count"])
def test_after_names_the_move_that_spoiled_the_level(write, command):
    done = cli(command, write(CORRIDOR), "--after", "rlrlr")
    assert done.returncode == 1
    assert "move 4 (l) was the first" in done.stderr


def test_explain():
    (record,) = records(cli("explain", LEVEL1, "--json"))
    wanted = {
        "cost": 23,
        "budget": 23,
        "needs_budget": 23,
        "plans_by_cost": {"23": 8},
        "slack": 0,
        "unique": False,
    }
    assert wanted.items() <= record.items()
    tight = cli("explain", LEVEL1, "--budget", 20)
    assert (tight.returncode, "The least that would do is 23" in tight.stdout) == (1, True)


def test_any_file_name_and_locale(write):
    level = write("Café 日本\n3\nH D", os.fsdecode(b"caf\xe9\t.txt"))
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert cli("solve", level, level, env=ascii_only).stdout.count("\t") == 2
    assert json.loads(cli("solve", level, "--json", env=ascii_only).stdout)["title"] == "Café 日本"
    assert "Café 日本" in cli("emit", level, env=ascii_only).stdout
    assert cli("show", level, env=ascii_only).returncode == 0


@pytest.mark.parametrize("command", ["emit", "show"])
def test_output_never_replaces_the_level(write, tmp_path, command):
    level = write(CORRIDOR)
    (link := tmp_path / "link.txt").symlink_to(level)
    for target in (level, link):
        assert cli(command, level, "-o", target).returncode == 2
    assert level.read_text() == CORRIDOR


def test_a_failed_write_leaves_the_old_files(write, tmp_path):
    level, old = write(CORRIDOR), write("old", "out/domain.pddl")
    (tmp_path / "out" / "problem.pddl").mkdir()
    assert cli("emit", level, "--format", "pddl", "-o", old.parent).returncode == 2
    assert cli("emit", write("?", "bad.txt"), "-o", old).returncode == 2
    assert (old.read_text(), len(list(old.parent.iterdir()))) == ("old", 2)
    old = write("old", "old.lp")
    old.chmod(0o640)
    assert cli("emit", level, "-o", old).returncode == 0
    assert (old.read_text(), old.stat().st_mode & 0o777) == (cli("emit", level).stdout, 0o640)


@pytest.mark.parametrize(
    ("output", "options", "start"),
    [
        ("a.CNF", [], "c "),
        ("a.cnf", ["--format", "lp"], "% "),
        ("a.txt", [], "% "),
        ("a.pddl/problem.pddl", [], "; "),
    ],
)
def test_emit_goes_by_the_suffix(write, tmp_path, output, options, start):
    assert cli("emit", write(CORRIDOR), "-o", tmp_path / output.split("/")[0], *options).returncode == 0
    assert (tmp_path / output).read_text().startswith(start)


def test_show_after(write):
    level = write(CORRIDOR)
    board = cli("show", level, "--after", "2 right").stdout
    assert "(budget 3)" in board and ".  .  H  .  D" in board
    assert (
        cli("show", level, "--after", "rr", "r").stdout
        == cli("show", level, "--after", "rr", "--solve").stdout
    )
    assert [cli("show", level, "--after", *plans).returncode for plans in (("rr", "r"), ("r", "r"), "u")] == [
        0,
        1,
        2,
    ]


def test_the_fluents_after_moves_in_a_game_that_is_only_asp():
    shown = cli("show", "-", "R", "--after", "R", "--fluents", stdin=b"@$ .").stdout
    assert [line for line in shown.splitlines() if "holds" in line] == [
        "Step 1 holds: box((3,1)) player((2,1))",
        "Step 2 holds: box((4,1)) player((3,1))",
    ]


def test_a_plan_in_several_arguments_or_on_standard_input(write):
    level = write(CLEAN["lunar"])
    assert cli("check", level, "Pd", "green", "left", "Rr", "Rd").returncode == 0
    assert cli("check", level, "-", stdin=cli("solve", level, "--json").stdout.encode()).returncode == 0
    assert cli("solve", level, "--after", "-", stdin=b"Pd Gl Rr\n").stdout == "Rd\n"
    assert cli("show", level, "--plan-file", "-", stdin=b"Pd Gl Rr Rd").returncode == 0
    assert "'-', is not an action" in cli("check", level, "-").stderr
    assert cli("check", write("-:0,0 >\n-:1,0"), "-").returncode == 0
    both = cli("check", "-", "--plan-file", "-", stdin=CORRIDOR.encode())
    assert (both.returncode, "the level or one plan" in both.stderr) == (2, True)
