"""Time this checkout against another one, and check that both give the same output.

Each case runs in pairs: once with this checkout and once with the other, one directly after the other, and
in alternating order. A drift in the machine's speed therefore affects both sides alike. The table shows the
median of the pairs' ratios, with a 95% confidence interval. A ratio above 1 means that this checkout is
slower. After ten pairs for each case, the remaining time goes to the case with the widest interval.

The exit code is 1 if the two sides differ in their standard output or exit code, or if a case fails. The
times never change the exit code.
"""

import math
import os
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from statistics import median

from arguments import make_parser
from compare_cases import Case, build_cases
from level_files import ROOT, fetch_levels
from tables import print_header, print_row
from timing import SOLVED, Command, Run, measure, stop_if_failed

MINIMUM_PAIRS = 10
SECONDS_PER_CASE = 13
# A case whose interval is this narrow needs no more pairs.
TARGET_WIDTH = 0.02
# The verdict tells a difference of this size from no difference.
RELEVANT_DIFFERENCE = 0.05


@dataclass
class Comparison:
    """A comparison holds what has been measured for one case so far."""

    case: Case
    these_seconds: list[float] = field(default_factory=list)
    other_seconds: list[float] = field(default_factory=list)
    problem: str | None = None
    """This says how the two sides differed or failed. A case with a problem is not run again."""

    @property
    def ratios(self) -> list[float]:
        """Return this checkout's time divided by the other's, for each pair."""
        return [this / other for this, other in zip(self.these_seconds, self.other_seconds, strict=True)]

    @property
    def interval_width(self) -> float:
        """Return the width of the confidence interval, as a share of its lower end."""
        low, high = estimate_median_interval(self.ratios)
        return high / low - 1


def estimate_median_interval(values: Sequence[float]) -> tuple[float, float]:
    """Return an interval that holds the true median with a probability of at least 95%.

    Each value is as likely to lie below the true median as above it, so the number of values below it
    follows a binomial distribution. The interval leaves out as many values at each end as that distribution
    allows. This needs at least six values, and assumes nothing about the shape of the noise.
    """
    count = len(values)
    left_out = 0
    while sum(math.comb(count, below) for below in range(left_out + 2)) / 2**count <= 0.025:
        left_out += 1
    ordered = sorted(values)
    return ordered[left_out], ordered[-1 - left_out]


def run_python(checkout: Path, arguments: Command) -> Run:
    """Run Python with the tileplan of a checkout, and with bytecode caching on."""
    environment = {**os.environ, "PYTHONPATH": str(checkout / "src")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    # The option -P keeps the current folder off the module path, where it would come before PYTHONPATH.
    return measure([sys.executable, "-P", *arguments], environment=environment)


def prepare_checkout(checkout: Path) -> None:
    """Make sure that Python really imports tileplan from this checkout, and compile its bytecode."""
    if not (checkout / "src" / "tileplan").is_dir():
        sys.exit(f"{checkout} is no checkout of tileplan: it has no folder src/tileplan")
    script = "import tileplan; print(tileplan.__file__)"
    imported = Path(stop_if_failed(run_python(checkout, ["-c", script]), [SOLVED]).output.strip())
    if not imported.is_relative_to(checkout / "src"):
        sys.exit(f"Python imports {imported}, which is not in {checkout}")
    compiled = run_python(checkout, ["-m", "compileall", "-q", checkout / "src"])
    if compiled.exit_code:
        sys.exit(f"cannot compile the bytecode of {checkout}:\n{compiled.output}")


def fetch_levels_of_case(case: Case) -> None:
    """Fetch the named levels of a case now, so that no download is timed."""
    for word in map(str, case.arguments):
        is_name = word.partition(":")[0] in ("helltaker", "lunar", "squares", "lara", "microban")
        # `generate` is followed by the name of a game, which may also be the name of a collection.
        if is_name and "generate" not in case.arguments:
            fetch_levels(word)


def describe_problem(case: Case, this: Run, other: Run) -> str | None:
    """Return how the two runs of a pair differ or fail, or None if both are as they should be."""
    for side, run in (("this", this), ("the other", other)):
        if run.exit_code != case.exit_code or "Traceback" in run.errors:
            return f"{side} checkout exits with {run.exit_code} (expected: {case.exit_code}):\n{run.errors}"
    lines = zip_longest(this.output.splitlines(keepends=True), other.output.splitlines(keepends=True))
    for number, (this_line, other_line) in enumerate(lines, start=1):
        if this_line != other_line:
            return f"line {number} of the output differs:\n  this:  {this_line!r}\n  other: {other_line!r}"
    return None


def measure_two_pairs(comparison: Comparison, other_checkout: Path) -> None:
    """Add two pairs to a comparison. Each checkout goes first in one of them."""
    arguments = comparison.case.arguments
    runs = [run_python(checkout, arguments) for checkout in (ROOT, other_checkout, other_checkout, ROOT)]
    for this, other in ((runs[0], runs[1]), (runs[3], runs[2])):
        comparison.these_seconds.append(this.seconds)
        comparison.other_seconds.append(other.seconds)
        comparison.problem = comparison.problem or describe_problem(comparison.case, this, other)


def measure_all(comparisons: Sequence[Comparison], other_checkout: Path, seconds: float) -> None:
    """Measure the minimum of pairs for each case, and then narrow the widest interval while time is left."""
    deadline = time.monotonic() + seconds
    for pairs in range(2, MINIMUM_PAIRS + 1, 2):
        for comparison in comparisons:
            if not comparison.problem:
                measure_two_pairs(comparison, other_checkout)
        seconds_left = max(0, deadline - time.monotonic())
        print(f"Each case has {pairs} pairs, and {seconds_left:.0f} s are left.", file=sys.stderr)
    while time.monotonic() < deadline:
        imprecise = [each for each in comparisons if not each.problem and each.interval_width > TARGET_WIDTH]
        if not imprecise:
            break
        measure_two_pairs(max(imprecise, key=lambda each: each.interval_width), other_checkout)


def judge(ratio: float, low: float, high: float) -> str:
    """Return one word that says how this checkout's speed compares with the other's."""
    # Among many cases, some interval misses 1 by chance. A verdict therefore also needs a sizeable ratio.
    if low > 1 and ratio > 1 + RELEVANT_DIFFERENCE / 2:
        return "**slower**"
    if high < 1 and ratio < 1 - RELEVANT_DIFFERENCE / 2:
        return "faster"
    if low > 1 - RELEVANT_DIFFERENCE and high < 1 + RELEVANT_DIFFERENCE:
        return "same"
    return "unclear"


def print_results(comparisons: Mapping[str, Comparison]) -> None:
    """Print a row for each case."""
    print_header(["case", "this", "other", "ratio", "95% interval", "pairs", "verdict"])
    for name, comparison in comparisons.items():
        if comparison.problem:
            print_row([name, "", "", "", "", "", "**failed**"])
            continue
        ratios = comparison.ratios
        low, high = estimate_median_interval(ratios)
        print_row(
            [
                name,
                f"{median(comparison.these_seconds):.3f} s",
                f"{median(comparison.other_seconds):.3f} s",
                f"{median(ratios):.3f}",
                f"{low:.3f} to {high:.3f}",
                str(len(ratios)),
                judge(median(ratios), low, high),
            ]
        )


def main() -> None:
    cases = build_cases()
    groups = list(dict.fromkeys(name.partition("/")[0] for name in cases))
    parser = make_parser(__doc__)
    parser.add_argument("other", type=Path, help="the folder of the other checkout")
    parser.add_argument(
        "--cases",
        nargs="+",
        choices=[*groups, *cases],
        default=groups,
        metavar="NAME",
        help=f"the cases to run, or groups such as 'start' (default: all). The cases are {', '.join(cases)}.",
    )
    parser.add_argument(
        "--seconds",
        type=float,
        help=f"the time for all cases together (default: {SECONDS_PER_CASE} for each case)",
    )
    arguments = parser.parse_args()
    comparisons = {
        name: Comparison(case)
        for name, case in cases.items()
        if name in arguments.cases or name.partition("/")[0] in arguments.cases
    }
    other_checkout = arguments.other.resolve()
    for checkout in (ROOT, other_checkout):
        prepare_checkout(checkout)
    for comparison in comparisons.values():
        fetch_levels_of_case(comparison.case)

    seconds = SECONDS_PER_CASE * len(comparisons) if arguments.seconds is None else arguments.seconds
    measure_all(list(comparisons.values()), other_checkout, seconds)
    print_results(comparisons)
    if problems := [f"{name}: {each.problem}" for name, each in comparisons.items() if each.problem]:
        sys.exit("\n".join(problems))
    print("\nBoth checkouts gave the same standard output and exit code in every run.")


if __name__ == "__main__":
    main()
