"""A step that is no function of the state and the action is refused, by its rule."""

import re

import pytest
from bare_games import circuit_for
from helpers import LEVEL1, cli, records

import tileplan

GAME = """action(a; b).  init(n(0)).  slot(1..3).
#program step(t).
holds(n(N+1), t) :- holds(n(N), t-1), N < 3.  won(t) :- holds(n(3), t).  hurry(t) :- do(a, t).
"""
# The rule to blame comes first.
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
    "looks at t-2": [
        [":- holds(n(1), t-2), do(a, t)."],
        ["#program check(t).", "won(t) :- holds(n(1), t - 2)."],
    ],
    "looks at an earlier action": [[":- do(A, t), do(A, t-1)."], [":- 2 { do(a, t); do(a, t-1) }."]],
    "looks at hurry at t-1, and so at an earlier action or state": [[":- hurry(t), hurry(t-1)."]],
    "looks at old at t-1, and so at an earlier action or state": [
        [":- old(t-1), do(a, t).", "old(t) :- holds(n(0), t-1)."]
    ],
    "looks at the clock": [
        [":- do(a, t), t = 57."],
        [":- do(a, t), t >= 57."],
        [":- do(a, t), 2 > t."],
        [":- slot(S), t > 0, t <= S+1."],
        [":- do(a, t), 1 < t < 3."],
        [":- do(a, t), t < (t-5)*(t-5)."],
        [":- do(a, t), t \\ 2 = 0."],
        ["holds(stamp(t), t) :- do(a, t)."],
        [":- do(a, t), slot(t)."],
        [":- do(a, t), given(t-1)."],
        [":- do(a, t+1)."],
        [":- #sum { t : do(a, t) } > 1."],
        [":- holds((n(1); n(2)), t), t > 1."],
        [":- query(t), do(a, t)."],
        ["late(t) :- t > 1.", ":- late(t), do(a, t)."],
        [":- storm(t), do(a, t).", "#program base.", "storm(2)."],
        ["#const now = t.", ":- now > 1."],
    ],
    "looks at holds at a time other than t or t-1": [
        [":- holds(n(1), 2)."],
        [":- holds(n(1), T), do(a, t)."],
    ],
    "looks at do at a time other than t or t-1": [[":- 2 { do(a, T) }."]],
    "defines seen at a time other than t": [["seen(N) :- holds(n(N), t).", ":- seen(2), do(a, t)."]],
    "defines holds at a time other than t": [["holds(x, t-1) :- do(a, t)."]],
    "is not a plain rule": [["#external wind(t). [free]"], [":~ do(a, t). [1, t]"]],
}


@pytest.mark.parametrize(
    ("fault", "lines"), [(fault, lines) for fault, cases in REFUSED.items() for lines in cases], ids=str
)
def test_it_names_the_rule(monkeypatch, fault, lines):
    skipped = lines[0].startswith("#program")
    message = f"rule that {fault}; use --engine asp (bare.lp, line {4 + skipped}: {lines[skipped]})"
    with pytest.raises(tileplan.UsageError, match=re.escape(message)):
        circuit_for(monkeypatch, GAME + "\n".join(lines))


def test_the_game_alone_is_a_circuit(monkeypatch):
    assert circuit_for(monkeypatch, GAME).count(shortest=True) == {3: 8}


def test_a_rule_is_quoted_on_one_line_as_text(monkeypatch):
    rule = 'x("é", t).  :- do("\x1b", t),\n   t = 1.  y(t).'
    with pytest.raises(tileplan.UsageError, match=re.escape('line 4: :- do("\\x1b", t), t = 1.)')):
        circuit_for(monkeypatch, GAME + rule)


def test_the_exit_code_is_2(write):
    rules = write("#program step(t).\n:- do(u, t), do(d, t-1).", "mine.lp")
    done = cli("solve", LEVEL1, "--engine", "circuit", "--json", "--rules", rules)
    assert (done.returncode, records(done)[0]["status"]) == (2, "error")
    assert f"an earlier action; use --engine asp ({rules}, line 2" in done.stderr
