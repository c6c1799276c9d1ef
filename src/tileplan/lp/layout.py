"""Find where each statement of a file stands, to change its text and keep its lines and comments."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from clingo.ast import AST, ASTType, Position, parse_string

from tileplan.errors import UsageError
from tileplan.lp.log import Log, mistake, place
from tileplan.model.source import File
from tileplan.printable import quote

Edit = tuple[int, int, str]
"""The text between two offsets, and what takes its place."""

_STRING = r'"(?:\\.|[^"\\])*"'
# The parser would follow an #include, and it crashes in quoting half a character.
_UNPARSABLE = r"#include|[^\0-\x7f]"
_STAND_IN = "`"


class Node(NamedTuple):
    ast: AST
    part: str
    parameter: str
    line: int
    begin: int
    code: str
    """Its text, with blanks for the comments and inside the strings."""

    @property
    def end(self) -> int:
        return self.begin + len(self.code)

    def origin(self, file: File) -> tuple[str, str]:
        """Its file and line, and its text on one line."""
        return place(file.name, self.line), " ".join(file.text[self.begin : self.end].split())

    def removed(self) -> Edit:
        return self.begin, self.end, re.sub(r"[^\n]", " ", self.code)

    def with_condition(self, literal: str) -> Edit:
        """One more literal, at the front of its body."""
        neck = ":-" if self.ast.ast_type == ASTType.Rule else ":"
        dot = re.search(r"(?<!\.)\.(?!\.)", self.code)
        assert dot is not None
        if self.ast.body:
            at = self.begin + re.search(rf"{neck} ?", self.code).end()  # type: ignore[union-attr]
            return at, at, f"{literal}, "
        at = self.begin + dot.start()
        return at, at, f" {literal}" if neck in self.code else f" {neck} {literal}"


@lru_cache(maxsize=16)
def nodes_in(name: str, text: str) -> tuple[Node, ...]:
    """A file's statements. A syntax error is a UsageError."""
    if re.search(_UNPARSABLE, text):
        _require_them_quoted(name, text)
    parsed = _parse(name, text)
    rows = [*text.split("\n"), ""]
    starts = list(accumulate((len(row) + 1 for row in rows), initial=0))

    def offset(position: Position) -> int:
        row = rows[position.line - 1]
        return starts[position.line - 1] + len(row.encode()[: position.column - 1].decode())

    spans = [(ast, ast.ast_type, offset(ast.location.begin), offset(ast.location.end)) for ast in parsed]
    comments = [(begin, end) for _, kind, begin, end in spans if kind == ASTType.Comment]
    code = edited(text, [(begin, end, re.sub(r"[^\n]", " ", text[begin:end])) for begin, end in comments])
    nodes = []
    part, parameter = "base", ""
    for ast, kind, begin, end in spans:
        if kind == ASTType.Program:
            part, parameter = ast.name, ",".join(each.name for each in ast.parameters)
        if kind != ASTType.Comment and begin < end:  # the parser puts a "#program base." of its own in front
            bare = re.sub(_STRING, lambda string: f'"{" " * (len(string[0]) - 2)}"', code[begin:end])
            nodes.append(Node(ast, part, parameter, ast.location.begin.line, begin, bare))
    return tuple(nodes)


def edited(text: str, edits: Iterable[Edit]) -> str:
    pieces, done = list[str](), 0
    for begin, end, new in sorted(edits):
        pieces += text[done:begin], new
        done = end
    return "".join([*pieces, text[done:]])


def _parse(name: str, text: str) -> list[AST]:
    parsed: list[AST] = []
    log = Log([File(name, text)])
    with log.blaming():
        parse_string(text, parsed.append, logger=log)
    return parsed


def _require_them_quoted(name: str, text: str) -> None:
    """In a comment or a string, a stand-in is as harmless as what it stands for. Elsewhere it is an error."""
    try:
        _parse(name, re.sub(_UNPARSABLE, _STAND_IN, text))
    except UsageError as error:
        line = re.search(rf"line (\d+): lexer error, unexpected {_STAND_IN}", str(error))
        found = line and re.search(_UNPARSABLE, re.sub(_STRING, "", text.split("\n")[int(line[1]) - 1]))
        if not line or not found:
            raise
        cause = f"lexer error, unexpected {quote(found[0])}"
        raise mistake(name, int(line[1]), "#include is not allowed" if found[0][1:] else cause) from None
