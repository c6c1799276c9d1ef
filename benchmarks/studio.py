"""Measure the time from an edit in the studio until the page shows the level's cost.

Each row also compares that time with `tileplan solve` on the same levels. The benchmark needs Chromium and
the package playwright, which `pip install ".[test]"` installs.
"""

import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from arguments import LEVELS_HELP, add_repeat_option, make_parser
from level_files import MEASURED_LARA, MEASURED_SQUARES, ROOT, LevelFile, find_level_files
from playwright.sync_api import Page, sync_playwright
from tables import print_header, print_row
from timing import TILEPLAN, measure, stop_if_failed

DEFAULT_ROWS = {
    "helltaker": ["helltaker"],
    "lunar": ["lunar"],
    "squares": MEASURED_SQUARES,
    "lara": MEASURED_LARA,
    "levels/sokoban": [ROOT / "levels" / "sokoban"],
}

# The next edit comes this soon after the cost, so it may cancel work that is still going on.
PAUSE_SECONDS = 0.3

# This script makes one edit, and returns the seconds until the page shows an outcome, and that outcome.
# It changes the title, which leaves the cost as it is. If the title is read-only, it changes the budget.
EDIT_SCRIPT = """(number) => new Promise((resolve) => {
  const byId = (id) => document.getElementById(id);
  const input = byId(byId("title").readOnly ? "budget" : "title");
  const started = performance.now();
  let hasStartedSolving = false;
  new MutationObserver((_, observer) => {
    const isSolving = byId("outcome").textContent === "Solving…";
    if (hasStartedSolving && !isSolving) {
      observer.disconnect();
      resolve([(performance.now() - started) / 1000, byId("outcome").textContent]);
    }
    hasStartedSolving ||= isSolving;
  }).observe(byId("outcome"), { childList: true });
  input.value = 1000 + number;
  input.dispatchEvent(new Event("input"));
})"""


def wait_until_idle(page: Page) -> None:
    """Wait until the studio has finished all its work on the present level."""
    page.wait_for_selector("#outcome:not(:empty)", state="attached")
    page.wait_for_selector("#progress:empty", state="attached", timeout=0)


def open_level(page: Page, level: Path) -> None:
    """Open a level file, and wait until the page shows its text."""
    page.evaluate("document.getElementById('text').value = ''")
    page.set_input_files("#file", level)
    # The page's content security policy forbids the script that `wait_for_function` would need.
    while not page.input_value("#text"):
        time.sleep(0.02)


def time_edits(page: Page, repeat: int) -> float:
    """Edit the open level `repeat` times, and return the median of the seconds until the cost shows."""
    times = []
    for number in range(repeat):
        time.sleep(PAUSE_SECONDS)
        seconds, outcome = page.evaluate(EDIT_SCRIPT, number)
        if "solvable" not in outcome.lower():
            sys.exit(outcome)
        times.append(seconds)
    return median(times)


def report_levels(page: Page, title: str, levels: Sequence[LevelFile], repeat: int) -> None:
    """Measure some levels, and print one row for all of them."""
    solve_seconds, edit_seconds = [], {}
    for level in levels:
        solve_seconds.append(stop_if_failed(measure([*TILEPLAN, "solve", level.path])).seconds)
        open_level(page, level.path)
        edit_seconds[level.name] = time_edits(page, repeat)
        wait_until_idle(page)
    median_seconds = median(edit_seconds.values())
    quick_levels = sum(seconds <= 0.5 for seconds in edit_seconds.values())
    slowest = max(edit_seconds, key=lambda name: edit_seconds[name])
    print_row(
        [
            title,
            f"{median_seconds:.2f} s",
            f"{median_seconds / median(solve_seconds):.2f}",
            f"{quick_levels} of {len(edit_seconds)}",
            f"{slowest}, {edit_seconds[slowest]:.2f} s",
        ]
    )


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("levels", nargs="*", help=f"{LEVELS_HELP}; each argument gets one row")
    add_repeat_option(parser, default=3)
    arguments = parser.parse_args()
    names_by_row = {name: [name] for name in arguments.levels} or DEFAULT_ROWS
    rows = {title: find_level_files(names) for title, names in names_by_row.items()}

    print_header(["levels", "median", "against `solve`", "within 0.5 s", "slowest"])
    command = [*TILEPLAN, "studio", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            with sync_playwright() as playwright:
                page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
                page.goto(server.stdout.readline())
                wait_until_idle(page)
                for title, levels in rows.items():
                    report_levels(page, title, levels, arguments.repeat)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
