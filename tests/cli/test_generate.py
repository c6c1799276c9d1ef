"""Where the generate command puts its levels, and what it says when it has none."""

import pytest
from helpers import cli, records

import tileplan

EASY = "generate", "lunar", "--cost", 2


@pytest.mark.slow
def test_the_seed_that_it_names_gives_the_same_level_in_another_process():
    wish = "generate", "squares", "--cost", 3
    first = cli(*wish, env={"PYTHONHASHSEED": "1"})
    word, seed = first.stderr.split()
    again = cli(*wish, "--seed", seed, env={"PYTHONHASHSEED": "2"})
    assert (word, again.stdout, again.stderr) == ("seed", first.stdout, "")
    assert tileplan.solve(tileplan.loads(first.stdout)).cost == 3


@pytest.mark.slow
def test_several_levels_differ_do_not_hang_on_the_jobs_and_overwrite_nothing(write, tmp_path):
    mine = write("mine", "set/lunar_2_1.txt")
    wish = *EASY, "--seed", 1, "--count", 3
    saved = cli(*wish, "--jobs", 2, "-o", "set", cwd=tmp_path).stdout.split()
    texts = [record["text"] for record in records(cli(*wish, "--json"))]
    assert [(tmp_path / path).read_text() for path in saved] == texts
    assert len({text.partition("\n")[2] for text in texts}) == 3
    assert mine.read_text() == "mine"


def test_when_time_runs_out_no_level_is_printed():
    done = cli("generate", "helltaker", "--cost", 900, "--size", "7x7", "--timeout", 0.5, "--seed", 1)
    assert (done.returncode, done.stdout) == (3, "")
    assert "time" in done.stderr


def test_the_nearest_miss_is_on_standard_error_and_in_the_record():
    done = cli("generate", "helltaker", "--cost", 9, "--from", "-", "--json", stdin=b"#H?D#")
    [record] = records(done)
    assert (done.returncode, record["status"]) == (3, "limit")
    assert done.stderr.endswith(record["nearest_miss"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("lunar", "--cost"),
        ("chess --cost 3", "unknown game 'chess'"),
        ("lara --cost 3", "has no generator"),
        ("lunar --cost 3 --game squares", "two games"),
        ("lunar --cost 3 --from sketch.txt -o sketch.txt", "sketch.txt"),
        ("helltaker --cost 3 --from sketch.txt", "sketch.txt: line 1"),
    ],
)
def test_refusals(write, tmp_path, line, message):
    sketch = write("#R?%#\n", "sketch.txt")
    done = cli("generate", *line.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout, sketch.read_text()) == (2, "", "#R?%#\n")
    assert message in done.stderr
