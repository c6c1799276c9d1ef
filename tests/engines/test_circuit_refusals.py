"""The circuit refuses a step whose outcome depends on more than the state and the action, and names the
rule.
"""

import re

import pytest
from bare_games import make_circuit_engine
from helpers import LEVEL1, cli, records

import tileplan

GAME = """action(a; b).  init(n(0)).  slot(1..3).
#program step(t).
holds(n(N+1), t) :- holds(n(N), t-1), N < 3.  won(t) :- holds(n(3), t).  hurry(t) :- do(a, t).
"""
# In each case, the first rule is the one that the error must name.
REFUSED = {
    "makes a choice other than the action": [
        ["{ holds(luck, t) }."],
        ["{ unread(t) } :- do(a, t)."],
        ["holds(x, t); holds(y, t) :- do(a, t)."],
        ["1 #sum { S : pick(S, t) : slot(S) } 2."],
        ["do(a, t) :- holds(n(1), t-1)."],
        ["#program base.", "{ slot(4) }."],
    ],
    "is on a loop through negation": [
        ["holds(x, t) :- not holds(y, t).", "holds(y, t) :- not holds(x, t)."],
        ["unread(t) :- not unread(t), do(a, t)."],
        ["free(t) :- not not free(t)."],
        ["skips(t) :- do(a, t)."],
        ["odd(S, t) :- slot(S), #count { R : odd(R, t) } != 1."],
        ["odd(S, t) :- slot(S), #sum { -1, R : odd(R, t); 2 : do(a, t) } >= 0."],
        ["sure(S, t) :- slot(S), do(a, t) : sure(R, t)."],
        ["#program base.", "left :- not right.", "right :- not left."],
    ],
    "looks more than 100 steps back": [[":- holds(n(1), t-101), do(a, t)."]],
    "looks at the clock": [
        [":- do(a, t), t = 57."],
        [":- do(a, t), t >= 57."],
        [":- do(a, t), 57 > t."],
        [":- slot(S), t > 0, t <= S+1."],
        [":- do(a, t), 1 < t < 30."],
        [":- do(a, t), t < (t-5)*(t-5)."],
        [":- do(a, t), t \\ 2 = 0."],
        [":- do(a, t), 0 < X, X < t."],
        ["holds(stamp(t), t) :- do(a, t)."],
        ["holds(stamp(T), T) :- do(a, T), T = t."],
        [":- do(a, t), slot(t)."],
        [":- do(a, t), given(t-1)."],
        [":- #sum { t : do(a, t) } > 1."],
        [":- #count { T : do(a, T), T = t; 2 : do(b, t-1) } > 1."],
        [":- 2 { holds(n(0), 0); holds(n(0), t-1) }."],
        [":- slot(T), not do(a, t) : T = t."],
        ["late(t) :- t > 20.", ":- late(t), do(a, t)."],
        [":- storm(t), do(a, t).", "#program base.", "storm(2)."],
    ],
    "may look at holds/2 at a time after t": [[":- not holds(n(1), 2)."], [":- holds(n(1), T), do(a, t)."]],
    "may look at hurry/1 at a time after t": [[":- hurry(t), hurry(1+t)."]],
    "looks at do/2 at a time that is no fixed distance from t": [
        [":- 2 { do(a, T) }."],
        [":- do(a, t), do(b, T), T < t."],
    ],
    "has one condition on hurry/1 both at t and before": [["holds(x, t) :- do(a, t) : hurry((t; t-1))."]],
    "is in base and may look at hurry/1 after the start": [["#program base.", ":- hurry(T), slot(T)."]],
    "defines holds/2 in base for a time that a step may define too": [["#program base.", "holds(n(3), 2)."]],
    "defines seen/1 at a time other than t": [["seen(N) :- holds(n(N), t).", ":- seen(2), do(a, t)."]],
    "defines holds/2 at a time other than t": [["holds(x, t-1) :- do(a, t)."]],
    "is not a plain rule": [["#external wind(t). [free]"], [":~ do(a, t). [1, t]"]],
}


@pytest.mark.parametrize(
    ("irregularity", "lines"),
    [(irregularity, lines) for irregularity, cases in REFUSED.items() for lines in cases],
    ids=str,
)
def test_the_refusal_names_the_rule(monkeypatch, irregularity, lines):
    skipped = lines[0].startswith("#program")
    message = f"rule that {irregularity}; use --engine asp (bare.lp, line {4 + skipped}: {lines[skipped]})"
    with pytest.raises(tileplan.UsageError, match=re.escape(message)):
        make_circuit_engine(monkeypatch, GAME + "\n".join(lines)).find_shortest_plan()


def test_the_game_alone_has_a_circuit(monkeypatch):
    assert make_circuit_engine(monkeypatch, GAME).count_plans(shortest=True) == {3: 8}


def test_a_rule_is_quoted_on_one_line_as_text(monkeypatch):
    rule = 'x("é", t).  :- do("\x1b", t),\n   t = 57.  y(t).'
    with pytest.raises(tileplan.UsageError, match=re.escape('line 4: :- do("\\x1b", t), t = 57.)')):
        make_circuit_engine(monkeypatch, GAME + rule)


def test_the_exit_code_is_2(write):
    rules = write("#program step(t).\n:- do(u, t), t \\ 2 = 0.", "mine.lp")
    done = cli("solve", LEVEL1, "--engine", "circuit", "--json", "--rules", rules)
    assert (done.returncode, records(done)[0]["status"]) == (2, "error")
    assert f"the clock; use --engine asp ({rules}, line 2" in done.stderr
