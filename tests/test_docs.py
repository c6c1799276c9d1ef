"""The examples in the README and the docs run, and print what the page says."""

import inspect
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from helpers import ROOT

import tileplan

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, block in enumerate(
            re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
        )
    ]


def examples_in(block):
    """Return each command of a console block, with the output that the block shows for it."""
    return [example.partition("\n")[::2] for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]]


def anchors_of(page):
    """Return the anchors that GitHub gives to the headings of a page."""
    prose = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def run(tmp_path):
    for folder in ("levels", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def run(command):
        done = subprocess.run(
            command, shell=True, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text("utf-8")], ids=lambda page: page.stem
)
def test_commands(run, tmp_path, page):
    """Run a page's commands in order, and compare their output wherever the page shows it.

    A block that follows a file's name and a colon is the content of that file. If the name includes a
    folder, the block must equal the file in the repository. Otherwise it is saved for the commands to use.
    """
    pattern = r"(?:`([\w/]+\.\w+)`:\n\n)?```(\w*)\n(.*?)```"
    for name, language, block in re.findall(pattern, page.read_text("utf-8"), re.DOTALL):
        if language == "console":
            for command, shown in examples_in(block):
                output = run(command)
                assert output == shown or not shown, command
        elif "/" in name:
            assert (ROOT / name).read_text("utf-8") == block
        elif name:
            (tmp_path / name).write_text(block, "utf-8")


def test_the_readme_opens_with_the_three_main_jobs_and_their_real_output(run):
    opening = (ROOT / "README.md").read_text("utf-8").partition("\n## ")[0]
    examples = examples_in("".join(re.findall(r"```console\n(.*?)```", opening, re.DOTALL)))
    for job in ("tileplan solve ", "tileplan enumerate ", "python -m clingo "):
        assert any(command.startswith(job) and shown for command, shown in examples), job
    for command, shown in examples:
        assert run(command) == shown, command


@pytest.mark.parametrize("block", blocks("python"))
def test_python(run, write, block):
    assert run(f"python {write(block, 'example.py')}")


def test_python_examples_type_check_and_a_wrong_name_does_not(write, tmp_path):
    examples = [write(block.values[0], f"{block.id.replace('-', '_')}.py") for block in blocks("python")]
    wrong = 'import tileplan as t\nt.solve(t.load("a"), engine="sta")\nt.emit(t.load("a"), format="pdl")'
    command = [sys.executable, "-m", "mypy", "--strict", *examples, write(wrong, "wrong.py")]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert examples
    assert re.findall(r"^(\S+): error", report, re.MULTILINE) == ["wrong.py:2", "wrong.py:3"], report


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    links = re.findall(r'(?:\]\(|src=")(?!https:)(.*?)[)"]', page.read_text("utf-8"))
    for target, _, heading in (link.partition("#") for link in links):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            assert heading in anchors_of(path), heading


def test_the_signatures_are_the_librarys():
    [block] = re.findall(r"```text\n(.*?)```", (ROOT / "docs/library.md").read_text("utf-8"), re.DOTALL)
    block = (
        " ".join(block.split()).replace("LIMITS", "timeout=None, max_memory=2 GB").replace("2 GB", str(2**31))
    )
    real = {}
    for name in tileplan.__all__:
        if inspect.isfunction(function := getattr(tileplan, name)):
            parameters = inspect.signature(function).parameters.values()
            real[name] = str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))
    assert dict(re.findall(r"(\w+)(\(.*?\)) ->", block)) == real


def test_the_readme_links_to_every_source_of_levels():
    published = tomllib.loads((ROOT / "src/tileplan/games/published.toml").read_text("utf-8"))
    linked = re.findall(r"\(https://github.com/(.*?)\)", (ROOT / "README.md").read_text("utf-8"))
    assert {each["repository"] for each in published.values()} <= set(linked)


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r".*pytest$", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    assert command in (ROOT / ".ci" / "run").read_text()
