"""From an edit in Chromium to the cost on the page, beside `tileplan solve` on the same level."""

import argparse
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from measure import TILEPLAN, levels_in, measure, print_header, print_row
from playwright.sync_api import Page, sync_playwright

PAUSE = 0.3  # seconds between the cost and the next edit, which cancels what is still being worked out

# A new title is an edit like any other, and leaves the cost alone. What cannot be painted gets a new budget.
EDIT = """(number) => new Promise((resolve) => {
  const byId = (id) => document.getElementById(id);
  const input = byId(byId("title").readOnly ? "budget" : "title");
  const started = performance.now();
  let isAtWork = false;
  new MutationObserver((_, observer) => {
    const isKnown = byId("outcome").textContent !== "Solving…";
    if (isAtWork && isKnown) {
      observer.disconnect();
      resolve([(performance.now() - started) / 1000, byId("outcome").textContent]);
    }
    isAtWork ||= !isKnown;
  }).observe(byId("outcome"), { childList: true });
  input.value = 1000 + number;
  input.dispatchEvent(new Event("input"));
})"""


def seconds_to_the_cost(page: Page, repeat: int) -> float:
    times = []
    for number in range(repeat):
        time.sleep(PAUSE)
        seconds, outcome = page.evaluate(EDIT, number)
        if "olvable" not in outcome:
            sys.exit(outcome)
        times.append(seconds)
    return median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--repeat", type=int, default=3)
    arguments = parser.parse_args()
    print_header(["levels", "median", "against `solve`", "within 0.5 s", "slowest"])
    command = [*TILEPLAN, "studio", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as driver:
        try:
            page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto(server.stdout.readline())
            for folder in arguments.folders:
                solving, times = [], {}
                for level in levels_in([folder]):
                    solving.append(measure([*TILEPLAN, "solve", level]).seconds)
                    page.set_input_files("#file", level)
                    page.evaluate("new Promise((done) => setTimeout(() => desk.whenSettled(done), 100))")
                    times[level.stem] = seconds_to_the_cost(page, arguments.repeat)
                    page.wait_for_selector("#progress:empty", state="attached", timeout=0)
                usual, slowest = median(times.values()), max(times, key=times.__getitem__)
                quick = f"{sum(seconds <= 0.5 for seconds in times.values())} of {len(times)}"
                cells = f"{usual:.2f} s", f"{usual / median(solving):.2f}", quick
                print_row(
                    [folder.as_posix().rpartition("levels/")[2], *cells, f"{slowest}, {times[slowest]:.2f} s"]
                )
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
