"""What helps with debugging rules: fluents, statistics, facts, clingo's options and the encodings."""

import pytest
from helpers import LEVEL1, ROOT, cli, records
from own_games import answer_sets

import tileplan
from tileplan.games import GAMES

SPIKES = "Spikes\n3\nHS D"


def test_fluents_are_listed_for_every_step(write):
    lines = cli("show", write(SPIKES), "rr", "--fluents").stdout.splitlines()
    assert [line for line in lines if line.startswith("Step")] == [
        "Step 0 holds: hero(11)",
        "Step 1 holds: flipped hero(12) hurt(12)",
        "Step 2 holds: flipped hero(12)",
        "Step 3 holds: hero(13)",
    ]


@pytest.mark.parametrize(
    ("engine", "figures"),
    [
        ("asp", {"ground rules", "conflicts"}),
        ("circuit", {"ground rules", "gates", "states"}),
        ("search", {"states"}),
        ("sat", {"clauses", "conflicts"}),
    ],
)
def test_stats(engine, figures):
    done = cli("solve", LEVEL1, "--json", "--stats", "--engine", engine)
    [record] = records(done)
    assert all(record["stats"][name] > 0 and f"{name}: " in done.stderr for name in figures)


@pytest.mark.slow
@pytest.mark.parametrize("command", [["count"], ["enumerate"], ["explain"], ["show", "--solve"]])
def test_stats_leave_the_results_alone(command):
    plain, measured = (cli(*command, LEVEL1, "--engine", "circuit", *more) for more in ([], ["--stats"]))
    assert plain.stdout == measured.stdout
    assert ("states: " in plain.stderr, "states: " in measured.stderr) == (False, True)


def test_stats_outlast_a_limit(write):
    level, seen = tileplan.load(LEVEL1), []
    with pytest.raises(tileplan.LimitError):
        tileplan.count(level, budget=60, engine="asp", timeout=1, stats=seen.append)
    assert seen[-1]["steps"] >= 23


def test_facts_alone(write):
    text = cli("emit", write(SPIKES), "--format", "facts").stdout
    assert "spikes(12)." in text.split()
    assert all(word.endswith(").") for word in text.split())


def test_clingo_gets_its_options():
    def conflicts(options):
        [record] = records(cli("count", LEVEL1, "--json", "--stats", "--clingo", options))
        assert record["count"] == 8
        return record["stats"]["conflicts"]

    assert len({conflicts(f"--configuration=jumpy --seed={seed} --rand-freq=0.2") for seed in (1, 2, 3)}) > 1


@pytest.mark.parametrize(
    ("options", "code", "cause"),
    [
        ("--no-such", 2, "unknown option"),
        ("'open", 2, "no closing quotation"),
        ("-c horizon=3", 2, "use --budget"),
        ("-c n", 2, "NAME=VALUE"),
        ("-c n=(", 2, "syntax error"),
        ("--enum-mode=brave", 2, "no longer be plans"),
        ("--no-ufs", 2, "no longer be plans"),
        ("--project=project", 2, "different plans for one"),
        ("--single-shot", 2, "several shots"),
        ("--sing", 2, "several shots"),
        ("--show-preds=holds/2", 2, "the atoms that the skeleton shows"),
        ("--text", 2, "not solve it"),
        ("-osmodels", 2, "not solve it"),
        ("-c t=1", 2, "t stands for the step"),
        ("--solve-limit=1", 3, "clingo stopped at a limit"),
    ],
)
def test_options_that_would_give_no_answer_or_a_wrong_one(options, code, cause):
    done = cli("solve", LEVEL1, "--clingo", options)
    assert (done.returncode, done.stdout, cause in done.stderr) == (code, "", True), done.stderr


@pytest.mark.parametrize("name", [*GAMES, "planning"])
def test_an_encoding_is_printed(name):
    assert cli("encoding", name).stdout == (ROOT / "encodings" / f"{name}.lp").read_text()


def test_an_unknown_encoding():
    done = cli("encoding", "../pyproject")
    assert (done.returncode, "choose from" in done.stderr) == (2, True)


def test_rules_are_not_overwritten(write):
    rules = write(":- cell(0).", "mine.lp")
    assert cli("emit", LEVEL1, "--rules", rules, "-o", rules).returncode == 2
    assert rules.read_text() == ":- cell(0)."


def test_an_emitted_program_says_how_to_change_it():
    program = tileplan.emit(tileplan.loads(SPIKES), budget=2)["level.lp"]
    header = program.partition("#const")[0]
    assert "assumes these very rules" in header and "-c tuning=off" in header
    soft = program.replace("sharp(C, T) :- step(T), spikes(C).", "")
    assert [len(answer_sets(soft, *options)[0]) for options in ([], ["-c", "tuning=off"])] == [0, 1]
