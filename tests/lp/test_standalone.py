"""Programs for plain clingo are recognised, their horizon is found, and what cannot run is refused."""

import logging

import pytest
from helpers import LEVEL1, ROOT, cli, records

import tileplan

EXAMPLES = ROOT / "examples" / "clingo"
RIVER = EXAMPLES / "river.lp"
JUGS = [EXAMPLES / "four_litres.lp", "--game", EXAMPLES / "jugs.lp"]
HOPS = "{ hop(2..3, T) } = 1 :- time(T).  at(0, 0).  at(P+N, T) :- at(P, T-1), hop(N, T).\n"
"""A frog that reaches stone 8 only with 3 or 4 hops."""
STEPS = """at(0, 0).
#program step(t).  { hop(2..3, t) } = 1.  at(P+N, t) :- at(P, t-1), hop(N, t).
#program check(t).  :- query(t), not at(8, t).
"""


def load(text, **options):
    return tileplan.loads(text, name="frog.lp", **options)


@pytest.mark.parametrize(
    ("times", "horizon", "budget", "cost"),
    [
        ("#const n = 9.  time(1..n).  :- not at(8, n).", "n", 9, 3),
        ("time(1..t).  :- not at(8, t).", "t", None, 3),
        (
            "#const horizon = 9. [override]  time(T) :- T = 1..horizon.  :- not at(8, horizon).",
            "horizon",
            9,
            3,
        ),
        ("#const n = 9.  #const last = n-1.  time(1..last).  :- not at(8, last).", "n", 9, 4),
        ("#const m = 9.  #const goal = 8.  stone(1..goal).  time(1..m).  :- not at(goal, m).", "m", 9, 3),
        ("#const m = 9.  time(1).  time(T+1) :- time(T), T < m.  :- not at(8, m).", "m", 9, 3),
        ("#const m = 9.  moves(m).  time(1..M) :- moves(M).  :- not at(8, m).", "m", 9, 3),
        ("#const m = 9.  #const d = 2.  time(1..m).  :- not at(8, m).  :- hop(2, T), T > d.", "m", 9, 3),
    ],
)
def test_the_one_constant_that_bounds_the_times_is_the_horizon(caplog, times, horizon, budget, cost):
    with caplog.at_level(logging.INFO, "tileplan"):
        level = load(HOPS + times)
    assert f"taking the constant {horizon} for the horizon" in caplog.text
    assert (level.budget, tileplan.solve(level).cost) == (budget, cost)


@pytest.mark.parametrize(
    ("times", "candidates"),
    [
        ("#const a = 3.  #const b = 4.  time(1..a).  time(1..b).", "several constants.* are a, b$"),
        ("#const a = 3.  #const b = 4.  time(1..a*b).", "no constant clearly.* are a, b$"),
        ("moves(9).  time(1..M) :- moves(M).", "are moves/1$"),
        ("time(1).  time(2).", "are time/1$"),
        ("time(1..9).", "are time/1$"),
        ("time(1; 2).", "there is no candidate"),
    ],
)
def test_an_unclear_horizon_is_refused_with_the_candidates(times, candidates):
    with pytest.raises(tileplan.UsageError, match=candidates):
        load(HOPS + times)


@pytest.mark.parametrize(
    ("times", "horizon", "budget"),
    [
        ("moves(15).  time(1..M) :- moves(M).  :- moves(M), not at(8, M).", "moves/1", 15),
        ("time(1..M) :- moves(M).  :- moves(M), not at(8, M).", "moves/1", None),
        ("#const k = 5.  moves(k+1).  time(1..M) :- moves(M).  :- moves(M), not at(8, M).", "moves/1", 6),
        ("time(1).  time(2).  time(3..5).  :- not at(8, _).", "time/1", 5),
        ("#const a = 7.  #const a = 7.  #const b = 1.  time(1..a).  time(1..b).  :- not at(8, a).", "a", 7),
    ],
)
def test_a_named_horizon_gives_the_budget(times, horizon, budget):
    level = load(HOPS + times, horizon=horizon)
    assert (level.budget, tileplan.solve(level).cost) == (budget, 3)


@pytest.mark.parametrize(
    ("times", "horizon", "message"),
    [
        ("time(1..n).", "m", "does not use a constant m$"),
        ("moves(3).  time(1..M) :- moves(M).", "moves", "write --horizon moves/1"),
        ("moves(3).  time(1..n).", "moves/1", "no rule of the program reads"),
        ("moves(3).  moves(5).  time(1..M) :- moves(M).", "moves/1", "line 2: the horizon must be one fact"),
        (
            "moves(3) :- at(0, 0).  time(1..M) :- moves(M).",
            "moves/1",
            "line 2: .* must be a fact with a number",
        ),
        ("#const a = b.  #const b = a.  time(1..n).  p(a).", "n", "cyclic"),
        ("#const n = many.  time(1..n).", "n", "must be a number"),
        ("#const n = -1.  time(1..n).", "n", "must be from 0"),
        ("time(1..n).", "n/2", "a constant such as n, or a fact"),
        ("time(1..n).", 3, "the horizon must be a name"),
    ],
)
def test_a_wrong_horizon_is_refused(times, horizon, message):
    with pytest.raises((tileplan.UsageError, tileplan.LevelError), match=message):
        load(HOPS + times, horizon=horizon)


@pytest.mark.parametrize("name", ["n", "t", "horizon"])
def test_the_option_for_constants_sets_the_budget(name):
    level = load(f"{HOPS} #const {name} = 9.  time(1..{name}).  :- not at(8, {name}).", clingo=f"-c {name}=4")
    assert (level.budget, tileplan.count(level), tileplan.count(level, budget=3)) == (4, 1, 3)


@pytest.mark.parametrize("include", ["", "#include <incmode>.", "#include  < incmode >\n."])
def test_an_incremental_program_needs_the_include_or_the_query(include):
    level = load(include + STEPS)
    assert (level.budget, tileplan.solve(level).cost, tileplan.count(level, budget=9)) == (None, 3, 3)


@pytest.mark.parametrize(("imax", "cost"), [(3, None), (4, 3)])
def test_imax_is_the_number_of_steps_to_try(imax, cost):
    for level in (load(f"#const imax = {imax}.{STEPS}"), load(STEPS, clingo=f"-c imax={imax} -c imin=1")):
        assert (level.budget, tileplan.solve(level).cost) == (imax - 1, cost)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#const imin = 5.", "imin must be 0 or 1"),
        ("#const imax = 0.", "imax must be at least 1"),
        ('#const istop = "UNSAT".', 'istop must be "SAT"'),
        ('#include "other.lp".', "line 1: #include is not allowed"),
        ("#script (python)\n#end.", "line 1: #script is not allowed"),
        ("p(@f(1)).", "line 1: a call of a script"),
        ("#show @f(1).", "line 1: a call of a script"),
        ("&sum { 1 } > 0.", "line 1: theory atoms"),
        ("#program always.  :- &tel { > p }.", "line 1: this is a telingo program"),
        ("p(X) :- not q(X).", "line 1: unsafe variables"),
        ("p(1 2).", "line 1: syntax error"),
    ],
)
def test_what_cannot_be_obeyed_is_refused(text, message):
    with pytest.raises((tileplan.UsageError, tileplan.LevelError), match=message):
        load(f"{text}\n#program base. {STEPS}")


def test_a_telingo_program_is_refused_by_name(write):
    game = write("#program initial.\nat(0).\n#program dynamic.\nat(P+1) :- 'at(P).", "frog.lp")
    done = cli("solve", write("stone(1).", "pond.lp"), "--game", game)
    assert done.returncode == 2
    assert "frog.lp, line 1: this is a telingo program" in done.stderr


def test_an_instance_may_hold_rules_and_constants_under_any_name(write):
    game = write(HOPS + "time(1..n).  :- shore(P), not at(P, n).", "frog.lp")
    more = write(":- hop(2, 1).  :- hop(2, 2).", "more.lp")
    for name in ("pond.lp", "pond.txt", "pond"):
        instance = write("#const n = 6.  width(4).  shore(2*W) :- width(W).", name)
        level = tileplan.load(instance, game=game, rules=[more])
        assert (level.game, level.title, level.budget) == ("frog", "pond", 6)
        assert tileplan.solve(level).text == "hop(3,1) hop(3,2) hop(2,3)"


@pytest.mark.parametrize(
    ("show", "plan"),
    [
        ("", "hop(3,1) hop(3,2) hop(2,3)"),
        ("#show hop/2.  #show size/1.  size(8).", "size(8) hop(3,1) hop(3,2) hop(2,3)"),
        ("#show at/2.  #show hop/2.", "at(0,0) at(3,1) hop(3,1) at(6,2) hop(3,2) at(8,3) hop(2,3)"),
        ("#show.  #show (-N, T) : hop(N, T).", "(-3,1) (-3,2) (-2,3)"),
        ('#show.  #show go(T, "é") : hop(3, T).', 'go(1,"é") go(2,"é")'),
        (
            "rest(T); stay(T) :- time(T), T < 2.  :- stay(1).",
            "rest(1) hop(3,1) hop(3,2) hop(2,3)",
        ),
    ],
)
@pytest.mark.parametrize("engine", ["asp", "circuit"])
def test_a_plan_is_the_shown_or_chosen_atoms_in_the_order_of_their_times(show, plan, engine):
    level = load(f"{HOPS} time(1..n).  :- not at(8, n).  :- hop(2, 1..2).  {show}", horizon="n")
    assert tileplan.solve(level, engine=engine, budget=5).text == plan


def test_times_need_not_be_shifted_to_be_found():
    text = (
        "time(1..n).  { go(T) } :- time(T).  :- #count { T : go(T) } != 2.  #const final = 1.  ok(3&final)."
    )
    assert tileplan.solve(load(text)).cost == 2
    with pytest.raises(tileplan.UsageError, match=r"are k, n$"):
        load(text + "  size(1..k).  { paint(S) } :- size(S).")


def test_a_level_that_quotes_a_rule_is_still_a_level():
    text = LEVEL1.read_text().replace("Level 1", "a :- not b")
    assert tileplan.loads(text, name="level.lp").game == "helltaker"
    with pytest.raises(tileplan.UsageError, match="--horizon is for a single-shot program"):
        tileplan.loads(text, horizon="n")


def test_a_file_that_is_neither_a_game_nor_a_program_is_told_both_ways(write):
    for text, advice in (("{ a }.", "--horizon"), ("#program step(t).  { a(t) }.", "#include <incmode>")):
        with pytest.raises(tileplan.UsageError, match=f"action/1 is never defined.*{advice}"):
            tileplan.solve(tileplan.loads("x.", name="level.lp", game=write(text, "game.lp")))


def test_a_game_without_steps_is_still_a_game(write):
    game = write("action(a).  { lucky }.  won(0) :- lucky.", "game.lp")
    assert tileplan.check(tileplan.loads("x.", name="level.lp", game=game), "").cost == 0


@pytest.mark.parametrize("name", ["example:level1", "example:relay", "example:first_push"])
def test_an_emitted_program_has_the_plans_of_its_level(name):
    level = tileplan.load(name)
    cost = tileplan.solve(level).cost
    [text] = tileplan.emit(level, budget=cost + 1).values()
    program = tileplan.loads(text)
    assert (program.budget, tileplan.solve(program).cost) == (cost + 1, cost)
    assert tileplan.count(program) == tileplan.count(level, budget=cost + 1)


def test_programs_in_a_folder_count_only_if_it_has_no_levels(write):
    folder = write(STEPS, "mixed/frog.lp").parent
    assert [level.title for level in tileplan.load_all(folder)] == ["frog"]
    write(LEVEL1.read_text(), "mixed/level.txt")
    assert [level.title for level in tileplan.load_all(folder)] == ["Level 1"]


def test_an_empty_instance_gets_a_warning(write):
    [warning] = tileplan.load(write("", "empty.lp"), game=RIVER).warnings
    assert "the file is empty" in warning


def test_a_batch_goes_on_after_a_bad_instance(write):
    instances = write("size(a, 2).  wanted(2).", "good.lp"), write("size(a 2).", "bad.lp")
    done = cli("solve", *instances, *JUGS[1:], "--json", "--horizon", "n")
    assert done.returncode == 2
    assert [(each["status"], each["plan"]) for each in records(done)] == [
        ("solved", ["do(fill(a),1)"]),
        ("error", None),
    ]
    solutions = tileplan.solve_many(instances, game=JUGS[2], horizon="n")
    assert [each.status for each in solutions] == ["solved", "error"]


def test_a_count_of_zero_at_the_budget_does_not_deny_shorter_plans(write):
    path = write(f"{HOPS} #const n = 5.  time(1..n).  :- not at(8, n).", "frog.lp")
    for command in ("count", "enumerate"):
        done = cli(command, path)
        assert done.returncode == 1
        assert "there is no answer set at the horizon 5" in done.stderr
    assert cli("count", path, "--shortest").stdout == "3\n"


@pytest.mark.parametrize(
    "line",
    [
        ["check", RIVER, "a"],
        ["show", RIVER],
        ["show", RIVER, "--solve"],
        ["explain", RIVER],
        ["emit", RIVER],
        ["play", RIVER],
        ["strategies", RIVER],
        ["studio", "--no-browser", "--game", RIVER],
        ["studio", "--no-browser", RIVER],
        ["generate", RIVER, "--cost", "3"],
        ["solve", RIVER, "--steps"],
        ["enumerate", RIVER, "--steps"],
        ["count", RIVER, "--after", "a"],
        ["solve", RIVER, "--engine", "sat"],
        ["solve", RIVER, "--engine", "search"],
        ["solve", RIVER, "--horizon", "n"],
    ],
    ids=lambda line: " ".join(word for word in line if isinstance(word, str)),
)
def test_other_commands_refuse_in_one_line(line):
    done = cli(*line)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "plain clingo" in done.stderr or "incremental" in done.stderr
