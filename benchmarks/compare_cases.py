"""This module lists the cases that compare.py times.

A case uses only the command line and the public library, so that it runs on any checkout. Its output must
be the same in every run, so no case asks for JSON with seconds in it.
"""

from typing import NamedTuple

from level_files import INPUTS, ROOT, write_temporary_file
from timing import SOLVED, UNSOLVABLE, Command

REPEATED_SOLVE = """
import tileplan
level = tileplan.loads("Small\\n20\\n#H B  S#\\n# M   D#\\n")
for engine, calls in ("search", 200), ("asp", 20):
    print({tileplan.solve(level, engine=engine).cost for _ in range(calls)})
"""

REPEATED_LOAD_AND_CHECK = """
import sys, tileplan
for _ in range(300):
    verdict = tileplan.check(tileplan.load(sys.argv[1]), "dlllllllddlddrruurrrrdr")
print(verdict.valid, verdict.cost)
"""


class Case(NamedTuple):
    """A case is one command, given by the arguments that follow `python`."""

    arguments: Command
    exit_code: int = SOLVED


def make_tileplan_case(words: str, *more_arguments: object, exit_code: int = SOLVED) -> Case:
    """Return the case that runs tileplan with these words and then with the other arguments."""
    return Case(["-m", "tileplan", *words.split(), *more_arguments], exit_code)


def build_cases() -> dict[str, Case]:
    """Return every case by its name. The part of a name before the slash is the case's group."""
    levels, examples = ROOT / "levels", ROOT / "examples"
    level1 = levels / "helltaker/level1.txt"
    hall = INPUTS / "hall.xsb"
    corridor = write_temporary_file("corridor.txt", "Corridor\n50000\n#H   D#\n")
    corridor_plan = write_temporary_file("corridor_plan.txt", "rl" * 20_000 + "rrr")
    hall_plan = write_temporary_file("hall_plan.txt", "du" * 1000 + "u")
    case = make_tileplan_case
    return {
        "start/import": Case(["-c", "from tileplan import solve"]),
        "start/helltaker": case("solve", levels / "helltaker/01_first_kick.txt"),
        "start/lunar": case("solve", levels / "lunar/1_first_contact.txt"),
        "start/squares": case("solve", levels / "squares/1_nudge.txt"),
        "start/lara": case("solve", levels / "lara/1_snake_pit.json"),
        "start/sokoban": case("solve", levels / "sokoban/1_first_push.xsb"),
        "engine/asp": case("solve helltaker:9 --engine asp"),
        "engine/circuit": case("solve squares:24 --engine circuit"),
        "engine/sat": case("solve helltaker:9 --engine sat"),
        "engine/search": case("solve squares:28 --engine search"),
        "engine/symbolic": case("solve microban:99 --engine symbolic"),
        "command/nine-levels": case("solve helltaker"),
        "command/enumerate": case("enumerate --budget 24", level1),
        "command/count": case("count helltaker:9"),
        "command/check": case("check", corridor, "--plan-file", corridor_plan),
        "command/check-sokoban": case("check", hall, "--plan-file", hall_plan, exit_code=UNSOLVABLE),
        "command/explain": case("explain helltaker:5"),
        "command/emit": case("emit", levels / "lara/5_temple.json"),
        "command/show": case("show --solve", level1),
        "generate/helltaker": case("generate helltaker --size 6x5 --cost 6 --seed 1"),
        "generate/lunar": case("generate lunar --size 5x5 --cost 3 --seed 1"),
        "generate/squares": case("generate squares --size 3x3 --cost 4 --seed 2"),
        "generate/sokoban": case("generate sokoban --size 6x5 --cost 6 --seed 1"),
        "rules/sokoban": case("solve microban:78"),
        "rules/own-game": case("solve", examples / "bridge/six.lp", "--game", examples / "bridge/bridge.lp"),
        "rules/added-rules": case("solve --budget 30", level1, "--rules", INPUTS / "never_undo.lp"),
        "library/solve": Case(["-c", REPEATED_SOLVE]),
        "library/load-and-check": Case(["-c", REPEATED_LOAD_AND_CHECK, level1]),
    }
