"""Redraw docs/level1.svg and docs/studio.png. The screenshot of the studio needs Chromium."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[1]
TILEPLAN = [sys.executable, "-m", "tileplan"]
LEVELS = ROOT / "levels" / "helltaker"


def draw_solution(level: Path, picture: Path) -> None:
    """Solve a level, and save a picture of its plan."""
    subprocess.run([*TILEPLAN, "show", level, "--solve", "-o", picture], check=True)


def take_studio_screenshot(level: str, picture: Path) -> None:
    """Open a level in the studio, and save a screenshot once the page shows all its findings."""
    command = [*TILEPLAN, "studio", level, "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as driver:
        try:
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1400, "height": 780})
            page.goto(server.stdout.readline())
            page.wait_for_selector("#verdict.solvable #progress:empty", state="attached")
            while "…" in page.inner_text("#levels"):
                page.wait_for_timeout(100)
            page.screenshot(path=picture)
        finally:
            server.terminate()


if __name__ == "__main__":
    draw_solution(LEVELS / "level1.txt", ROOT / "docs/level1.svg")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TILEPLAN_DRAFTS"] = folder
        pack = Path(folder, "pack.txt")
        pack.write_text("\n".join(path.read_text() for path in sorted(LEVELS.glob("0[1-8]_*"))))
        take_studio_screenshot(f"{pack}:6", ROOT / "docs/studio.png")
