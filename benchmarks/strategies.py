"""Time `strategies` beside `count`. Both search the same graph of states, and neither lists the plans."""

from arguments import LEVELS_HELP, add_repeat_option, make_parser
from level_files import find_level_files
from tables import print_header, print_row
from timing import TILEPLAN, measure_in_turns


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("levels", nargs="*", default=["helltaker", "microban:123"], help=LEVELS_HELP)
    add_repeat_option(parser, default=5)
    arguments = parser.parse_args()
    print_header(["level", "plans", "strategies", "`count`", "`strategies`", "ratio"])
    for name, path in find_level_files(arguments.levels):
        commands = [[*TILEPLAN, "count", path], [*TILEPLAN, "strategies", "--json", path]]
        counted, grouped = measure_in_turns(commands, arguments.repeat)
        numbers = f"{int(counted.output):,}", str(len(grouped.output.splitlines()))
        times = f"{counted.seconds:.2f} s", f"{grouped.seconds:.2f} s"
        print_row([name, *numbers, *times, f"{grouped.seconds / counted.seconds:.2f}"])


if __name__ == "__main__":
    main()
