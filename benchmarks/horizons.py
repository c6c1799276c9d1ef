"""Time the ASP engine's schedule of horizons beside a loop that adds one step at a time."""

import sys

from arguments import add_repeat_option, make_parser
from level_files import ROOT
from puzzles import add_case_options, find_cases
from tables import print_header, print_row
from timing import TILEPLAN, measure_in_turns


def main() -> None:
    parser = make_parser(__doc__)
    add_case_options(parser, ["helltaker:6", "helltaker:9", "microban:3", "tray18", "stacks12"])
    add_repeat_option(parser, default=7)
    arguments = parser.parse_args()
    cases = find_cases(arguments)

    print_header(["level", "one step at a time", "`--engine asp`", "ratio"])
    for case in cases:
        commands = [
            [sys.executable, ROOT / "benchmarks" / "one_step_loop.py", *case.arguments],
            [*TILEPLAN, "solve", *case.arguments, "--engine", "asp"],
        ]
        loop, engine = (run.seconds for run in measure_in_turns(commands, arguments.repeat))
        print_row([case.name, f"{loop:.2f} s", f"{engine:.2f} s", f"{engine / loop:.2f}"])


if __name__ == "__main__":
    main()
