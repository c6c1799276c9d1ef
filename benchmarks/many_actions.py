"""Time the circuit on Sokoban with an action for each cell and direction, beside the game with four actions.

Both runs visit the same states, since the built-in game runs without its tuning. The benchmark fails if not.
"""

import json
import sys

from arguments import add_repeat_option, make_parser
from level_files import find_level_files
from tables import print_header, print_row
from timing import TILEPLAN, measure_in_turns


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("game", help="the encoding of Sokoban with many actions")
    parser.add_argument("--level", default="microban:99")
    parser.add_argument("--budget", type=int, default=110, help="the depth of the search (default: 110)")
    add_repeat_option(parser, default=3)
    arguments = parser.parse_args()
    [level] = find_level_files([arguments.level])

    command = [*TILEPLAN, "solve", level.path, "--engine=circuit", "--budget", arguments.budget]
    command += ["--json", "--stats"]
    commands = [[*command, "--clingo", "-c tuning=off"], [*command, "--game", arguments.game]]
    few, many = measure_in_turns(commands, arguments.repeat)
    states = {json.loads(run.output)["stats"]["states"] for run in (few, many)}
    if len(states) > 1:
        sys.exit(f"the numbers of states differ: {sorted(states)}")
    print_header(["level", "states", "four actions", "many actions", "ratio"])
    times = [f"{few.seconds:.2f} s", f"{many.seconds:.2f} s", f"{many.seconds / few.seconds:.2f}"]
    print_row([level.name, f"{states.pop():,}", *times])


if __name__ == "__main__":
    main()
