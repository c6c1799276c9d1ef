"""A mistake in a user's file is named by its file and line, and an undefined name gets a warning."""

import pytest
from helpers import LEVEL1, cli, records
from own_games import RINK, SKATER, refusal

import tileplan

STEP = "#program step(t).\n"
MISTAKES = [
    ("a.\nb :- a\nc.", 3, "syntax error, unexpected <IDENTIFIER>"),
    ("a.\n\nb :- a\n\n", 3, "syntax error, unexpected EOF"),
    ("% é\n%* never closed", 2, "unexpected <EOF>"),
    ('a("é").\nb(“x”).', 2, "lexer error, unexpected '“'"),
    (
        STEP + "p(X, t) :- not do(X, t).",
        2,
        "unsafe variables in: p(X, t) :- not do(X, t). note: 'X' is unsafe",
    ),
    ("#const n = 1.\n#const n = 2.", 2, "redefinition of constant"),
    ('\n#include "/dev/zero".', 2, "#include is not allowed"),
    ("\n#include <incmode>.", 2, "#include is not allowed"),
    ("\n#script (python)\nprint(1)\n#end.", 2, "#script is not allowed"),
    ("\np(@f(1)).", 2, "a call of a script"),
    ("\n&sum { 1 } > 0.", 2, "theory atoms"),
    ("\n#edge (1, 2).", 2, "#edge"),
    (STEP + ":~ do(u, t). [1, t]", 2, "have no effect"),
    (STEP + "#external wind(t). [true]", 2, "always false"),
    ("\n#program step.", 2, "never grounded"),
    ("\n#program steps(t).", 2, "never grounded"),
    ("\n:- holds(hero(33), t).", 2, "belongs below #program step(t)"),
    ("\n:- do(u, T).", 2, "belongs below #program step(t)"),
    ("\nholds(flipped, 3).", 2, "belongs below #program step(t)"),
    (STEP + "holds(wet, t+1) :- do(u, t).", 2, "must have t as its time"),
    (STEP + "seen(C) :- holds(hero(C), t).", 2, "must have t as its time"),
    (STEP + ":- do(u, t), do(d, t+1).", 2, "cannot look ahead"),
    (STEP + ":- do(u, t), do(d, 1+t).", 2, "cannot look ahead"),
    (STEP + ":- do(u, t), do(d, T), T > t.", 2, "cannot look ahead"),
    (STEP + "#const k = 1.  :- do(u, t), do(d, t+k).", 2, "cannot look ahead"),
    (STEP + "holds(wet, T) :- do(u, t), T = t-1.", 2, "must have t as its time"),
    ("#const now = t.\n#program step(t).  :- now > 1.", 2, "write t for the step"),
    ("\n#const t = 3.", 2, "give the constant another name"),
    ("\n#const tuning = fast.", 2, "tuning is on or off"),
    ("far(C) :- barred(C, 2).\naction(wait) :- far(_).", 2, "action/1 never changes"),
    pytest.param(
        "\np(" + "f(" * 100_000 + "1" + ")" * 100_001 + ".", 2, "more than 1,000 deep", id="brackets"
    ),
    pytest.param("\np(" + "1+" * 100_000 + "1).", 2, "more than 1,000 deep", id="sum"),
    pytest.param("\np(" + "-" * 100_000 + "1).", 2, "more than 1,000 deep", id="signs"),
    (STEP + "action(wait) :- turn(t).", 2, "belongs below #program base"),
    (STEP + "do(u, t) :- turn(t).", 2, "only the skeleton defines do"),
    ("#program check(t).\n:- query(t), not holds(has_key, t).", 2, "say what wins with won(t)"),
]


@pytest.mark.parametrize(("text", "line", "cause"), MISTAKES)
def test_a_mistake_is_named(write, text, line, cause):
    fine, path = write("% fine\n\n\nfine.", "fine.lp"), write(text, "mine.lp")
    message = refusal(LEVEL1.read_text(), rules=[fine, path])
    assert message.startswith(f"{path}, line {line}: ") and cause in message, message


@pytest.mark.parametrize(
    "command", ["solve", "enumerate", "count", "check", "emit", "show", "explain", "play"]
)
@pytest.mark.parametrize("option", ["--rules", "--game"])
def test_every_command_exits_with_2(write, command, option):
    path = write("a.\nb c.", "mine.lp")
    plan = ["u"] if command == "check" else []
    done = cli(command, LEVEL1, *plan, option, path)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"{path}, line 2: syntax error" in done.stderr


def test_directives_without_effect_are_ignored(write):
    text = (
        '% #include "x".\n#show.  #show cell/1.  note("#include é").\n#program check(t).\n#external query(t).'
    )
    level = tileplan.load(LEVEL1, rules=[write(("\ufeff" + text).replace("\n", "\r\n"), "mine.lp")])
    assert (tileplan.count(level, engine="asp"), level.warnings) == (8, ())


@pytest.mark.parametrize(
    ("rule", "warning"),
    [
        (":- hols(hero(33), t).", "line 2: hols/2 is used and never defined; did you mean holds/2?"),
        (":- holds(hero(33)).", "line 2: holds/1 is used and never defined; did you mean holds/2?"),
        (":- holds(hero(C), t), not lava(C).", "line 2: lava/1 is used and never defined"),
        (":- holds(herro(33), t).", "line 2: the fluent herro is used and never defined; did you mean hero?"),
        ("#program base.\np(1/0).", "line 3: operation undefined: (1/0)"),
    ],
)
def test_an_undefined_name_or_operation_gets_a_warning(write, rule, warning):
    path = write(STEP + rule, "mine.lp")
    assert tileplan.load(LEVEL1, rules=[path]).warnings == (f"{path}, {warning}",)


def test_a_declared_name_gets_no_warning(write):
    rules = (
        "#defined lava/1.\n" + STEP + ":- holds(hero(C), t), key(C), lava(C), holds(lock(C), t), skips(t)."
    )
    assert tileplan.load(LEVEL1, rules=[write(rules, "mine.lp")]).warnings == ()


def test_a_game_without_a_win_gets_a_warning(write):
    path = write(SKATER.replace("won(t)", "win(t)"), "skater.lp")
    assert tileplan.loads(RINK, game=path).warnings == (f"{path}: won/1 is never defined",)


@pytest.mark.parametrize("command", ["solve", "count", "enumerate", "explain", "emit"])
@pytest.mark.parametrize(("old", "new", "line"), [("won(t)", "win(t)", 13), ("action(D)", "move(D)", 1)])
def test_a_game_without_a_win_or_actions_is_not_called_unsolvable(write, command, old, new, line):
    path = write(SKATER.replace(old, new), "skater.lp")
    done = cli(command, write(RINK), "--game", path)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"{path}, line {line}: {old.partition('(')[0]}/1 is never defined; " in done.stderr


def test_a_deep_term_within_the_limit_is_read(write):
    deep, wide = "f(" * 990 + "1" + ")" * 990, "; ".join(f"{number}-1" for number in range(2000))
    rules = write(f'p({deep}).  q({wide}).  r("{"(" * 2000}").  % {"(" * 2000}', "deep.lp")
    assert tileplan.count(tileplan.load(LEVEL1, rules=[rules])) == 8


def test_an_open_start_gets_a_warning(write):
    path = write("\n{ init(has_key) }.", "mine.lp")
    [warning] = tileplan.load(LEVEL1, rules=[path]).warnings
    assert warning.startswith(f"{path}, line 2: the start is open")
    assert not tileplan.load(LEVEL1, rules=[write("{ windy }.  :- windy.", "closed.lp")]).warnings


def test_explain_names_the_fluents_that_nothing_carries_on(write):
    rules = SKATER.replace("init(skater", "init(charged; lit).  inertial(lit).  init(skater")
    path = write(rules + ":- won(t), not holds(charged, t).", "skater.lp")
    assert "never carried on: charged.\n" in cli("explain", write(RINK), "--game", path).stdout


@pytest.mark.parametrize("more", [[], ["--"]], ids=["shortcut", "typer"])
def test_a_second_game_gets_a_warning(more):
    done = cli("count", "--game", "lunar", "--game", "helltaker", *more, LEVEL1)
    assert (done.stdout, "--game is given more than once" in done.stderr) == ("8\n", True)


def test_a_warning_is_printed_once_and_not_among_the_results(write):
    done = cli("count", LEVEL1, LEVEL1, "--json", "--rules", write(":- lava.", "mine.lp"))
    assert (done.returncode, [record["count"] for record in records(done)]) == (0, [8, 8])
    assert done.stderr.count("warning:") == 1


def test_a_missing_file():
    assert (
        refusal(RINK, game="nowhere.lp") == refusal(RINK, rules=["nowhere.lp"]) == "nowhere.lp: no such file"
    )


@pytest.mark.parametrize("rules", ["n(0).  n(N+1) :- n(N).", STEP + "n(0, t).  n(N+1, t) :- n(N, t)."])
@pytest.mark.parametrize("command", [["solve"], ["check", "d"], ["solve", "--after", "d"]])
def test_grounding_without_an_end_is_a_limit(write, rules, command):
    done = cli(command[0], LEVEL1, *command[1:], "--rules", write(rules, "mine.lp"), "--timeout", 0.3)
    assert (done.returncode, "time ran out" in done.stderr) == (3, True)
