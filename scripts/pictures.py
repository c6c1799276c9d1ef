"""Make the README's pictures anew. It needs Chromium."""

import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[1]
TILEPLAN = [sys.executable, "-m", "tileplan"]
LEVELS = ROOT / "levels" / "helltaker"

if __name__ == "__main__":
    subprocess.run(
        [*TILEPLAN, "show", LEVELS / "level1.txt", "--solve", "-o", ROOT / "docs/level1.svg"], check=True
    )
    command = [*TILEPLAN, "studio", LEVELS / "06_pressure_plates.txt", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as driver:
        try:
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1200, "height": 760})
            page.goto(server.stdout.readline())
            page.wait_for_selector("#verdict.solvable #progress:empty", state="attached")
            page.screenshot(path=ROOT / "docs/studio.png")
        finally:
            server.terminate()
