"""An emitted program can be read and edited: it has a map and a story, and its tuning survives no edit."""

import random
import re
from collections import Counter

import clingo
import pytest
from helpers import CORRIDOR, EXAMPLES, GAMES, LEVEL1, LEVELS, cli, task_of
from own_games import LIGHTS
from random_levels import draw

import tileplan
from tileplan.model.replay import replay_from_start


def emit(level, **options):
    return tileplan.emit(level, **options)["level.lp"]


def solve(program, *options):
    """Return the shown atoms of every answer set, and whether the tuning is on. Fail on any remark."""
    control = clingo.Control(["-n0", *options], logger=lambda _, remark: pytest.fail(remark))
    control.add(program)
    control.ground()
    with control.solve(yield_=True) as models:
        answers = sorted(sorted(map(str, model.symbols(shown=True))) for model in models)
    return answers, clingo.Function("tuned") in control.symbolic_atoms


def replace_once(text, old, new):
    assert text.count(old) == 1, old
    return text.replace(old, new)


def test_the_header_has_a_map_with_the_numbers_of_the_cells():
    header, _, _ = emit(tileplan.loads("T\n9\n#####\n#HB #\n# SD#\n#####")).partition("#const")
    assert "%   ### 22H 23B 24  ###\n%   ### 32  33^ 34D ###\n" in header
    assert "H hero" in header
    assert "A gap in the times" in header
    header, _, _ = emit(tileplan.loads("#@$.#")).partition("#const")
    assert "%     1 2 3 4 5\n%   1 # @ $ . #\n" in header
    assert "no gap in the times" in header


def test_the_games_rules_come_before_the_skeleton_and_the_tuning(write):
    program = emit(tileplan.load(LEVEL1, rules=[write("#program step(t).  :- do(u, t), t > 20.", "mine.lp")]))
    parts = [
        "init(hero(27))",
        "slides(C, B, T)  ",
        "T > 20",
        "{ do(A, T) : action(A) }",
        "route(27,",
        "#heuristic",
    ]
    positions = [program.index(part) for part in parts]
    assert positions == sorted(positions)


@pytest.mark.parametrize("path", [path for path in EXAMPLES if path.name.startswith(("2_", "02_"))])
def test_an_unedited_program_is_tuned_and_its_story_only_adds_events(path):
    program = emit(tileplan.load(path))
    (plans, is_tuned), (stories, _) = solve(program), solve(program, "-c", "story=on")
    assert is_tuned
    assert all(atom.startswith("do(") for plan in plans for atom in plan)
    assert [[atom for atom in story if not atom.startswith("event(")] for story in stories] == plans
    assert all(len(story) > len(plan) for story, plan in zip(stories, plans, strict=True))


def test_helltakers_story():
    program = emit(tileplan.loads("T\n9\nHKSM#\n###L#\n### #\n### D"), budget=9)
    [story], _ = solve(program, "-c", "story=on", "-c", "horizon=9")
    events = [atom for atom in story if not re.match(r"do|event\(\d+,walk", atom)]
    assert events == [
        "event(1,take(key,12))",
        "event(2,damage(13))",
        "event(4,damage(13))",
        "event(4,death(mob,14))",
        "event(4,kick(mob,14,r))",
        "event(7,open(lock,24))",
    ]


def test_the_story_agrees_with_the_python_rules_on_random_levels():
    totals = Counter()
    for seed in range(40):
        text, budget, _ = draw("helltaker", seed)
        level = tileplan.loads(text, budget=budget)
        task = task_of(level)
        for story in solve(emit(level), "-c", "story=on")[0][:3]:
            actions = [
                found[1]
                for found in sorted(
                    re.finditer(r"do\((\w),(\d+)\)", " ".join(story)), key=lambda found: int(found[2])
                )
            ]
            steps, _ = replay_from_start(task, actions)
            (_, _, mobs, locks, _, _), (_, _, last_mobs, last_locks, has_key, _) = (
                steps[0].state,
                steps[-1].state,
            )
            events = Counter(re.findall(r"event\(\d+,(\w+)", " ".join(story)))
            assert events["walk"] + events["kick"] == len(actions)
            assert events["damage"] == steps[-1].spent - len(actions)
            assert events["death"] == mobs.bit_count() - last_mobs.bit_count()
            assert (events["open"], events["take"]) == (locks.bit_count() - last_locks.bit_count(), has_key)
            totals += events
    assert totals.keys() == {"walk", "kick", "damage", "death", "open", "take"}


def test_a_game_of_ones_own_tells_how_its_fluents_change_even_if_it_uses_the_name_story(write):
    game = write(
        LIGHTS.read_text() + "#program base.  kind(story).  :- not kind(story).  :- kind(off).", "g.lp"
    )
    program = emit(tileplan.loads("*\n", game=game))
    assert solve(program)[0] == [["do(press(1,1),1)"]]
    assert solve(program, "-c", "story'=on")[0] == [["do(press(1,1),1)", "event(1,no_longer(light((1,1))))"]]


@pytest.mark.parametrize(
    ("old", "new", "row", "edited_row"),
    [
        ("hero(27)", "hero(52)", None, None),
        ("cell(53).", "cell(53). cell(56).", "#  ####", "#  ## #"),
        ("cell(67).", "cell(67). cell(68).", "# B  B #", "# B  B  "),
        ("init(block(63)). ", "", "# B  B #", "#    B #"),
        ("goal(77).", "goal(77). spikes(72).", "# B B  D#", "#SB B  D#"),
    ],
)
def test_an_edit_of_the_facts_gives_the_plans_of_the_edited_level(old, new, row, edited_row):
    text = LEVEL1.read_text()
    if row:
        text = replace_once(text, row, edited_row)
    else:
        text = replace_once(replace_once(text, "H#", " #"), "#  ####", "#H ####")
    budget = tileplan.solve(edited := tileplan.loads(text), budget=30).cost
    answers, is_tuned = solve(replace_once(emit(tileplan.load(LEVEL1)), old, new), "-c", f"horizon={budget}")
    assert (len(answers), is_tuned) == (tileplan.count(edited, budget=budget), False)


@pytest.mark.slow
@pytest.mark.parametrize("game", GAMES)
def test_the_facts_of_any_other_level_can_be_pasted_in(game):
    """Only the facts that a user would write are pasted. Those for the tuning stay as they were."""
    rng, solvable = random.Random(game), 0
    left_out = r"(route|detour|distance|box|board|squares|drops|period)\(.*"
    if game == "lara":
        left_out = left_out.replace("route|", "")
    for _ in range(12):
        (old_text, _, _), (text, budget, plans) = (draw(game, rng.randrange(60)) for _ in range(2))
        program = emit(tileplan.loads(old_text, game=game), budget=budget)
        facts = tileplan.emit(tileplan.loads(text, game=game), format="facts")["facts.lp"]
        before, _, after = re.split(r"(?s)(?<=% = the level ={57}\n\n)(.*?\n)\n", program, maxsplit=1)
        after = re.sub(r"goal\(C\) :- cell\(C\).*", "", after)
        answers, _ = solve(before + re.sub(left_out, "", facts) + after)
        assert len(answers) == len(plans), (old_text, text)
        solvable += bool(plans)
    assert solvable >= 4


def test_sokobans_tuning_stays_on_while_it_fits():
    program = emit(tileplan.loads("######\n#@$. #\n#    #\n######"), budget=2)
    answers, is_tuned = solve(replace_once(program, "on(player,(2,2))", "on(player,(2,3))"))
    assert (answers, is_tuned) == ([["do(r,2)", "do(u,1)"]], True)
    answers, is_tuned = solve(program + "on(box,(5,3)).")  # a spare box in a corner does no harm
    assert (answers, is_tuned) == ([["do(r,1)"]], False)


def test_several_levels_go_into_a_folder(write, tmp_path):
    first, second = write(CORRIDOR, "a/one.txt"), write(CORRIDOR.replace("5", "7"), "b/One.txt")
    pack, out = write(f"{CORRIDOR}\n{CORRIDOR}", "pack.txt"), tmp_path / "new" / "out"
    done = cli("emit", first, second, tmp_path / "missing.txt", pack, "example:relay", "-o", out)
    assert (done.returncode, "missing.txt: no such file" in done.stderr) == (2, True)
    names = ["One-2.lp", "example_relay.lp", "one.lp", "pack_1.lp", "pack_2.lp"]
    assert sorted(path.name for path in out.iterdir()) == names
    assert (out / "One-2.lp").read_text() == cli("emit", second).stdout
    assert done.stdout.splitlines()[0] == f"{first}\t{out / 'one.lp'}"


def test_folders_in_the_other_formats_and_for_one_level(write, tmp_path):
    assert cli("emit", LEVELS / "lunar", "--format", "pddl", "-o", tmp_path / "p").returncode == 0
    assert sorted(path.name for path in (tmp_path / "p" / "puzzle2").iterdir()) == [
        "domain.pddl",
        "problem.pddl",
    ]
    assert cli("emit", write(CORRIDOR), "--format", "dimacs", "-o", f"{tmp_path}/d/").returncode == 0
    assert (tmp_path / "d" / "level.cnf").exists()
    done = cli("emit", LEVEL1, LEVEL1)
    assert (done.returncode, done.stdout, "name a folder with -o" in done.stderr) == (2, "", True)


def test_no_program_replaces_a_level_of_the_batch(write, tmp_path):
    game = write("action(go).  #program check(t).  won(t) :- do(go, t).", "game.lp")
    levels = write("a.", "in/one.lp"), write("b.", "in/two.lp")
    done = cli("emit", *levels, "--game", game, "-o", tmp_path / "in")
    assert (done.returncode, [level.read_text() for level in levels]) == (2, ["a.", "b."])
