"""Time `solve` and `count` on Sokoban boards, by default on the 155 boards of Microban.

The first table solves most boards in one command. The second table gives each of the nine largest
Microban boards a command of its own, with a time limit.

With --native, the first table also times another solver, and the benchmark checks tileplan's costs and
counts against that solver's. Without that option, it reports only tileplan's side.

The solver in docs/performance.md is a breadth-first search in C++ that was written for this comparison. It
is not published. Any program will do that reads one board in XSB format from standard input and prints one
line, which begins with the least number of moves and the number of plans of that length. If there is no
plan, the line begins with "none 0".

With --expected, the benchmark also checks the answers of both tables against a CSV file of known answers. Its
columns are file, number, cost and shortest_plans. Only the rows whose file is microban.xsb are used, and a
row whose cost is "unknown" is skipped.
"""

import csv
import json
import shlex
import sys
from collections.abc import Mapping, Sequence

from arguments import LEVELS_HELP, add_repeat_option, make_parser
from level_files import LevelFile, find_level_files
from tables import print_header, print_row
from timing import LIMIT, SOLVED, TILEPLAN, UNSOLVABLE, Run, measure, measure_in_turns, stop_if_failed

# The native solver sees over 9 million states on these boards, or, on board 155, too many cells.
LARGE_BOARDS = {f"microban:{number}" for number in (93, 105, 123, 139, 144, 145, 146, 153, 155)}

KnownAnswers = Mapping[str, Mapping[str, str]]
"""For the name of a board, its known answers as text, under the keys that the JSON output uses."""


def read_known_answers(path: str) -> KnownAnswers:
    """Return the costs and the numbers of shortest plans that a CSV file gives for Microban's boards."""
    with open(path, newline="", encoding="utf-8") as file:
        return {
            f"microban:{row['number']}": {"cost": row["cost"], "count": row["shortest_plans"]}
            for row in csv.DictReader(file)
            if row["file"] == "microban.xsb" and row["cost"] != "unknown"
        }


def check_known_answer(board: LevelFile, key: str, json_line: str, known: KnownAnswers) -> None:
    """End the benchmark if the "cost" or the "count" in a line of output differs from the known one."""
    answer = str(json.loads(json_line)[key])
    if board.name in known and answer != known[board.name][key]:
        sys.exit(f"{board.name}: tileplan finds the {key} {answer}, but it is {known[board.name][key]}")


def check_answers(boards: Sequence[LevelFile], native: Run, solved: Run, counted: Run) -> None:
    """End the benchmark if tileplan and the native solver differ on a cost or on a number of plans."""
    outputs = [run.output.splitlines() for run in (native, solved, counted)]
    if len(outputs[0]) != len(boards):
        sys.exit(f"the native solver printed {len(outputs[0])} lines for {len(boards)} boards")
    for board, native_line, solve_line, count_line in zip(boards, *outputs, strict=True):
        cost, count = json.loads(solve_line)["cost"], json.loads(count_line)["count"]
        answer = ["none" if cost is None else str(cost), str(count)]
        if native_line.split()[:2] != answer:
            sys.exit(f"{board.name}: tileplan finds {' '.join(answer)}, and the native solver {native_line}")


def report_batch(boards: Sequence[LevelFile], native: str | None, repeat: int, known: KnownAnswers) -> None:
    """Print the table of the boards that are solved in one command."""
    paths = [board.path for board in boards]
    commands = {}
    if native:
        loop = f'for board; do {shlex.join(shlex.split(native))} < "$board" || exit 2; done'
        commands["native"] = ["sh", "-c", loop, "sh", *paths]
    for command in ("solve", "count"):
        commands[f"`{command}`"] = [*TILEPLAN, command, "--json", *paths]
    runs = measure_in_turns(list(commands.values()), repeat)
    print_header([f"the {len(boards)} boards in one command", "time", "against native", "peak memory"])
    for name, run in zip(commands, runs, strict=True):
        ratio = f"{run.seconds / runs[0].seconds:.2f}" if native else "not given"
        print_row([name, f"{run.seconds:.1f} s", ratio, f"{run.megabytes:.0f} MB"])
    if native:
        check_answers(boards, *runs)
    for key, run in zip(("cost", "count"), runs[-2:], strict=True):
        for board, line in zip(boards, run.output.splitlines(), strict=True):
            check_known_answer(board, key, line, known)


def report_large_boards(boards: Sequence[LevelFile], timeout: float, known: KnownAnswers) -> None:
    """Print the table of the boards that get a command each. Its time and memory are those of `solve`."""

    def run_command(command: str, board: LevelFile) -> Run:
        run = measure([*TILEPLAN, command, "--json", "--timeout", timeout, board.path])
        return stop_if_failed(run, (SOLVED, UNSOLVABLE, LIMIT))

    print_header(["board", "cost", "time", "peak memory", "shortest plans"])
    for board in boards:
        solved = run_command("solve", board)
        cost, count = "limit", ""
        if solved.exit_code != LIMIT:
            check_known_answer(board, "cost", solved.output, known)
            cost, count = str(json.loads(solved.output)["cost"]), "limit"
            counted = run_command("count", board)
            if counted.exit_code != LIMIT:
                check_known_answer(board, "count", counted.output, known)
                count = f"{json.loads(counted.output)['count']:,}"
        print_row([board.name, cost, f"{solved.seconds:.1f} s", f"{solved.megabytes:.0f} MB", count])


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("levels", nargs="*", default=["microban"], help=LEVELS_HELP)
    parser.add_argument("--native", metavar="COMMAND", help="the command line of another Sokoban solver")
    parser.add_argument("--expected", metavar="CSV", help="a file of known answers to check against")
    add_repeat_option(parser, default=3)
    parser.add_argument("--timeout", type=float, default=60, help="seconds for a large board (default: 60)")
    arguments = parser.parse_args()
    boards = find_level_files(arguments.levels)
    known = read_known_answers(arguments.expected) if arguments.expected else {}
    if small_boards := [board for board in boards if board.name not in LARGE_BOARDS]:
        report_batch(small_boards, arguments.native, arguments.repeat, known)
    if large_boards := [board for board in boards if board.name in LARGE_BOARDS]:
        report_large_boards(large_boards, arguments.timeout, known)


if __name__ == "__main__":
    main()
