"""Plans are read as people type them."""

from contextlib import suppress

import pytest
from helpers import CLEAN
from hypothesis import given
from hypothesis import strategies as st

import tileplan
from tileplan.printable import quote

PLANS = [
    (
        "helltaker",
        ["rdr", "RDR", "r d r", "r,d, r", "→↓→", "[OK] rdr", " rdr\r\n", "r\xa0dr", ["r", "d", "r"]],
    ),
    ("lunar", ["Pd Gl Rr Rd", "PD,GL,RR,RD", "pd gl rr rd", "P↓ G← R→ R↓", "[OK] Pd Gl Rr Rd"]),
    ("squares", ["rosé rosé rosé rosé", "ROSÉ,Rosé, rosé\nrosé"]),
    ("lara", ["r r d", "R,R,D", "→ → ↓", "→→↓", "rrd"]),
]


@pytest.mark.parametrize(("game", "plans"), PLANS)
def test_plans_as_people_type_them(game, plans):
    level = tileplan.loads(CLEAN[game].replace("H B#\n M D\n#  #", "H #\n#  D"))
    verdicts = {tileplan.check(level, plan) for plan in plans}
    assert [verdict.valid for verdict in verdicts] == [True]


def test_other_letters():
    text = "Turn\n9\nH #\n#  D"
    assert tileplan.solve(tileplan.loads(text, letters="hbgd")).text == "dbd"
    assert tileplan.check(tileplan.loads(text, letters="hbgd"), "d↓d").valid
    with pytest.raises(tileplan.PlanError, match="--letters hbgd"):
        tileplan.check(tileplan.loads(text), "dbd")
    assert "--letters hbgd" in tileplan.check(tileplan.loads("Right\n2\nH  D"), "dd").reason
    with pytest.raises(tileplan.PlanError, match="action 2 of the plan, 'x'"):
        tileplan.check(tileplan.loads(text), "rx")


@pytest.mark.parametrize("colour", ["light blue", "a, b", "[OK]", "→", "\x1b[31m", "İß"])
def test_any_colour_name_survives_the_round_trip(colour):
    level = tileplan.loads(f"{colour}:0,0 >\n{colour}:2,0\nblue:0,1 >\nblue:1,1")
    solution = tileplan.solve(level)
    assert solution.text.isprintable()
    assert tileplan.check(level, solution.text).cost == tileplan.check(level, solution.plan).cost == 3


@pytest.mark.slow
@pytest.mark.parametrize("game", CLEAN)
@given(plan=st.text() | st.text("udlrRP→ ,throw:0-3"))
def test_arbitrary_plans(game, plan):
    with suppress(tileplan.PlanError):
        verdict = tileplan.check(tileplan.loads(CLEAN[game]), plan)
        assert verdict.valid or verdict.reason


def test_a_stray_joiner_is_spelled_out_when_it_is_cited():
    assert (quote("\u200d"), quote("a\u200db")) == ("'\\u200d'", "'a\u200db'")
    assert quote("\u200d" * 3, longest=2) == "'\\u200d\\u200d...'"
