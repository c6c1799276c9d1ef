"""Imports point one way, and nothing outside games/ knows a game."""

import ast
import subprocess
import sys

import pytest
from helpers import GAMES, LEVEL1, ROOT

PACKAGE = ROOT / "src" / "tileplan"


def nodes(folder):
    return [
        node for path in (PACKAGE / folder).rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))
    ]


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("games", "engines export views cli level planning"),
        ("engines", "games export views cli level planning"),
        ("views", "games engines export cli level planning"),
        ("export", "games views cli"),
    ],
)
def test_imports_point_one_way(folder, forbidden):
    modules = {node.module for node in nodes(folder) if isinstance(node, ast.ImportFrom)}
    ours = {module.split(".")[1] for module in modules if module.startswith("tileplan.")}
    assert ours
    assert not ours & set(forbidden.split())


@pytest.mark.parametrize("folder", ["engines", "export", "views", "cli"])
def test_no_branch_on_a_games_name(folder):
    assert not {node.value for node in nodes(folder) if isinstance(node, ast.Constant)} & set(GAMES)


def test_solving_imports_only_what_it_needs():
    command = [sys.executable, "-X", "importtime", "-m", "tileplan", "solve", LEVEL1]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "clingo" in imported
    assert [
        name for name in ("typer", "rich", "pysat", "games.lara", "dataclasses") if name in imported
    ] == []
