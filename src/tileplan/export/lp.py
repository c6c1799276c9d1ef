"""A complete single-shot ASP program, made from the same files that the ASP engine grounds step by step."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from clingo.ast import AST, ASTType, parse_string

from tileplan.model.game import Task
from tileplan.reading.resources import encoding

_WIDTH = 100
_PARAMETER = re.compile(r"(?<![\w'-])t\b|(?<=[0-9]-)t\b")
_HEADER = """\
% Level: {title}
%
% Each answer set is one plan, as do(Action, Time) atoms. Time is the budget spent.
%   clingo FILE                    one plan
%   clingo FILE -n0                every plan
%   clingo FILE -n0 -c horizon=N   every plan that costs N or less

#const horizon = {horizon}.

check(0..horizon).  step(1..horizon).  query(horizon).
"""


def files(task: Task, title: str) -> dict[str, str]:
    sections = {
        "the level": _wrapped(task.game.facts(task.rules, task.start)),
        "planning.lp": single_shot(encoding("planning.lp")),
        f"{task.game.name}.lp": single_shot(encoding(f"{task.game.name}.lp")),
    }
    header = _HEADER.format(title=title, horizon=task.budget)
    body = (f"% {f'= {name} ':=<69}\n\n{text.strip()}\n" for name, text in sections.items())
    return {"level.lp": "\n".join([header, *body])}


def _wrapped(facts: Iterable[str]) -> str:
    """Facts side by side, with a new line for each predicate."""
    lines_of: dict[str, list[str]] = defaultdict(list)
    for fact in facts:
        lines = lines_of[fact.partition("(")[0]]
        if lines and len(lines[-1]) + len(fact) < _WIDTH - 1:
            lines[-1] += f" {fact}."
        else:
            lines.append(f"{fact}.")
    return "\n".join(line for lines in lines_of.values() for line in lines)


def single_shot(source: str) -> str:
    """Turn a part's parameter t into a variable T over the part's steps, keeping comments and layout."""
    lines = source.splitlines()
    part = "base"
    for statement in _statements(source):
        first, last = statement.location.begin.line - 1, statement.location.end.line - 1
        if statement.ast_type in (ASTType.Program, ASTType.External):
            part = statement.name if statement.ast_type == ASTType.Program else part
            lines[first] = "\0"
        elif part != "base" and statement.ast_type in (ASTType.Rule, ASTType.Heuristic):
            text = "\n".join(lines[first : last + 1])
            lines[first : last + 1] = _guarded(text, f"{part}(T)").split("\n")
    text = "\n".join(line for line in lines if line != "\0")
    return re.sub(r"\n{3,}", "\n\n", _PARAMETER.sub("T", text))


def _statements(source: str) -> Iterator[AST]:
    found: list[AST] = []
    parse_string(source, found.append)
    return iter(found[1:])  # the parser puts a "#program base." of its own in front


def _guarded(statement: str, guard: str) -> str:
    for neck in (":- ", " : "):
        head, found, body = statement.partition(neck)
        if found:
            return f"{head}{neck}{guard}, {body}"
    return f"{statement.removesuffix('.')} :- {guard}."
