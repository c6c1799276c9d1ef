"""A complete single-shot ASP program, made from the same files that the ASP engine grounds step by step."""

import re
from collections.abc import Iterator, Mapping, Set

from clingo.ast import ASTType

from tileplan.export.facts import wrapped
from tileplan.lp.horizon import HORIZON, rename_horizon
from tileplan.lp.parser import Edit, Statement, apply_edits, parse_statements, rename
from tileplan.lp.program import make_source_to_solve
from tileplan.model.game import Task
from tileplan.model.source import AspFile, AspSource
from tileplan.printable import make_printable

_HEADER = """\
% Level: {title}
%
% Each answer set is one plan, as do(Action, Time) atoms. Time is the budget spent.
%   clingo FILE                    one plan
%   clingo FILE -n0                every plan
%   clingo FILE -n0 -c horizon=N   every plan that costs N or less
%
{tuning}{choices}{renamed}
{constants}

{steps}
"""
_ALL_STEPS = "{check}(0..horizon).  {step}(1..horizon).  query(horizon)."
_CHOSEN_STEPS = """\
% Some rules read all steps at once, so a plan has just the steps up to its win.
{{ {last}(0..horizon) }} = 1.
{check}(0..N) :- {last}(N).  {step}(1..N) :- {last}(N).  query(N) :- {last}(N).
:- {last}(N), won(N-1)."""
_RENAMED = "% The rules have a horizon of their own, which is called {name} here.\n"
_TUNED = """\
% The tuning, which is all that depends on `tuned`, assumes these very rules and facts.
% If you change any, it can hide plans. Then turn it off:
%   clingo FILE -c tuning=off
"""
_UNTUNED = """\
% The tuning, which is all that depends on `tuned`, assumes the game's own rules and facts.
% With others it can hide plans, so it is turned off here: tuning=off.
"""
_CHOICES = """\
%
% These rules may leave more than the action open. To see each plan once, add --project.
"""


def files(task: Task, title: str) -> dict[str, str]:
    """Return the program for a task, by the name of its file."""
    return {"level.lp": single_shot_program(make_source_to_solve(task), title)}


def single_shot_program(source: AspSource, title: str) -> str:
    """Return a program whose answer sets are the plans within the constant ``horizon``."""
    names, steps, renamed = _free_names(source), _ALL_STEPS, ""
    has_choices = _has_choices(source)
    if source.has_user_rules:
        from tileplan.lp.rewriting import add_guards, reads_all_steps

        if reads_all_steps(source):
            steps = _CHOSEN_STEPS
        else:
            source = source._replace(files=add_guards(source))
    if source.horizon_name != HORIZON:
        source, renamed = _swap_horizons(source, names[HORIZON]), _RENAMED.format(name=names[HORIZON])
    constants = {**dict(source.constants), HORIZON: str(source.horizon)}
    constants |= {"tuning": "off"} if source.tuning == "off" else {}
    header = _HEADER.format(
        title=title,
        tuning=_UNTUNED if source.tuning == "off" else _TUNED,
        choices=_CHOICES * has_choices,
        renamed=renamed,
        constants="\n".join(f"#const {name} = {value}." for name, value in constants.items()),
        steps=steps.format(**names),
    )
    sections = [("the level", wrapped(source.facts))]
    sections += (
        (make_printable(file.name), _single_shot(file, names, constants.keys())) for file in source.files
    )
    body = (f"% {f'= {name} ':=<69}\n\n{text.strip()}\n" for name, text in sections)
    return "\n".join([header, *body])


def _swap_horizons(source: AspSource, users_name: str) -> AspSource:
    """Give the name ``horizon`` to the budget, as ``-c horizon=N`` expects, and another to the user's own."""
    names = {HORIZON: users_name}
    users = (rename_horizon(file, users_name) for file in source.files)
    return source._replace(
        facts=tuple(rename(fact, names) if fact != HORIZON else fact for fact in source.facts),
        files=tuple(rename_horizon(file, HORIZON, old_name=source.horizon_name) for file in users),
        constants=tuple((rename(name, names), rename(value, names)) for name, value in source.constants),
    )


def _has_choices(source: AspSource) -> bool:
    nodes = (node.ast for file in source.files[1:] for node in parse_statements(file.name, file.text))
    return any(ast.ast_type == ASTType.Rule and ast.head.ast_type != ASTType.Literal for ast in nodes)


def _free_names(source: AspSource) -> dict[str, str]:
    """For the time's variable and the parts' predicates, names that the rules do not have."""
    nodes = (node for file in source.files for node in parse_statements(file.name, file.text))
    code = " ".join(node.code for node in nodes if node.ast.ast_type != ASTType.Program)
    taken = {
        HORIZON,
        *re.findall(r"[\w']+", " ".join([code, source.fact_text, *map(" ".join, source.constants)])),
    }
    names = {}
    for name in ("T", "step", "check", "last", HORIZON):
        names[name] = name
        while names[name] in taken:
            names[name] += "'"
    return names


def _single_shot(file: AspFile, names: Mapping[str, str], constants: Set[str]) -> str:
    """Turn a part's parameter into a variable over the part's steps, keeping comments and layout."""
    text = file.text
    edits = [edit for node in parse_statements(file.name, text) for edit in _edits(node, names, constants)]
    text = re.sub(r"(?m)^[ \t]*\0[ \t]*\n|\0", "", apply_edits(text, edits))
    text = re.sub(r"\n{3,}", "\n\n", re.sub(r"(?m)[ \t]+$", "", text))
    if file.has_user_rules:
        return text
    return re.sub(
        r"%.*", lambda remark: re.sub(r"(?<![\w'-])t\b|(?<=[0-9]-)t\b", names["T"], remark[0]), text
    )


def _edits(node: Statement, names: Mapping[str, str], constants: Set[str]) -> Iterator[Edit]:
    kind = node.ast.ast_type
    if kind in (ASTType.Program, ASTType.External) or (
        kind == ASTType.Definition and node.ast.name in constants
    ):
        yield node.begin, node.end, "\0"
    elif node.parameter and kind in (ASTType.Rule, ASTType.Heuristic):
        yield node.add_condition(f"{names[node.part]}({names['T']})")
        yield from node.replace_constant(node.parameter, names["T"])
