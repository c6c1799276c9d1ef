"""Small random levels that use every mechanic. The same seed gives the same level."""

import os
import random
from functools import cache

from helpers import cracked, every_plan, lara_text, moving, task_of, trap

import tileplan

SEEDS = range(int(os.environ.get("TILEPLAN_SEEDS", 60)))


def helltaker(rng):
    width, height = rng.choice([(4, 3), (3, 4), (5, 2), (4, 4), (7, 1)])
    cells = rng.choices(" #BMKLSTUOPQ", weights=[9, 1, 3, 3, 2, 2, 1, 1, 1, 1, 1, 1], k=width * height)
    signs = rng.choice(["HD", "HD", "HDD"])
    for sign, cell in zip(signs, rng.sample(range(len(cells)), len(signs)), strict=True):
        cells[cell] = sign
    rows = ["".join(cells[start : start + width]) for start in range(0, len(cells), width)]
    return "\n".join(["Random", "8", *rows]), 8


def lunar(rng):
    width, height = rng.choice([(3, 3), (5, 3), (4, 4), (5, 5), (3, 5)])
    signs = rng.choice("RX") + "ABCDE"[: rng.randint(2, 5)] + "*" * (width == 4 or rng.random() < 0.3)
    cells = ["."] * (width * height)
    for sign, cell in zip(signs, rng.sample(range(len(cells)), len(signs)), strict=True):
        cells[cell] = sign
    rows = ["".join(cells[start : start + width]) for start in range(0, len(cells), width)]
    return "\n".join(["Random level", *rows]), 4


def squares(rng):
    cells = [(x, y) for x in range(-1, 2) for y in range(-1, rng.choice([0, 1, 2]))]
    colours = ["Red", "Blue", "Green"][: rng.choice([1, 2, 3, 3, 3])]
    starts = zip(colours, rng.sample(cells, len(colours)), strict=True)
    lines = [f"{colour}:{x},{y} {rng.choice('^v<>')}" for colour, (x, y) in starts]
    goals = zip(colours[: rng.randint(1, len(colours))], rng.sample(cells, len(colours)), strict=False)
    lines += (f"{colour}:{x},{y}" for colour, (x, y) in goals)
    lines += (f"{rng.choice('^v<>')}:{x},{y}" for x, y in rng.sample(cells, rng.randint(0, 3)))
    return "\n".join(lines), 7


def lara(rng):
    width, height = rng.choice([(3, 2), (3, 3), (4, 2), (4, 3)])
    ids = range(1, width * height + 1)
    tiles = {}
    for number in ids:
        kinds = [{}, cracked(), cracked(rng.choice(ids)), moving(rng.random() < 0.6)]
        tiles[number] = rng.choices(kinds, weights=[4, 2, 2, 2])[0] | {"air_connect": rng.sample(ids, 2)}
        if rng.random() < 0.2:
            tiles[number][rng.choice(["left", "right", "up", "down"])] = rng.choice([None, *ids])
    traps = []
    for kind in rng.choices(["Snake", "Saw", "Spider", "Lizard"], k=rng.randint(0, 3)):
        pos = rng.choice(ids[1:])
        guards = rng.choice([n for n in (pos - 1, pos + 1, pos - width, pos + width) if n in ids])
        route = rng.choice(["lr", "ud", "rl", "du", "lurd", "llrr", "udl"])
        traps.append(trap(kind, pos, guards, moving_seq=list(route), activates=rng.choice([2, 1 + width])))
        traps[-1]["can_attack"] ^= rng.random() < 0.1
        if kind == "Snake" and rng.random() < 0.2:
            traps[-1]["guards"] = None
    lifts = [number for number in ids if "active" in tiles[number]]
    levers = [
        {"pos": rng.sample(ids, 2), "tiles": rng.sample(lifts, rng.randint(1, len(lifts)))}
        for _ in range(rng.randint(0, 2) if lifts else 0)
    ]
    rows = [ids[start : start + width] for start in range(0, len(ids), width)]
    return lara_text(rows, tiles, traps, rng.choices(ids[:5], k=rng.randint(0, 3)), levers), 8


@cache
def draw(game, seed):
    """A level's text, a budget, and every plan. It retries, as most levels are trivial."""
    rng = random.Random(f"{game} {seed}")
    while True:
        text, budget = globals()[game](rng)
        plans = every_plan(task_of(tileplan.loads(text, game=game), budget))
        is_rich = plans and plans[0][0] >= 3 and len(plans) <= 300
        if is_rich or (len(plans) <= 300 and rng.random() < 0.02):
            return text, budget, plans
