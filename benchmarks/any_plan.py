"""Measure the plans that tileplan finds for hard levels: the first one, and the best one at a timeout."""

import json

from arguments import make_parser
from puzzles import add_case_options, find_cases
from tables import print_header, print_row
from timing import LIMIT, SOLVED, TILEPLAN, measure, stop_if_failed

DEFAULT_LEVELS = ["pegs", "korf79", "items28", "lights5", "microban:145", "hanoi12", "klotski"]


def main() -> None:
    parser = make_parser(__doc__)
    add_case_options(parser, DEFAULT_LEVELS)
    parser.add_argument("--timeout", type=float, default=10, help="seconds for each run (default: 10)")
    arguments = parser.parse_args()
    cases = find_cases(arguments)

    print_header(["level", "time of `--any`", "its cost", f"best cost after {arguments.timeout:g} s"])
    for case in cases:
        command = [*TILEPLAN, "solve", *case.arguments, "--json", "--timeout", arguments.timeout]
        runs = [stop_if_failed(measure([*command, *extra]), (SOLVED, LIMIT)) for extra in (["--any"], [])]
        first, last = (json.loads(run.output) for run in runs)
        first_cells = [f"{runs[0].seconds:.2f} s", str(first["cost"])] if first["plan"] else ["limit", ""]
        print_row([case.name, *first_cells, str((last.get("best") or last)["cost"] or "none")])


if __name__ == "__main__":
    main()
