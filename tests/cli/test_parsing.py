"""The shortcut and typer read every command line alike, from one declaration of each option."""

from collections import namedtuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tileplan.cli import app, shortcut
from tileplan.cli.commands import COMMANDS
from tileplan.cli.options import OPTIONS, Option, Options, list_spellings

NUMBERS = ["1", "007", " 7", "0", "-1", "100001", "2.5", "nan", "inf", "500M", "4 GiB", "8x7"]
WORDS = ["", "-", "-:2", "--", "a=b", "a b", "--json", "SAT", "asp", "hbgd", "lunar", "pddl"]
VALUES = NUMBERS + WORDS


def by_typer(line):
    try:
        return app.parse(line)
    except SystemExit:
        return None


def arguments_of(name):
    return [name, *("x" for _ in COMMANDS[name].arguments)]


@pytest.mark.parametrize("option", OPTIONS)
def test_the_shortcut_takes_just_the_values_that_typer_takes(option):
    # Typer sets a command up anew for each line, which is quickest for the one with the fewest options.
    names = [name for name, command in COMMANDS.items() if option in command.options]
    start = arguments_of(min(names, key=lambda name: len(COMMANDS[name].options)))
    long, *_ = typed = list_spellings(option)
    lines = [[*start, spelling] for spelling in typed]
    lines += [[*start, spelling, value] for spelling in typed for value in VALUES if OPTIONS[option].metavar]
    lines += [[*start, f"{long}={value}"] for value in VALUES]
    calls = [shortcut.parse(line) for line in lines]
    assert calls == [by_typer(line) for line in lines]
    assert any(call and call.options != Options() for call in calls)


@st.composite
def command_lines(draw):
    name = draw(st.sampled_from(list(COMMANDS)))
    typed = st.sampled_from(
        [spelling for option in COMMANDS[name].options for spelling in list_spellings(option)]
    )
    value = st.sampled_from(VALUES)
    part = st.tuples(typed) | st.tuples(typed, value) | st.tuples(value) | st.just(("level",))
    return [name, *(word for words in draw(st.lists(part, max_size=4)) for word in words)]


@given(command_lines())
def test_what_the_shortcut_takes_typer_takes_alike(line):
    call = shortcut.parse(line)
    assert call is None or call == by_typer(line)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_the_shortcut_and_the_defaults(name):
    call = shortcut.parse(arguments_of(name))
    assert call == by_typer(arguments_of(name))
    assert call.options == Options()


@pytest.mark.parametrize(
    "line",
    [
        "",
        "solve",
        "solve a --shortest",
        "solve a -h",
        "solve -- -a",
        "enumerate a b",
        "emit a -ob",
        "--version",
    ],
)
def test_the_shortcut_leaves_the_rest_to_typer(line):
    assert shortcut.parse(line.split()) is None


def test_a_new_option_needs_only_its_declaration(monkeypatch):
    monkeypatch.setitem(OPTIONS, "side_note", Option("A note.", "TEXT", str.upper, repeats=True))
    for parser in (app, shortcut):
        monkeypatch.setattr(parser, "COMMANDS", {"solve": COMMANDS["solve"]._replace(options=("side_note",))})
        monkeypatch.setattr(parser, "Options", namedtuple("Options", ["side_note"], defaults=[()]))
    for parser in (app, shortcut):
        assert parser.parse(["solve", "--side-note", "a", "x", "--side-note=b"]).options == (("A", "B"),)
        assert parser.parse(["solve", "x"]).options == ((),)


RELEASED = {
    "solve": "json engine budget after jobs letters game timeout max-memory",
    "enumerate": "json limit shortest engine budget after letters game timeout max-memory",
    "count": "json shortest engine budget after jobs letters game timeout max-memory",
    "check": "plan-file json budget letters game",
    "emit": "format output budget game timeout max-memory",
    "show": "solve output engine budget letters game timeout max-memory",
    "explain": "json engine budget letters game timeout max-memory",
    "play": "engine budget letters game timeout max-memory",
}


@pytest.mark.parametrize("name", RELEASED)
def test_released_options_stay(name):
    offered = {spelling for option in COMMANDS[name].options for spelling in list_spellings(option)}
    assert {f"--{option}" for option in RELEASED[name].split()} <= offered
