"""A complete single-shot ASP program, made from the same files that the ASP engine grounds step by step."""

import re
from collections.abc import Iterator, Mapping, Set

from clingo.ast import ASTType

from tileplan.export.facts import wrapped
from tileplan.lp.layout import Edit, Node, edited, nodes_in
from tileplan.lp.program import source_of
from tileplan.model.game import Task
from tileplan.model.source import File, Source
from tileplan.printable import printable

_WORD = r"[\w']+"
_HEADER = """\
% Level: {title}
%
% Each answer set is one plan, as do(Action, Time) atoms. Time is the budget spent.
%   clingo FILE                    one plan
%   clingo FILE -n0                every plan
%   clingo FILE -n0 -c horizon=N   every plan that costs N or less
%
{tuning}{choices}
{constants}

{check}(0..horizon).  {step}(1..horizon).  query(horizon).
"""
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
    source = source_of(task)
    names = _free_names(source)
    constants = {**dict(source.constants), "horizon": str(source.horizon)}
    constants |= {"tuning": "off"} if source.tuning == "off" else {}
    header = _HEADER.format(
        title=title,
        tuning=_UNTUNED if source.tuning == "off" else _TUNED,
        choices=_CHOICES * _has_choices(source),
        constants="\n".join(f"#const {name} = {value}." for name, value in constants.items()),
        **names,
    )
    sections = [("the level", wrapped(source.facts))]
    sections += ((printable(file.name), _single_shot(file, names, constants.keys())) for file in source.files)
    body = (f"% {f'= {name} ':=<69}\n\n{text.strip()}\n" for name, text in sections)
    return {"level.lp": "\n".join([header, *body])}


def _has_choices(source: Source) -> bool:
    nodes = (node.ast for file in source.files[1:] for node in nodes_in(file.name, file.text))
    return any(ast.ast_type == ASTType.Rule and ast.head.ast_type != ASTType.Literal for ast in nodes)


def _free_names(source: Source) -> dict[str, str]:
    """For the time's variable and the parts' predicates, names that the rules do not have."""
    nodes = (node for file in source.files for node in nodes_in(file.name, file.text))
    code = " ".join(node.code for node in nodes if node.ast.ast_type != ASTType.Program)
    taken = set(re.findall(_WORD, f"{code} {source.fact_text}"))
    names = {}
    for name in ("T", "step", "check"):
        names[name] = name
        while names[name] in taken:
            names[name] += "'"
    return names


def _single_shot(file: File, names: Mapping[str, str], constants: Set[str]) -> str:
    """Turn a part's parameter into a variable over the part's steps, keeping comments and layout."""
    text = file.guarded or file.text
    edits = [edit for node in nodes_in(file.name, text) for edit in _edits(node, names, constants)]
    text = re.sub(r"(?m)^[ \t]*\0[ \t]*\n|\0", "", edited(text, edits))
    text = re.sub(r"\n{3,}", "\n\n", re.sub(r"(?m)[ \t]+$", "", text))
    if file.guarded:
        return text
    return re.sub(
        r"%.*", lambda remark: re.sub(r"(?<![\w'-])t\b|(?<=[0-9]-)t\b", names["T"], remark[0]), text
    )


def _edits(node: Node, names: Mapping[str, str], constants: Set[str]) -> Iterator[Edit]:
    kind = node.ast.ast_type
    if kind in (ASTType.Program, ASTType.External) or (
        kind == ASTType.Definition and node.ast.name in constants
    ):
        yield node.begin, node.end, "\0"
    elif node.parameter and kind in (ASTType.Rule, ASTType.Heuristic):
        yield node.with_condition(f"{names[node.part]}({names['T']})")
        for word in re.finditer(rf"(?<![\w'#]){node.parameter}(?![\w']|\s*\()", node.code):
            yield node.begin + word.start(), node.begin + word.end(), names["T"]
