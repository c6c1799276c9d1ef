"""Time tileplan beside the command clingo, on planning programs that were written for plain clingo.

Each subfolder of FOLDER is one domain. Its .lp files are encodings and its .asp files are instances. In a
subfolder without instances, each .lp file is a whole program. Both sides run with their default options.
For a single-shot program, clingo is called once for each horizon from 0 on, until it finds an answer set.
"""

import json
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from arguments import make_parser
from tables import print_header, print_row
from timing import LIMIT, SOLVED, TILEPLAN, UNSOLVABLE, measure, stop_if_failed

SATISFIABLE_CODES, UNSATISFIABLE_CODE = (10, 30), 20


class Result(NamedTuple):
    """A result records the time that one side took, and the least horizon if it found one."""

    seconds: float
    horizon: int | None


def list_cases(folder: Path) -> Iterator[list[Path]]:
    """Yield the files of each case: the encoding, and then the instance if there is one."""
    for domain in sorted(filter(Path.is_dir, folder.iterdir())):
        instances = sorted(domain.glob("*.asp"))
        for encoding in sorted(domain.glob("*.lp")):
            yield from ([encoding, instance] for instance in instances) if instances else [[encoding]]


def run_incremental(clingo: str, files: Sequence[Path], timeout: float) -> Result:
    """Run clingo's own loop over the steps."""
    with tempfile.NamedTemporaryFile("w", suffix=".lp") as include:
        if not any("<incmode>" in file.read_text() for file in files):
            print("#include <incmode>.", file=include, flush=True)
        run = measure([clingo, "-q", *files, include.name], timeout)
    if run.seconds >= timeout:
        return Result(timeout, None)
    stop_if_failed(run, SATISFIABLE_CODES)
    [calls] = re.findall(r"^Calls +: (\d+)", run.output, re.MULTILINE)
    return Result(run.seconds, int(calls) - 1)


def run_single_shot(clingo: str, files: Sequence[Path], constant: str, timeout: float) -> Result:
    """Run clingo for one horizon after another, as a user's script would."""
    seconds, horizon = 0.0, 0
    while True:
        run = measure([clingo, "-q", "-c", f"{constant}={horizon}", *files], timeout - seconds)
        seconds += run.seconds
        if seconds >= timeout:
            return Result(timeout, None)
        if stop_if_failed(run, (*SATISFIABLE_CODES, UNSATISFIABLE_CODE)).exit_code != UNSATISFIABLE_CODE:
            return Result(seconds, horizon)
        horizon += 1


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the folder with the domains")
    parser.add_argument("--clingo", default="clingo", help="the command to compare with (default: clingo)")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each run (default: 60)")
    arguments = parser.parse_args()
    clingo, timeout = shutil.which(arguments.clingo), arguments.timeout
    if clingo is None:
        sys.exit(f"cannot find {arguments.clingo}; on Debian, it is in the package gringo")

    print_header(["program", "least horizon", "tileplan", "winner", "clingo", "ratio"])
    our_total = their_total = 0.0
    for files in list_cases(arguments.folder):
        encoding, *instances = files
        inputs = [*instances, "--game", encoding] if instances else [encoding]
        ours = measure([*TILEPLAN, "solve", *inputs, "--json", "--timeout", timeout])
        record = json.loads(stop_if_failed(ours, (SOLVED, UNSOLVABLE, LIMIT)).output)
        if constant := re.search(r"taking the constant (\S+)", ours.errors):
            theirs = run_single_shot(clingo, files, constant[1], timeout)
        else:
            theirs = run_incremental(clingo, files, timeout)
        if theirs.horizon is not None and record["status"] != "limit" and theirs.horizon != record["cost"]:
            sys.exit(f"{files[-1]}: clingo finds the horizon {theirs.horizon}, and tileplan {record['cost']}")
        name = ", ".join(
            [encoding.parent.name, encoding.stem, *(each.stem.split("-")[0] for each in instances)]
        )
        least = {"solved": str(record["cost"]), "unsolvable": "none"}.get(record["status"], "limit")
        over = "over " if theirs.horizon is None else ""
        times = [f"{ours.seconds:.2f} s", record["engine"], f"{over}{theirs.seconds:.2f} s"]
        print_row([name, least, *times, f"{over}{theirs.seconds / ours.seconds:.2f}"])
        our_total, their_total = our_total + ours.seconds, their_total + theirs.seconds
    print_row(["all", "", f"{our_total:.1f} s", "", f"{their_total:.1f} s", f"{their_total / our_total:.1f}"])


if __name__ == "__main__":
    main()
