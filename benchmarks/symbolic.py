"""Time levels whose states are too many to list: large Sokoban boards, and the Towers of Hanoi.

Each level is solved with no options, so that the engines race, and with the symbolic engine alone. With
--planner, the Sokoban boards are also given to another optimal planner. The benchmark fails if two costs
differ, or if a tower's cost is not the known optimum.

The planner's command gets the path of a board as its last argument. It must print the least number of moves.
"""

import json
import shlex
import sys
from collections.abc import Sequence
from functools import cache

from arguments import add_repeat_option, make_parser
from level_files import ROOT, LevelFile, find_level_files, write_temporary_file
from tables import print_header, print_row
from timing import TILEPLAN, Command, Run, measure_in_turns

HANOI = ROOT / "examples" / "hanoi" / "hanoi.lp"
COLUMNS = ["cost", "default", "`--engine symbolic`"]


def list_commands(*arguments: object) -> list[Command]:
    """Return the commands that solve a level by default and with the symbolic engine alone."""
    default = [*TILEPLAN, "solve", "--json", *arguments]
    return [default, [*default, "--engine", "symbolic"]]


def read_cost(name: str, runs: Sequence[Run], expected: str | None) -> int:
    """Return the cost that tileplan's runs have found, or end the benchmark if they are not all right."""
    cost, *others = (json.loads(run.output)["cost"] for run in runs)
    if any(other != cost for other in others) or expected not in (None, str(cost)):
        sys.exit(f"{name}: tileplan finds the costs {[cost, *others]}, and the expected one is {expected}")
    return cost


def format_run(run: Run) -> str:
    """Return the table's cell for a run."""
    return f"{run.seconds:.1f} s, {run.megabytes:.0f} MB"


def report_boards(boards: Sequence[LevelFile], planner: str | None, repeat: int) -> None:
    """Print the table of the Sokoban boards."""
    print_header(["board", *COLUMNS, *(["planner", "planner against default"] if planner else [])])
    seconds_by_board = []
    for board in boards:
        planner_commands = [[*shlex.split(planner), board.path]] if planner else []
        runs = measure_in_turns([*list_commands(board.path), *planner_commands], repeat)
        cost = read_cost(board.name, runs[:2], runs[2].output.strip() if planner else None)
        ratio = [f"{runs[2].seconds / runs[0].seconds:.1f}"] if planner else []
        print_row([board.name, str(cost), *map(format_run, runs), *ratio])
        seconds_by_board.append([run.seconds for run in runs])
    totals = [sum(column) for column in zip(*seconds_by_board, strict=True)]
    ratio = [f"{totals[2] / totals[0]:.1f}"] if planner else []
    print_row(["all", "", *(f"{total:.1f} s" for total in totals), *ratio])


@cache
def count_moves_with_four_pegs(discs: int) -> int:
    """Return the Frame-Stewart number: park some discs, move the rest with three pegs, and put them back."""
    options = (2 * count_moves_with_four_pegs(parked) + 2 ** (discs - parked) - 1 for parked in range(discs))
    return min(options, default=0)


def report_towers(disc_counts: Sequence[int], repeat: int) -> None:
    """Print the table of the Towers of Hanoi with four pegs."""
    print_header(["discs", *COLUMNS])
    for discs in disc_counts:
        level = write_temporary_file(f"hanoi{discs}.lp", f"discs({discs}). pegs(4).")
        runs = measure_in_turns(list_commands(level, "--game", HANOI), repeat)
        cost = read_cost(f"{discs} discs", runs, str(count_moves_with_four_pegs(discs)))
        print_row([str(discs), str(cost), *map(format_run, runs)])


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("boards", nargs="*", help="Sokoban boards: files, folders or names (default: none)")
    parser.add_argument("--planner", metavar="COMMAND", help="the command line of another optimal planner")
    parser.add_argument("--discs", nargs="*", type=int, default=[12, 14], help="the towers (default: 12 14)")
    add_repeat_option(parser, default=1)
    arguments = parser.parse_args()
    if arguments.boards:
        report_boards(find_level_files(arguments.boards), arguments.planner, arguments.repeat)
    if arguments.discs:
        report_towers(arguments.discs, arguments.repeat)


if __name__ == "__main__":
    main()
