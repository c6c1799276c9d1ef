"""Generated levels keep their promises, by the word of an engine that did not make them."""

import pickle
import re
from collections import Counter

import pytest
from own_games import LIGHTS, SKATER
from sokoban import shortest_plans

import tileplan

HALL = "Hall\n1\n#######\n#H????#\n#?#B??#\n#????D#\n#######\n"


def assert_promises(level, cost, plans=1, **loading):
    level = tileplan.loads(level.text, **loading)
    found = tileplan.explain(level)
    assert (found.cost, found.removable) == (cost, ())
    assert 1 <= found.plans_by_cost[cost] <= plans
    assert level.budget == (cost if level.game == "helltaker" else None)


def assert_kept(sketch, text):
    drawn, made = (each.splitlines()[-sketch.count("#\n") :] for each in (sketch, text))
    assert all(old in ("?", new) for old, new in zip("".join(drawn), "".join(made), strict=True))


@pytest.mark.parametrize(
    ("game", "cost", "size"),
    [("helltaker", 7, (7, 5)), ("lunar", 3, (5, 5)), ("squares", 5, (3, 3)), ("sokoban", 8, (6, 5))],
)
def test_the_promises_and_the_size(game, cost, size):
    level = tileplan.generate(game, cost, size=size, seed=1)
    assert (level.game, level.seed, str(level)) == (game, 1, level.text)
    assert_promises(level, cost)
    lines = level.text.splitlines()[1 + (game == "helltaker") :]
    if game == "squares":
        assert {line.split(":")[1][:3] for line in lines} <= {f"{x},{y}" for x in range(3) for y in range(3)}
    else:
        assert ({len(line) for line in lines}, len(lines)) == ({size[0]}, size[1])
    if game == "sokoban":
        assert [len(plan) for plan in shortest_plans("\n".join(lines))] == [cost]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("game", "cost"), [("helltaker", 20), ("lunar", 9), ("squares", 12), ("sokoban", 24)]
)
def test_levels_of_a_real_size(game, cost):
    assert_promises(tileplan.generate(game, cost, seed=2, plans=2), cost, plans=2)


def test_a_seed_is_picked_and_gives_the_same_level_again():
    level = tileplan.generate("lunar", 2)
    copy = pickle.loads(pickle.dumps(tileplan.generate("lunar", 2, seed=level.seed)))
    assert (copy.text, copy.seed, tileplan.solve(copy).cost) == (level.text, level.seed, 2)


def test_wanted_signs_appear():
    level = tileplan.generate("helltaker", 7, size="7x5", seed=1, signs="MM,s")
    assert Counter(level.text.split("\n", 2)[2]) >= Counter("MMS")
    assert_promises(level, 7)
    level = tileplan.generate("squares", 4, size="3x3", seed=1, signs="purple ^")
    assert "\nPurple:" in level.text
    assert "\n^:" in level.text
    assert_promises(level, 4)


def test_a_sketch_keeps_its_title_and_its_pieces_which_must_matter_too():
    level = tileplan.generate("helltaker", 7, sketch=HALL, seed=1)
    assert level.title == "Hall"
    assert_kept(HALL, level.text)
    assert_promises(level, 7)


def test_a_designers_rules_apply(write):
    rules = [write("#program step(t).\n:- do(D, t), do(D, t-1).", "zigzag.lp")]
    level = tileplan.generate("helltaker", 3, size="5x5", seed=1, rules=rules)
    assert_promises(level, 3, rules=rules)


def test_a_game_of_ones_own(write):
    game, sketch = write(SKATER, "skater.lp"), "#####\n#S??#\n#???#\n#####\n"
    level = tileplan.generate(game, 2, sketch=write(sketch), seed=1)
    assert_kept(sketch, level.text)
    assert_promises(level, 2, game=game)


def test_an_impossible_wish_ends_as_a_limit_with_the_nearest_miss():
    with pytest.raises(tileplan.LimitError, match="new drafts; the nearest miss has cost 2") as raised:
        tileplan.generate("helltaker", 9, sketch="#####\n#H?D#\n#####", seed=1)
    assert tileplan.solve(tileplan.loads(raised.value.__notes__[0])).cost == 2


def test_progress_names_the_nearest_miss_while_the_search_goes_on():
    class Enough(Exception):
        pass

    def stop_at_a_miss(line):
        lines.append(line)
        if line != "no draft has a plan near that cost":
            raise Enough

    lines = []
    with pytest.raises(Enough):  # no level of this size costs so much, so only the callback ends the search
        tileplan.generate("helltaker", 500, size="7x7", seed=1, progress=stop_at_a_miss)
    assert re.fullmatch(r"the nearest miss has cost \d+ and \d+ shortest plans?", lines[-1])


@pytest.mark.parametrize(
    ("game", "wish", "message"),
    [
        ("lara", {}, "Lara Croft GO has no generator"),
        (LIGHTS, {}, "needs a sketch"),
        ("lunar", {"cost": 0}, "the cost"),
        ("lunar", {"size": (31, 3)}, "from 1 to 30"),
        ("lunar", {"size": "3x3", "sketch": "R??"}, "only one of them"),
        ("lunar", {"sketch": "R..\n...\n..B\n"}, "no free cell"),
        ("helltaker", {"size": "2x9"}, "includes the walls"),
        ("helltaker", {"signs": "Z"}, "'Z' is no sign"),
        ("helltaker", {"signs": "HH"}, "no way to fill the free cells"),
        ("sokoban", {"size": "4x4", "signs": "$$$$$"}, "no room for all the signs"),
    ],
)
def test_what_cannot_be_made_is_refused(game, wish, message):
    with pytest.raises(tileplan.UsageError, match=message):
        tileplan.generate(game, **{"cost": 5} | wish)
