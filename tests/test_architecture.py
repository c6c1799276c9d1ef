"""Every module has a folder, imports point down the list of folders, and only games/ knows a game."""

import ast
import subprocess
import sys
from functools import cache

import pytest
from helpers import LEVEL1, ROOT

from tileplan.games import GAMES

PACKAGE = ROOT / "src" / "tileplan"
FOLDERS = [
    "cli",
    "studio",
    "api",
    "loading",
    "workers",
    "generator",
    "export",
    "engines",
    "views",
    "games",
    "lp",
    "model",
    "reading",
]
LEAVES = ["fork_safety", "printable", "errors"]
ORDER = ["__main__", "cli", "__init__", *FOLDERS[1:], *LEAVES]
# What the order would allow, and yet is none of their business.
STRANGERS = {
    "studio": {"generator", "export", "engines", "lp"},
    "loading": {"generator", "export", "engines"},
    "workers": {"export", "engines", "views", "games", "lp"},
    "export": {"views", "games"},
    "engines": {"views", "games"},
    "views": {"games", "lp"},
}


@cache
def nodes(part):
    paths = (PACKAGE / part).rglob("*.py") if part in FOLDERS else [PACKAGE / f"{part}.py"]
    return [node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]


def names(node):
    """The dotted names that a node imports, or spells out for an import on demand."""
    match node:
        case ast.Import():
            return [alias.name for alias in node.names]
        case ast.ImportFrom():
            assert not node.level, "a relative import would slip past this test"
            return [f"{node.module}.{alias.name}" for alias in node.names]
        case ast.Constant(value=str(text)) if text.startswith("tileplan."):
            return [text]
    return []


def parts_used_by(part):
    paths = [f"{name}.".split(".") for node in nodes(part) for name in names(node)]
    return {path[1] if path[1] in ORDER else "__init__" for path in paths if path[0] == "tileplan"}


def test_every_module_has_its_place():
    assert {path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in PACKAGE.rglob("*.py")} == set(
        ORDER
    )


def test_the_tests_have_the_same_folders():
    assert {path.parent.name for path in ROOT.glob("tests/*/test_*.py")} == set(FOLDERS)


@pytest.mark.parametrize("part", ORDER)
def test_imports_point_down(part):
    allowed = set(ORDER[ORDER.index(part) :]) - STRANGERS.get(part, set())
    used = parts_used_by(part)
    assert used <= allowed
    assert used or part in LEAVES


@pytest.mark.parametrize("folder", sorted(set(FOLDERS) - {"games"}))
def test_only_games_knows_a_game(folder):
    assert not {node.value for node in nodes(folder) if isinstance(node, ast.Constant)} & set(GAMES)
    imported = {name for node in nodes(folder) for name in names(node)}
    assert not [name for name in imported if set(name.split(".")) & set(GAMES)]


def list_imports(*arguments):
    command = [sys.executable, "-X", "importtime", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stderr


@pytest.mark.parametrize("options", [[], ["--letters", "hbgd", "--max-memory=1G", "--after", "b"]])
def test_solving_imports_only_what_it_needs(options):
    imported = list_imports("-m", "tileplan", "solve", LEVEL1, *options)
    unavoidable = list_imports("-c", "import clingo")  # from Python 3.15 on, this includes pathlib
    assert "clingo" in imported
    heavy = ("numpy", "typer", "rich", "pysat", "games.lara", "dataclasses", "psutil", "subprocess", "views")
    heavy += ("pooch", "catalogue", "model.plans", "flask", "pathlib", "oxidd")
    assert [name for name in heavy if name in imported and name not in unavoidable] == []
