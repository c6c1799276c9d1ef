"""Find where each statement of a file stands, so that its text can change while its lines stay in place."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from clingo.ast import AST, ASTType, Position, parse_string

from tileplan.errors import UsageError
from tileplan.lp.log import ClingoLog, format_location, make_file_error
from tileplan.model.source import AspFile
from tileplan.printable import quote

DEEPEST_TERM = 1000
"""clingo's parser and grounder recurse into terms, and crash on one that is some ten thousand deep."""

STRING = r'"(?:\\.|[^"\\\n])*"'
_TEXT = rf"{STRING}|%\*(?s:.*?)\*%|%.*"
# Strings, comments, directives, numbers and the names of functions are matched only to be passed over.
_NAME = re.compile(rf"{_TEXT}|[#\d][\w']*|[\w']+\s*\(|([\w']+)")
_STRUCTURE = re.compile(r"[(){},;]|\.\.|\*\*|:-|[-+*/\\^&?~|]")

Edit = tuple[int, int, str]
"""Two offsets in a file, and the text that takes the place of what stands between them."""

# The parser would follow an #include, and it crashes in quoting half a character.
_UNPARSABLE = r"#include|[^\0-\x7f]"
_STAND_IN = "`"
_SENTENCE_MARK = "%!"


def find_names(text: str) -> Iterator[re.Match[str]]:
    """Yield each variable and each constant in the text. The name of a function is neither."""
    return (match for match in _NAME.finditer(text) if match[1])


def names_in(text: str) -> frozenset[str]:
    """Return the variables and the constants in the text."""
    return frozenset(filter(None, _NAME.findall(text)))


def rename(text: str, replacements: Mapping[str, str]) -> str:
    """Replace variables and constants, and leave strings and comments as they are."""
    return _NAME.sub(lambda match: replacements.get(match[1], match[0]), text)


def is_variable(name: str) -> bool:
    """Return whether a name is that of a variable, such as ``X`` or ``_``, and not that of a constant."""
    return not name.lstrip("_'")[:1].islower()


def find_deep_term(text: str) -> int | None:
    """Return the line of the first statement with a term that is nested past DEEPEST_TERM, or None."""
    code = re.sub(_TEXT, lambda match: "\n" * match[0].count("\n"), text)
    line = 1
    for statement in re.split(r"(?<!\.)\.(?!\.)", code):
        if len(statement) > DEEPEST_TERM and _is_too_deep(statement):
            return line + statement.removesuffix(statement.lstrip()).count("\n")
        line += statement.count("\n")
    return None


def _is_too_deep(statement: str) -> bool:
    """Each pair of brackets is a level, and so is each operator, since ``1+2+3`` means ``(1+2)+3``."""
    # For the argument that is being read: its operators, and the depth of its deepest pair of brackets.
    operators = bracketed = 0
    earlier_arguments = 0
    outer: list[tuple[int, int, int]] = []
    for sign in _STRUCTURE.findall(statement):
        if sign in ("(", "{"):
            outer.append((operators, bracketed, earlier_arguments))
            operators = bracketed = earlier_arguments = 0
        elif sign in (")", "}") and outer:
            closed = 1 + max(earlier_arguments, operators + bracketed)
            operators, bracketed, earlier_arguments = outer.pop()
            bracketed = max(bracketed, closed)
        elif sign in (",", ";", ":-"):
            earlier_arguments = max(earlier_arguments, operators + bracketed)
            operators = bracketed = 0
        else:
            operators += 1
        if len(outer) + operators + bracketed > DEEPEST_TERM:
            return True
    return False


class Statement(NamedTuple):
    """One statement of a file."""

    ast: AST
    part: str
    """The name of the program part that it is in."""
    parameter: str
    """The parameter of that part, which is empty in ``base``."""
    line: int
    begin: int
    code: str
    """Its text, with blanks for the comments and inside the strings."""
    locate: Callable[[Position], int]
    """This function turns a position in the syntax tree into an offset in the file."""

    @property
    def end(self) -> int:
        return self.begin + len(self.code)

    def origin(self, file: AspFile) -> tuple[str, str]:
        """Return the statement's file and line, and its text on one line."""
        return format_location(file.name, self.line), " ".join(file.text[self.begin : self.end].split())

    def sentence(self, file: AspFile) -> str:
        """Return the text of a ``%!`` comment that follows the statement or has the line above to itself."""
        text = file.text
        line_begin = text.rfind("\n", 0, self.begin) + 1
        line_end = text.find("\n", self.end)
        beside = text[self.end : line_end if line_end >= 0 else None]
        is_first_on_its_line = line_begin > 0 and not text[line_begin : self.begin].strip()
        above = text[text.rfind("\n", 0, line_begin - 1) + 1 : line_begin] if is_first_on_its_line else ""
        for comment in (beside.strip(), above.strip()):
            if comment.startswith(_SENTENCE_MARK):
                return comment.removeprefix(_SENTENCE_MARK).strip()
        return ""

    def remove(self) -> Edit:
        """Return the edit that blanks the statement out."""
        return self.begin, self.end, re.sub(r"[^\n]", " ", self.code)

    def add_condition(self, literal: str) -> Edit:
        """Return the edit that puts one more literal at the front of the statement's body."""
        neck = ":-" if self.ast.ast_type == ASTType.Rule else ":"
        dot = re.search(r"(?<!\.)\.(?!\.)", self.code)
        assert dot is not None
        if self.ast.body:
            at = self.begin + re.search(rf"{neck} ?", self.code).end()  # type: ignore[union-attr]
            return at, at, f"{literal}, "
        at = self.begin + dot.start()
        return at, at, f" {literal}" if neck in self.code else f" {neck} {literal}"

    def add_element_condition(self, atom: AST, literal: str) -> Edit:
        """Return the edit that puts one more literal at the front of the condition of an atom in a choice."""
        offset = self.locate(atom.location.end)
        if colon := re.match(r"\s*:\s*", self.code[offset - self.begin :]):
            return offset + colon.end(), offset + colon.end(), f"{literal}, "
        return offset, offset, f" : {literal}"

    def find_constant(self, name: str) -> list[int]:
        """Return the offsets at which a constant stands. An atom of the same name is not that constant."""
        found = [match.start() for match in find_names(self.code) if match[1] == name]
        if any(self.code.count("(", 0, at) == self.code.count(")", 0, at) for at in found):
            atoms = {self.locate(symbol.location.end) for symbol in _symbols_of_atoms(self.ast)}
            found = [at for at in found if self.begin + at + len(name) not in atoms]
        return [self.begin + at for at in found]

    def replace_constant(self, name: str, value: str) -> list[Edit]:
        """Return the edits that put `value` wherever the constant stands."""
        return [(at, at + len(name), value) for at in self.find_constant(name)]


@lru_cache(maxsize=16)
def parse_statements(name: str, text: str) -> tuple[Statement, ...]:
    """Return the statements of a file. A syntax error is a UsageError."""
    if line := find_deep_term(text):
        raise make_file_error(
            name, line, f"a term is nested more than {DEEPEST_TERM:,} deep; split it into facts"
        )
    if re.search(_UNPARSABLE, text):
        _require_them_quoted(name, text)
    parsed = _parse(name, text)
    rows = [*text.split("\n"), ""]
    starts = list(accumulate((len(row) + 1 for row in rows), initial=0))

    def locate(position: Position) -> int:
        row, column = rows[position.line - 1], position.column - 1
        return starts[position.line - 1] + (column if row.isascii() else len(row.encode()[:column].decode()))

    spans = [(ast, ast.ast_type, ast.location) for ast in parsed]
    comments = [(locate(begin), locate(end)) for _, kind, (begin, end) in spans if kind == ASTType.Comment]
    code = apply_edits(
        text, [(begin, end, re.sub(r"[^\n]", " ", text[begin:end])) for begin, end in comments]
    )
    nodes = []
    part, parameter = "base", ""
    for ast, kind, location in spans:
        begin, end = map(locate, location)
        if kind == ASTType.Program:
            part, parameter = ast.name, ",".join(each.name for each in ast.parameters)
        if kind != ASTType.Comment and begin < end:  # the parser puts a "#program base." of its own in front
            bare = re.sub(STRING, lambda string: f'"{" " * (len(string[0]) - 2)}"', code[begin:end])
            nodes.append(Statement(ast, part, parameter, location.begin.line, begin, bare, locate))
    return tuple(nodes)


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Return the text with the edits made. They must not overlap."""
    pieces, done = list[str](), 0
    for begin, end, new in sorted(edits, key=lambda edit: edit[:2]):
        pieces += text[done:begin], new
        done = end
    return "".join([*pieces, text[done:]])


def _symbols_of_atoms(root: AST) -> Iterator[AST]:
    waiting = [root]
    while waiting:
        ast = waiting.pop()
        if ast.ast_type == ASTType.SymbolicAtom:
            yield ast.symbol
            continue
        for key in ast.child_keys:
            child = getattr(ast, key)
            waiting += [child] if isinstance(child, AST) else child or ()


def _parse(name: str, text: str) -> list[AST]:
    parsed: list[AST] = []
    log = ClingoLog([AspFile(name, text)])
    with log.blaming():
        parse_string(text, parsed.append, logger=log)
    return parsed


def _require_them_quoted(name: str, text: str) -> None:
    """In a comment or a string, a stand-in is as harmless as what it stands for. Elsewhere it is an error."""
    try:
        _parse(name, re.sub(_UNPARSABLE, _STAND_IN, text))
    except UsageError as error:
        if not error.line or not error.reason.startswith(f"lexer error, unexpected {_STAND_IN}"):
            raise
        if not (found := re.search(_UNPARSABLE, re.sub(STRING, "", text.split("\n")[error.line - 1]))):
            raise
        is_include = found[0] == "#include"
        cause = "#include is not allowed" if is_include else f"lexer error, unexpected {quote(found[0])}"
        raise make_file_error(name, error.line, cause) from None
