"""For each rule of each game, a level so small that the right answer can be seen."""

from helpers import cracked, helltaker, lara_text, moving, trap

import tileplan


def lara(*arguments, **keywords):
    return tileplan.loads(lara_text(*arguments, **keywords))


LINE = [[1, 2, 3, 4, 5]]
LEVER = [{"pos": [1], "tiles": [3]}]

SHORTEST = {
    "won at the start": (helltaker("HD"), 0, [""]),
    "beyond the grid is wall": (helltaker("H#D"), None, []),
    "short rows are floor": (helltaker("H#D", "S"), 4, ["drr"]),
    "a block slides": (helltaker("HB  ", "#D##"), 2, ["rr"]),
    "a block stops at a block": (helltaker("HBB ", "#D##"), None, []),
    "a block stops at a lock": (helltaker("HBL ", "#D##"), None, []),
    "a block covers a key": (helltaker("HBK ", "##L#", "## D"), 6, ["rrrrdd"]),
    "a mob slides, then dies at a demoness": (helltaker("HM D"), 4, ["rrrr"]),
    "a mob dies at a mob": (helltaker("HMM", "#D#"), 2, ["rr"]),
    "a mob dies on spikes": (helltaker("HMS D"), 5, ["rrrr"]),
    "a mob survives a trap that lowers, until it rises": (helltaker("HMU D"), 4, ["rrrr"]),
    "one key opens every lock": (helltaker("HKLLD"), 3, ["rrr"]),
    "a lock needs a key": (helltaker("HL D"), None, []),
    "a kick on spikes hurts again": (helltaker("HSB ", "##D#"), 5, ["rrr"]),
    "a win on spikes does not hurt": (helltaker("HSD"), 1, ["r"]),
    "a stuck block lets the hero wait": (helltaker("BHT T D"), 5, ["lrrrr"]),
    "a lock lets the hero wait": (helltaker("LHT T D"), 5, ["lrrrr"]),
    "blocks hide spikes and traps": (helltaker("HO  ", "# ##", "#D##"), 4, ["rrd"]),
    "a raised trap under a block": (helltaker("HQ  ", "# ##", "#D##"), 4, ["rrd"]),
    "a lowered trap under a block": (helltaker("HP  ", "# ##", "#D##"), 3, ["rrd"]),
    "the cheapest plan need not have the fewest presses": (helltaker("HSSS D", "     #"), 6, ["drrrru"]),
    "a robot stops before another": (tileplan.loads("R..A."), 1, ["Rr"]),
    "sliding across the port is no win": (tileplan.loads("R*..A\n.....", game="lunar"), None, []),
    "a helper makes the backstop": (tileplan.loads("..B\nR*.\n...\n..A", game="lunar"), 2, ["Au Rr"]),
    "X is red when there is no R": (tileplan.loads("X..A."), 1, ["Xr"]),
    "a click pushes a whole row": (tileplan.loads("A:0,0 >\nB:1,0 ^\nC:2,0 ^\nC:3,0"), 1, ["a"]),
    "a pushed square turns on an arrow": (tileplan.loads("A:0,0 >\nB:1,0 ^\nv:2,0\nB:2,1"), 2, ["a b"]),
    "a square that starts on an arrow keeps its facing": (tileplan.loads("A:0,0 >\nv:0,0\nA:1,0"), 1, ["a"]),
    "two goals on one cell": (tileplan.loads("A:0,0 >\nB:2,0 <\nA:1,0\nB:1,0"), None, []),
    "a stranded square is pushed home": (
        tileplan.loads("A:1,1 ^\nA:0,0\nB:1,0 <\nC:0,0 >"),
        3,
        ["c a b"],
    ),
    "a lever switches its tiles": (lara(LINE, {3: moving(False)}, levers=LEVER), 5, ["lever r r r r"]),
    "a link may be one-way": (lara([[5, 1]], {1: {"left": None}}), None, []),
    "a snake dies from behind": (lara(LINE, traps=[trap("Snake", 3, 4)]), 4, ["r r r r"]),
    "a snake kills in front": (lara(LINE, traps=[trap("Snake", 4, 3)]), None, []),
    "a spear kills": (
        lara(LINE, {2: {"air_connect": [4]}}, [trap("Snake", 4, 3)], spears=[2]),
        5,
        ["r throw:4 r r r"],
    ),
    "a spear on the starting tile is not picked up": (
        lara(LINE, {1: {"air_connect": [4]}}, [trap("Snake", 4, 3)], spears=[1]),
        7,
        ["r l throw:4 r r r r"],
    ),
    "a cracked tile drops her": (lara([[1, 2], [0, 0], [0, 9]], {2: cracked(9)}), 3, ["r l r"]),
    "a ring of drops is no way out": (lara([[1, 2, 0, 9]], {1: cracked(2), 2: cracked(1)}), None, []),
}


LONG = [[1, 2, 3, 4, 5, 6, 7]]
LIZARD = trap("Lizard", 1, 2, activates=4)

FAILURES = {
    "a wall": (helltaker("H D"), "l", 1, "wall"),
    "a move after the win": (helltaker("H D"), "rl", 2, "already won"),
    "too short": (helltaker("H  D"), "r", 1, "ends before"),
    "over the budget": (helltaker("HS D", budget=2), "rr", 2, "over the budget of 2"),
    "nothing stops the robot": (tileplan.loads("R..A."), "Rl", 1, "no robot would stop it"),
    "the robot would not move": (tileplan.loads("RA..."), "Rr", 1, "right next to it"),
    "the board's edge": (tileplan.loads("A:0,0 <\nA:1,0"), "a a", 2, "off the board"),
    "no lever": (lara(LINE), "lever", 1, "no lever"),
    "no spear": (lara(LINE), "throw:3", 1, "no spear"),
    "an inactive tile": (lara(LINE, {2: moving(False)}), "r", 1, "inactive"),
    "a fall with nothing below": (lara(LINE, {2: cracked()}), "r l r", 3, "falls to her death"),
    "a saw runs into her": (lara(LINE, traps=[trap("Saw", 3, 2, moving_seq=["l"])]), "r", 1, "saw on tile 2"),
    "a spider turns to her": (
        lara(LINE, traps=[trap("Spider", 4, 3, moving_seq=["l"])]),
        "r",
        1,
        "spider on tile 3",
    ),
    "a lizard catches up": (lara(LONG, traps=[LIZARD], start=3), "r r l", 3, "lizard on tile 2"),
}


WINS = {
    "a lizard stays behind her": (lara(LONG, traps=[LIZARD], start=3), "r r r r"),
    "a lizard falls through her crack": (lara(LONG, {4: cracked()}, [LIZARD], start=3), "r r r l r r"),
    "a saw kills the snake that it faces": (
        lara(
            [[1, 2, 3, 4, 9], [0, 0, 0, 5, 0], [0, 0, 0, 6, 0]],
            {},
            [trap("Snake", 4, 3), trap("Saw", 6, 5, moving_seq=["u"])],
        ),
        "r r r r",
    ),
    "a saw waits on an inactive tile": (
        lara([[1, 2, 9], [0, 3, 0]], {3: moving(False)}, [trap("Saw", 3, 2, moving_seq=["d"])]),
        "r r",
    ),
}
