"""Sokoban in plain Python, only to judge the encoding by."""

import random

STEPS = {"u": (0, -1), "d": (0, 1), "l": (-1, 0), "r": (1, 0)}


def shortest_plans(text):
    """All of them in LURD, by breadth-first search with no pruning."""
    signs = {(x, y): sign for y, row in enumerate(text.splitlines()) for x, sign in enumerate(row)}

    def cells(wanted):
        return frozenset(cell for cell, sign in signs.items() if sign in wanted)

    floor, goals, [player] = cells(" .$*@+"), cells(".*+"), cells("@+")
    layer = {(player, cells("$*")): [""]}
    seen = set(layer)
    while layer and not any(boxes == goals for _, boxes in layer):
        following = {}
        for ((x, y), boxes), plans in layer.items():
            for letter, (dx, dy) in STEPS.items():
                ahead, beyond = (x + dx, y + dy), (x + 2 * dx, y + 2 * dy)
                pushes = ahead in boxes
                state = ahead, boxes ^ {ahead, beyond} if pushes else boxes
                if ahead in floor and not (pushes and beyond not in floor - boxes) and state not in seen:
                    following.setdefault(state, []).extend(
                        plan + (letter.upper() if pushes else letter) for plan in plans
                    )
        seen |= set(layer := following)
    return sorted(plan for (_, boxes), plans in layer.items() if boxes == goals for plan in plans)


def random_board(seed, width=4, height=4, boxes=2):
    """Boxes are pulled off their goals, so that it has a plan, unless the last step spoils it."""
    rng = random.Random(seed)
    floor = [(x, y) for x in range(1, width + 1) for y in range(1, height + 1) if rng.random() > 0.15]
    player, *goals = rng.sample(floor, boxes + 1)
    placed = set(goals)
    for _ in range(200):
        dx, dy = rng.choice(list(STEPS.values()))
        ahead, behind = (player[0] + dx, player[1] + dy), (player[0] - dx, player[1] - dy)
        if ahead in floor and ahead not in placed:
            placed ^= {behind, player} if behind in placed and rng.random() < 0.7 else set()
            player = ahead
    if rng.random() < 0.2:
        placed = set(rng.sample([cell for cell in floor if cell != player], boxes))

    def sign(cell):
        on_it = "@+" if cell == player else "$*" if cell in placed else " ." if cell in floor else "##"
        return on_it[cell in goals]

    return "".join("".join(sign((x, y)) for x in range(width + 2)) + "\n" for y in range(height + 2))
