"""Measure the time from an edit in the studio until the page shows the level's cost.

Each row also compares that time with `tileplan solve` on the same levels. A second table compares edits in a
pack of many levels with the same edits in a file of one. The benchmark needs Chromium and
the package playwright, which `pip install ".[test]"` installs.
"""

import os
import shutil
import subprocess
import sys
import tempfile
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


PACK_SIZE = 1000
PACK_EDITS = 30

# This script makes one edit, and returns the seconds until the browser has drawn its result.
PACK_EDIT_SCRIPT = """async ([kind, number]) => {
  const started = performance.now();
  if (kind === "paint") {
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key: number % 2 ? "#" : "$", bubbles: true }));
  } else if (kind === "rename") {
    Object.assign(byId("title"), { value: `Title ${number}` }).dispatchEvent(new Event("input"));
  } else {
    byId(number % 2 ? "delete-level" : "copy-level").click();
  }
  await editor.settle();
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return (performance.now() - started) / 1000;
}"""


def wait_until_idle(page: Page) -> None:
    """Wait until the studio has finished all its work on the present level."""
    page.wait_for_selector("#outcome:not(:empty)", state="attached")
    page.wait_for_selector("#progress:empty", state="attached", timeout=0)


def open_level(page: Page, level: Path) -> None:
    """Open a level file, and wait until the page shows it."""
    page.evaluate("window.oldDraft = editor.draft")
    page.set_input_files("#file", level)
    # The page's content security policy forbids the script that `wait_for_function` would need.
    while page.evaluate("editor.draft === window.oldDraft"):
        time.sleep(0.02)
    page.evaluate("editor.settle()")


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


def time_pack_edits(page: Page, folder: Path, size: int) -> dict[str, float]:
    """Return the median seconds of each kind of edit, made in the middle of a Sokoban pack of this size."""
    _, board = (ROOT / "levels" / "sokoban" / "4_three_crates.xsb").read_text().split("\n", 1)
    pack = folder / "pack.xsb"
    pack.write_text("\n".join(f"; Level {number}\n{board}" for number in range(size)))
    open_level(page, pack)
    if size > 1:
        page.select_option("#others", index=size // 2)
    wait_until_idle(page)
    medians = {}
    for kind in ("paint", "rename", "duplicate or delete"):
        times = []
        for number in range(PACK_EDITS):
            # Pauses of many lengths make some edits meet the work that the page does in the background.
            time.sleep(number * 0.08)
            times.append(page.evaluate(PACK_EDIT_SCRIPT, [kind, number]))
        medians[kind] = median(times)
    return medians


def report_pack(page: Page, folder: Path) -> None:
    """Print a table that compares edits in a large pack with the same edits in a file of one level."""
    single, large = (time_pack_edits(page, folder, size) for size in (1, PACK_SIZE))
    print()
    print_header(["edit", "in 1 level", f"in {PACK_SIZE:,} levels", "ratio"])
    for kind, seconds in single.items():
        print_row([kind, f"{seconds:.3f} s", f"{large[kind]:.3f} s", f"{large[kind] / seconds:.2f}"])


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("levels", nargs="*", help=f"{LEVELS_HELP}; each argument gets one row")
    add_repeat_option(parser, default=3)
    arguments = parser.parse_args()
    names_by_row = {name: [name] for name in arguments.levels} or DEFAULT_ROWS
    rows = {title: find_level_files(names) for title, names in names_by_row.items()}

    print_header(["levels", "median", "against `solve`", "within 0.5 s", "slowest"])
    command = [*TILEPLAN, "studio", "--no-browser", "--port", "0"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=os.environ | {"TILEPLAN_DRAFTS": folder}
        ) as server,
    ):
        try:
            with sync_playwright() as playwright:
                page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
                page.goto(server.stdout.readline())
                wait_until_idle(page)
                for title, levels in rows.items():
                    report_levels(page, title, levels, arguments.repeat)
                report_pack(page, Path(folder))
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
