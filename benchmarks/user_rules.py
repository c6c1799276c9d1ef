"""Time rules that users write: a rule about the last action, a long plan that fails, and a chain of rules.

Each row compares two commands. The files are in examples/fifteen/ and benchmarks/inputs/, or are built here.
"""

from pathlib import Path

from arguments import add_repeat_option, make_parser
from level_files import INPUTS, ROOT, write_temporary_file
from tables import print_header, print_row
from timing import TILEPLAN, Command, measure_in_turns

HALL = INPUTS / "hall.xsb"
FIFTEEN = ROOT / "examples" / "fifteen"


def write_chain(length: int) -> Path:
    """Write a file of rules in which each rule reads the head of the next one, and return its path."""
    links = (f"link{number}(t) :- link{number + 1}(t)." for number in range(length))
    lines = ["#program step(t).", ":- link0(t).", *links, f"link{length}(t) :- do(l, t)."]
    return write_temporary_file(f"chain{length}.lp", "\n".join(lines))


def build_check_command(moves: int, wins: bool) -> Command:
    """Return a `check` of a plan that walks down and up, and then either wins or walks into a wall."""
    plan = "du" * (moves // 2) + ("rRR" if wins else "u")
    return ["check", HALL, "--plan-file", write_temporary_file(f"plan_{moves}_{wins}.txt", plan)]


def build_comparisons() -> list[tuple[str, Command, str, Command]]:
    """Return, for each row, the title and the arguments of the first command and then of the second."""
    korf = ["solve", FIFTEEN / "korf79.lp", "--game", FIFTEEN / "fifteen.lp"]
    short_failure = build_check_command(1000, wins=False)
    long_failure = build_check_command(8000, wins=False)
    extra_rule = ["--rules", INPUTS / "never_left_three_times.lp"]
    return [
        (
            "`solve` Korf 79",
            korf,
            "with a rule against undoing a move",
            [*korf, "--rules", INPUTS / "never_undo.lp"],
        ),
        (
            "`check` 1,000 moves that win",
            build_check_command(1000, wins=True),
            "1,000 moves that fail",
            short_failure,
        ),
        ("`check` 1,000 moves that fail", short_failure, "8,000 moves that fail", long_failure),
        (
            "`check --rules` 1,000 moves that fail",
            [*short_failure, *extra_rule],
            "8,000 moves that fail",
            [*long_failure, *extra_rule],
        ),
        (
            "`solve` with a chain of 1,000 rules",
            ["solve", HALL, "--rules", write_chain(1000)],
            "a chain of 4,000 rules",
            ["solve", HALL, "--rules", write_chain(4000)],
        ),
    ]


def main() -> None:
    parser = make_parser(__doc__)
    add_repeat_option(parser, default=7)
    repeat = parser.parse_args().repeat
    print_header(["first command", "time", "second command", "time", "ratio"])
    for first_title, first_arguments, second_title, second_arguments in build_comparisons():
        commands = [[*TILEPLAN, *first_arguments], [*TILEPLAN, *second_arguments]]
        first, second = (run.seconds for run in measure_in_turns(commands, repeat))
        print_row([first_title, f"{first:.2f} s", second_title, f"{second:.2f} s", f"{second / first:.1f}"])


if __name__ == "__main__":
    main()
