"""Time plain clingo on emitted programs, with and without the rules that serve a reader who edits them.

Those rules are the story, and the rules that switch the tuning off after an edit. The last column has the
time with the tuning off, which is what an edited program takes.
"""

import re
import shutil
import sys

from arguments import LEVELS_HELP, add_repeat_option, make_parser
from level_files import find_level_files, write_temporary_file
from tables import print_header, print_row
from timing import TILEPLAN, measure, measure_in_turns, stop_if_failed

EXHAUSTED = 20, 30
"""clingo exits with one of these codes once it has found every answer set."""


def remove_extra_rules(program: str) -> str:
    """Return an emitted program without its story and without its rules for `unfit`."""
    program = re.sub(r"(?s)% = the story =.*?(?=% = )", "", program)
    return re.sub(r"(?ms)^unfit :-.*?\.$", "", program).replace("not unfit, ", "")


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("levels", nargs="*", default=["helltaker"], help=LEVELS_HELP)
    add_repeat_option(parser, default=9)
    arguments = parser.parse_args()
    clingo = [shutil.which("clingo")] if shutil.which("clingo") else [sys.executable, "-m", "clingo"]
    codes = (0, *EXHAUSTED)  # the module for Python always exits with 0
    print_header(["level", "without those rules", "as emitted", "ratio", "tuning off"])
    totals = [0.0, 0.0, 0.0]

    def print_times(name: str, times: list[float]) -> None:
        bare, emitted, untuned = times
        print_row([name, f"{bare:.3f} s", f"{emitted:.3f} s", f"{emitted / bare:.2f}", f"{untuned:.2f} s"])

    for name, path in find_level_files(arguments.levels):
        program = stop_if_failed(measure([*TILEPLAN, "emit", path])).output
        whole = write_temporary_file("whole.lp", program)
        variants = [
            [write_temporary_file("bare.lp", remove_extra_rules(program))],
            [whole],
            [whole, "-c", "tuning=off"],
        ]
        commands = [[*clingo, "-n0", "-q", *variant] for variant in variants]
        times = [run.seconds for run in measure_in_turns(commands, arguments.repeat, codes)]
        totals = [total + seconds for total, seconds in zip(totals, times, strict=True)]
        print_times(name, times)
    print_times("all", totals)


if __name__ == "__main__":
    main()
