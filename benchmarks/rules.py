"""Time users' rules: a rule on the last action, a long plan that fails, and a long chain of rules."""

import argparse
import sys
import tempfile
from pathlib import Path

from measure import TILEPLAN, medians, print_header, print_row

HALL = "#######\n#@ $ .#\n#     #\n#######\n"
NEVER_BACK = "opposite(l, r; r, l; u, d; d, u).\n#program step(t).\n:- do(A, t), do(B, t-1), opposite(A, B)."
NEVER_THRICE = "#program step(t).\n:- do(l, t), do(l, t-1), do(l, t-2)."


def chain(length: int) -> str:
    """Return rules of which each reads the next."""
    links = (f"link{number}(t) :- link{number + 1}(t)." for number in range(length))
    return "\n".join(["#program step(t).", ":- link0(t).", *links, f"link{length}(t) :- do(l, t)."])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("puzzles", type=Path, help="the folder with korf79.lp, tiles.lp and manhattan.lp")
    parser.add_argument("--repeat", type=int, default=5, help="take the median of this many runs")
    arguments = parser.parse_args()

    def compare(name: str, first: list[object], second: list[object]) -> None:
        runs = medians([[*TILEPLAN, *first], [*TILEPLAN, *second]], arguments.repeat)
        for run in runs:
            if run.code not in (0, 1):
                sys.exit(run.errors)
        one, other = (run.seconds for run in runs)
        print_row([name, f"{one:.2f} s", f"{other:.2f} s", f"{other / one:.1f}"])

    with tempfile.TemporaryDirectory() as folder:

        def write(name: str, text: str) -> Path:
            (path := Path(folder, name)).write_text(text)
            return path

        hall, puzzles = write("hall.xsb", HALL), arguments.puzzles

        def check(moves: int, end: str) -> list[object]:
            return ["check", hall, "--plan-file", write(f"{moves}{end}.txt", "du" * (moves // 2) + end)]

        print_header(["the second against the first", "first", "second", "ratio"])
        korf = ["solve", puzzles / "korf79.lp", "--game", puzzles / "tiles.lp"]
        korf += ["--rules", puzzles / "manhattan.lp"]
        compare("Korf 79; with no move undone", korf, [*korf, "--rules", write("back.lp", NEVER_BACK)])
        compare("`check` of 1,000 moves that win; that fail", check(1000, "rRR"), check(1000, "u"))
        compare("`check` of 1,000 moves that fail; of 8,000", check(1000, "u"), check(8000, "u"))
        rules = ["--rules", write("thrice.lp", NEVER_THRICE)]
        compare("the same with `--rules`", [*check(1000, "u"), *rules], [*check(8000, "u"), *rules])
        short, long = (["solve", hall, "--rules", write(f"{size}.lp", chain(size))] for size in (1000, 4000))
        compare("`solve` with a chain of 1,000 rules; of 4,000", short, long)


if __name__ == "__main__":
    main()
