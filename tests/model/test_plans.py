"""Plans are read as people publish them, and as other programs print them."""

import json
import subprocess
import sys

import pytest
from helpers import CLEAN, CORRIDOR, LEVELS, cli
from hypothesis import given
from hypothesis import strategies as st
from own_games import BRIDGE

import tileplan
from tileplan.loading.level import get_context

TEXTS = CLEAN | {
    "x": "X..G.\n.....\n..P.L",
    "colours": "Light blue:0,0 v\nLight blue:0,2\nBlue:1,0 v\ns1:2,0 v",
    "numbers": "1:0,0 v\n1:0,2\n2:1,0 v",
}


def read(game, plan, **keywords):
    return " ".join(get_context(tileplan.loads(TEXTS[game], **keywords)).parse_plan(plan))


FORMS = {
    ("helltaker", "r r r d l l"): [
        "Right, right, RIGHT; down then left and left.",
        "3r d 2l",
        "3rd2l",
        "r3dl2",
        "R3 D L2",
        "r3 d 2l",
        "3 right down 2 left",
        "right 3 down left 2",
        "right 3, down, 2 left",
        "right x3 down left x2",
        "3x right, down, 2 \u00d7 left",
        "Rx3 D Lx2",
        "right (3) down left(x2)",
        "right 3 times down left 2 times",
        "3→↓2←",
        "➡️➡️➡️⬇️⬅️⬅️",
        "[→, →, →, ↓, ←, ←]",
        "['R', 'R', 'R', 'D', 'L', 'L']",
        '["right", "right", "right", "down", "left", "left"]',
        "('r',) * 3, d, l, l",
        "(r r r d l l)",
        "2(r)rd2(l)",
        "r-r-r-d-l-l",
        "east -> east -> east -> south -> west -> west",
        "3 droite, bas, 2 gauche",
        "1. 3 right\n2. down\n3. 2 left",
        "0: right\n1: right\n2: right\n3: down\n4: left\n5: left",
        "do(l,10) do(r,1) do(r,3) do(r,2) do(d,5) do(l,9)",
        "% Mine\ndo(r, 1). do(r, 2).\ndo(r, 3). undo(u, 4). was(do(u, 4)). do(d, 4). do(l, 5). do(l, 6).",
        '{"cost": 6, "plan": ["r", "r", "r", "d", "l", "l"]}\n{"cost": 7, "plan": ["u"]}\n',
    ],
    ("helltaker", "u l r l r l r"): ["u3(lr)", "up, [left, right] x 3"],
    ("helltaker", ""): ["[]", "; cost = 0", "Answer: 1\n\nSATISFIABLE\n", '{"plan": []}'],
    ("lunar", "Pd Gl Rr Rd"): [
        "Purple Down, Green Left, Red Right, Red Down",
        "P DOWN G LEFT R RIGHT R DOWN",
        "PdGlRrRd",
        "P-D, G-L, R-R, R-D",
        "purple ↓ green ← red → red ↓",
        "[(P, down), (G, left), (R, right), (R, down)]",
        "[('p', 'd'), ('g', 'l'), ('r', 'r'), ('r', 'd')]",
        "1) p: down 2) g: left 3) r: right 4) r: down",
        'do(slide("R",d),4) do(slide("P",d),1) do(slide("G",l),2) do(slide("R",r),3)',
    ],
    ("x", "Xu Xu Pl"): ["2 red up, purple left", "2 X up P left", "2x Xu Pl", "Xu x2 Pl", "XuXuPl"],
    ("colours", "light blue light blue blue s1"): [
        "2 light blue, blue, s1",
        "['Light blue', 'light blue', 'blue', 's1']",
        "light-blue x2 blue s1",
    ],
    ("numbers", "1 1 1 2"): ["[1, 1, 1, 2]", "1 x3 2"],
    ("lara", "r r throw:3 lever"): [
        "2 right, throw 3, lever",
        "step 0: WALK R A B\n1: WALK R B C\n2: THROW TILE_3\n3: LEVER",
        "Step 0: right\nStep 1: right\nStep 2: throw 3\nStep 3: lever",
        "rr throw(3) lever",
        "do(r,1) do(r,2) do(throw(3),3) do(lever,4)",
    ],
}


@pytest.mark.parametrize(("game", "meant", "plan"), [(*key, plan) for key in FORMS for plan in FORMS[key]])
def test_forms(game, meant, plan):
    assert read(game, plan) == meant


def test_words_and_atoms_mean_the_same_in_any_letters():
    assert [read("helltaker", plan, letters="hbgd") for plan in ("2d down", "do(r,1) do(r,2) do(d,3)")] == [
        "r r d"
    ] * 2
    with pytest.raises(tileplan.PlanError, match="--letters hbgd"):
        read("helltaker", '{"plan": ["d", "b"]}')


@pytest.mark.parametrize(
    ("game", "plan", "cause"),
    [
        ("helltaker", "right rigth", "action 2 of the plan, 'rigth'"),
        ("helltaker", "3", "no action to repeat"),
        ("helltaker", "2 r 3", "for the same action"),
        ("helltaker", "0r", "'0'"),
        ("helltaker", "-2 r", "'-2'"),
        ("helltaker", "[r, r", "closing ]"),
        ("helltaker", "r, r)", "'\\)'"),
        ("helltaker", "(" * 5000, "is not an action"),
        ("helltaker", "999(999(r))", "over the limit"),
        ("helltaker", "up → left → down", "may be moves or not"),
        ("helltaker", "do(r,1) do(l,1)", "two actions at the time 1"),
        ("helltaker", "do(r,1) do(jump,2)", "'do\\(jump,2\\)' is not an action"),
        ("helltaker", "do(r,1) do(r,2", "is not an action"),
        ("helltaker", "Solving...\nUNSATISFIABLE\n", "no answer set"),
        ("helltaker", "Solving...\nSATISFIABLE\n\nModels : 3", "no answer set"),
        ("helltaker", '{"status": "limit", "plan": null}', "its status is 'limit'"),
        ("helltaker", '{"plan": ["r", "r"', "cut short"),
        (
            "helltaker",
            '{"level": "a", "plan": []} {"level": "b", "plan": []}',
            "2 levels, and none is 'level'",
        ),
        ("lunar", "blue up", "'blue'"),
        ("lunar", "red", "'red'"),
        ("colours", "2 s2", "is not an action"),
        ("numbers", "1 3 2", "'3'"),
        ("lara", "r throw 2", "'throw'"),
    ],
)
def test_refused(game, plan, cause):
    with pytest.raises(tileplan.PlanError, match=cause):
        read(game, plan)


RUNS = st.sampled_from([["up", "Down", "l", "R"], ["→", "↑"]]).flatmap(
    lambda words: st.lists(st.tuples(st.sampled_from(words), st.integers(1, 12)), min_size=1)
)


@given(
    RUNS,
    st.sampled_from(["{1}{0}", "{1} {0}", "{0}{1}", "{0} x{1}", "{0} ({1})"]),
    st.sampled_from([" ", ", ", "\n"]),
)
def test_runs(runs, form, separator):
    plan = separator.join(form.format(*run) for run in runs)
    assert read("helltaker", plan).split() == [
        word[0].lower().replace("→", "r").replace("↑", "u") for word, n in runs for _ in range(n)
    ]


@pytest.mark.parametrize("game", ["helltaker", "x"])
@given(
    st.lists(
        st.sampled_from([*'r3x ,()[]{}"\n:;.', "do(", "Answer: 1\n", "step 0: ", '{"plan":', "Xu", "walk a_"])
    )
)
def test_scraps_of_every_form(game, scraps):
    level = tileplan.loads(TEXTS[game])
    try:
        assert set(get_context(level).parse_plan("".join(scraps))) <= set(
            get_context(level).task.rules.actions
        )
    except tileplan.PlanError as error:
        assert str(error).isprintable()


STEPS = [f"WALK R CELL_{x}_1 CELL_{x + 1}_1" for x in (1, 2, 3)]
FF = "step    0: {0}\n        1: GO-ON\n        2: {1}\n        3: {2}\n        4: REACH-GOAL\n"
LPG = "0.0003: ({0}) [D:1.00; C:1.00]\n2.0007: ({2}) [D:1.00; C:1.00]\n1.0005: ({1}) [D:1.00; C:1.00]\n"


@pytest.mark.parametrize(
    "form",
    [
        FF,
        f"ff: parsing domain file\n\nff: found legal plan as follows\n\n{FF}\n\ntime spent: 0.00",
        f"; Version LPG-td-1.4\n; Seed 1\n\n{LPG}",
        f"Plan computed:\n   Time: (ACTION) [action Duration; action Cost]\n{LPG}\nSolution number: 1\n",
        "0: ({0}) [1]\n1: ({1}) [1]\n2: ({2}) [1]",
    ],
)
def test_planners(form):
    steps = [STEPS[0], STEPS[1].replace(" R ", " L "), STEPS[2].replace(" R ", " D ")]
    assert read("helltaker", form.replace("        1: GO-ON\n", "").format(*steps)) == "r l d"


def test_a_foreign_step_in_a_planners_log_is_refused():
    with pytest.raises(tileplan.PlanError, match="line 2: '1: GO-ON' is not a step"):
        read("helltaker", FF.format(*STEPS))


def test_the_results_of_many_levels(write):
    path = write(f"{CORRIDOR}\nShort\n1\nH D")
    results = cli("solve", path, "--json").stdout
    assert [tileplan.check(level, results).cost for level in tileplan.load_all(path)] == [3, 1]
    assert tileplan.check(tileplan.loads("1\nH D"), json.dumps(json.loads(results.splitlines()[1]), indent=2))


@pytest.mark.parametrize(
    ("level", "options"),
    [
        *(("helltaker/04_clockwork.txt", each) for each in ("", "--outf=1", "--outf=2", "--out-ifs=\\n")),
        *(("lunar/puzzle2.txt", each) for each in ("-n0 --stats", "-n0 -V0", "-n0 --outf=2")),
        ("squares/1_nudge.txt", ""),
        ("lara/1_snake_pit.json", ""),
        ("sokoban/1_first_push.xsb", ""),
    ],
)
def test_what_clingo_prints(level, options):
    level = tileplan.load(LEVELS / level)
    command = [sys.executable, "-m", "clingo", *options.split()]
    printed = subprocess.run(
        command, input=tileplan.emit(level)["level.lp"], capture_output=True, text=True
    ).stdout
    assert tileplan.check(level, printed)


def test_a_game_of_ones_own(write):
    level = tileplan.loads("pace(ann, 1; bo, 2).", name="two.lp", game=BRIDGE)
    plan = tileplan.solve(level).plan
    atoms = " ".join(f"do({action},{time})" for time, action in enumerate(plan, 1))
    assert tileplan.check(level, atoms) == tileplan.check(level, repr(list(plan))) == (True, 2, None, None)


@pytest.mark.parametrize(
    ("text", "count", "verdict"),
    [
        ("rrr\nrlrrr\nrrlrr\n3 plans\n", 3, "valid"),
        ("rrr\nrru\n", 2, "valid"),
        ("rur\nrrr\n", 2, "not valid at action 2"),
        ('{"plan": ["r"]}\n{"plan": ["r", "r", "r"]}\n', 2, "not valid at action 1"),
        ("Answer: 1\ndo(r,1) do(r,2) do(r,3)\nAnswer: 2\ndo(l,1)\nSATISFIABLE\n", 2, "valid"),
        ("do(r,1) do(r,2) do(r,3)\ndo(l,1)\nSATISFIABLE\n", 2, "valid"),
        ("rr\nr\n", 1, "valid"),
        ("r\nl\nr\nr\nr\n", 1, "valid"),
        ("rrr\nl\n", 1, "not valid at action 4"),
    ],
)
def test_a_text_with_several_plans_says_which_is_checked(write, text, count, verdict):
    done = cli("check", write(CORRIDOR), "-", stdin=text.encode())
    assert done.stdout.startswith(verdict)
    assert done.stderr == (
        f"tileplan: note: found {count} plans, and checked only the first\n" if count > 1 else ""
    )
