"""Split an ASP file into statements with clingo's parser, and edit the file's text statement by statement.

Rewrites edit the text and not the syntax tree. So comments survive, and every rule stays on its line. This
module also refuses the input on which clingo's parser would crash or read another file.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from clingo.ast import AST, ASTType, Position, parse_string

from tileplan.errors import UsageError
from tileplan.lp.log import ClingoLog, format_location, make_file_error
from tileplan.model.source import AspFile
from tileplan.printable import quote

_MAX_TERM_DEPTH = 1000
"""The limit on the nesting of a term. clingo recurses into terms, and crashes at some ten thousand levels."""

_STRING = r'"(?:\\.|[^"\\\n])*"'
_STRING_OR_COMMENT = rf"{_STRING}|%\*(?s:.*?)\*%|%.*"
_FULL_STOP = r"(?<!\.)\.(?!\.)"
_NAME = re.compile(rf"{_STRING_OR_COMMENT}|[#\d][\w']*|[\w']+\s*\(|([\w']+)")
"""This pattern captures a variable or a constant in its only group.

Strings, comments, directives, numbers and the names of functions are matched only to be passed over.
"""
_PUNCTUATION = re.compile(r"[(){},;]|\.\.|\*\*|:-|[-+*/\\^&?~|]")

_UNSAFE_TO_PARSE = r"#include|[^\0-\x7f]"
"""The parser would follow an ``#include``, and crashes when an error quotes part of a non-ASCII character."""
_PLACEHOLDER = "`"
"""This character stands in for unsafe text. It is a lexer error everywhere but in a comment or a string."""
_MESSAGE_MARK = "%!"

Edit = tuple[int, int, str]
"""Two offsets in a file's text, and the new text that replaces what stands between them."""


class Statement(NamedTuple):
    """One statement of a file, such as a rule or a directive, and its place in the file's text."""

    ast: AST
    part: str
    """The name of the program part that the statement is in."""
    parameter: str
    """The parameter of that part, such as "t". It is empty in ``base``."""
    line: int
    begin: int
    """The offset of the statement's first character in the file."""
    code: str
    """The statement's text, with blanks in place of comments and of the contents of strings."""
    locate: Callable[[Position], int]
    """This function turns a position in the syntax tree into an offset in the file."""

    @property
    def end(self) -> int:
        """The offset just after the statement's last character."""
        return self.begin + len(self.code)

    def format_text(self, file: AspFile) -> str:
        """Return the statement as it is written in the file, but on one line."""
        return " ".join(file.text[self.begin : self.end].split())

    def cite(self, file: AspFile) -> str:
        """Return the statement with its location, such as "mine.lp, line 2: :- do(u, t)."."""
        return f"{format_location(file.name, self.line)}: {self.format_text(file)}"

    def find_message(self, file: AspFile) -> str:
        """Return the text of the statement's ``%!`` comment, or an empty text if it has none.

        The comment stands directly after the statement, or alone on the line above it. A user writes it to
        tell the player why a constraint forbids a move.
        """
        text = file.text
        line_begin = text.rfind("\n", 0, self.begin) + 1
        line_end = text.find("\n", self.end)
        beside = text[self.end : line_end if line_end >= 0 else None]
        is_first_on_its_line = line_begin > 0 and not text[line_begin : self.begin].strip()
        above = text[text.rfind("\n", 0, line_begin - 1) + 1 : line_begin] if is_first_on_its_line else ""
        for comment in (beside.strip(), above.strip()):
            if comment.startswith(_MESSAGE_MARK):
                return comment.removeprefix(_MESSAGE_MARK).strip()
        return ""

    def remove(self) -> Edit:
        """Return the edit that replaces the statement with blanks."""
        return self.begin, self.end, _blank_out(self.code)

    def add_condition(self, literal: str) -> Edit:
        """Return the edit that puts one more literal at the front of the statement's body.

        With the literal ``c``, the rule ``a :- b.`` becomes ``a :- c, b.`` and ``a.`` becomes ``a :- c.``
        """
        separator = ":-" if self.ast.ast_type == ASTType.Rule else ":"
        if self.ast.body:
            match = re.search(rf"{separator} ?", self.code)
            assert match is not None
            return self.begin + match.end(), self.begin + match.end(), f"{literal}, "
        full_stop = re.search(_FULL_STOP, self.code)
        assert full_stop is not None
        offset = self.begin + full_stop.start()
        return offset, offset, f" {literal}" if separator in self.code else f" {separator} {literal}"

    def add_element_condition(self, atom: AST, literal: str) -> Edit:
        """Return the edit that puts one more literal at the front of the condition of an atom in a choice.

        With the literal ``c``, ``{ a : b }`` becomes ``{ a : c, b }`` and ``{ a }`` becomes ``{ a : c }``.
        """
        offset = self.locate(atom.location.end)
        if colon := re.match(r"\s*:\s*", self.code[offset - self.begin :]):
            return offset + colon.end(), offset + colon.end(), f"{literal}, "
        return offset, offset, f" : {literal}"

    def replace_constant(self, name: str, value: str) -> list[Edit]:
        """Return the edits that put `value` in place of a constant. An atom of that name is left alone."""
        starts = [match.start() for match in _NAME.finditer(self.code) if match[1] == name]
        # Searching the syntax tree is slow, so it is done only for a name outside parentheses: a likely atom.
        if any(self.code.count("(", 0, start) == self.code.count(")", 0, start) for start in starts):
            atom_ends = {self.locate(symbol.location.end) for symbol in _find_atom_symbols(self.ast)}
            starts = [start for start in starts if self.begin + start + len(name) not in atom_ends]
        return [(self.begin + start, self.begin + start + len(name), value) for start in starts]


@lru_cache(maxsize=16)
def parse_statements(name: str, text: str) -> tuple[Statement, ...]:
    """Return the statements of the file with this name and text. A syntax error raises a UsageError."""
    if line := _find_too_deep_term(text):
        raise make_file_error(
            name, line, f"a term is nested more than {_MAX_TERM_DEPTH:,} deep; split it into facts"
        )
    if re.search(_UNSAFE_TO_PARSE, text):
        _require_safe_to_parse(name, text)
    parsed = [(ast, ast.ast_type, ast.location) for ast in _parse(name, text)]
    rows = [*text.split("\n"), ""]
    row_offsets = list(accumulate((len(row) + 1 for row in rows), initial=0))

    def locate(position: Position) -> int:
        row, column = rows[position.line - 1], position.column - 1
        if not row.isascii():  # clingo counts columns in bytes.
            column = len(row.encode()[:column].decode())
        return row_offsets[position.line - 1] + column

    comments = [(locate(begin), locate(end)) for _, kind, (begin, end) in parsed if kind == ASTType.Comment]
    uncommented = apply_edits(text, [(begin, end, _blank_out(text[begin:end])) for begin, end in comments])
    statements = []
    part, parameter = "base", ""
    for ast, kind, location in parsed:
        begin, end = map(locate, location)
        if kind == ASTType.Program:
            part, parameter = ast.name, ",".join(each.name for each in ast.parameters)
        # The parser puts a "#program base." of its own in front, which has no text.
        if kind != ASTType.Comment and begin < end:
            code = re.sub(_STRING, lambda string: f'"{" " * (len(string[0]) - 2)}"', uncommented[begin:end])
            statements.append(Statement(ast, part, parameter, location.begin.line, begin, code, locate))
    return tuple(statements)


def parse_files(files: Iterable[AspFile]) -> Iterator[Statement]:
    """Yield the statements of the files, in order."""
    for file in files:
        yield from parse_statements(file.name, file.text)


def blank_out_comments(text: str) -> str:
    """Return the text with blanks in place of its comments and strings. This needs no parser."""
    return re.sub(_STRING_OR_COMMENT, lambda match: _blank_out(match[0]), text)


def remove_incmode(text: str) -> str:
    """Return the text with blanks in place of ``#include <incmode>.``"""
    if "incmode" not in text:
        return text
    includes = re.finditer(r"#include\s*<\s*incmode\s*>\s*\.", blank_out_comments(text))
    return apply_edits(text, [(*include.span(), _blank_out(include[0])) for include in includes])


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Return the text with the edits made, which must not overlap. Edits at one place keep their order."""
    chunks: list[str] = []
    copied_up_to = 0
    for begin, end, new_text in sorted(edits, key=itemgetter(0, 1)):
        chunks += text[copied_up_to:begin], new_text
        copied_up_to = end
    return "".join([*chunks, text[copied_up_to:]])


def find_names(text: str) -> frozenset[str]:
    """Return the variables and the constants in the text. The name of a function is neither."""
    return frozenset(filter(None, _NAME.findall(text)))


def rename(text: str, replacements: Mapping[str, str]) -> str:
    """Replace variables and constants, and leave strings and comments as they are."""
    return _NAME.sub(lambda match: replacements.get(match[1], match[0]), text)


def is_variable(name: str) -> bool:
    """Return whether a name is that of a variable, such as ``X`` or ``_``, and not that of a constant."""
    return not name.lstrip("_'")[:1].islower()


def _blank_out(text: str) -> str:
    """Return blanks in place of the text, with its line breaks kept."""
    return re.sub(r"[^\n]", " ", text)


def _find_atom_symbols(root: AST) -> Iterator[AST]:
    """Yield the term of each atom in a syntax tree."""
    stack = [root]
    while stack:
        ast = stack.pop()
        if ast.ast_type == ASTType.SymbolicAtom:
            yield ast.symbol
            continue
        for key in ast.child_keys:
            child = getattr(ast, key)
            if isinstance(child, AST):
                stack.append(child)
            elif child:
                stack.extend(child)


def _parse(name: str, text: str) -> list[AST]:
    parsed: list[AST] = []
    log = ClingoLog([AspFile(name, text)])
    with log.locate_errors():
        parse_string(text, parsed.append, logger=log)
    return parsed


def _require_safe_to_parse(name: str, text: str) -> None:
    """Raise a UsageError if an ``#include`` or a non-ASCII character stands outside comments and strings.

    To find that out safely, this parses a copy of the text that has a placeholder for each of them.
    """
    try:
        _parse(name, re.sub(_UNSAFE_TO_PARSE, _PLACEHOLDER, text))
    except UsageError as error:
        if not error.line or not error.reason.startswith(f"lexer error, unexpected {_PLACEHOLDER}"):
            raise
        row = text.split("\n")[error.line - 1]
        if not (unsafe := re.search(_UNSAFE_TO_PARSE, re.sub(_STRING, "", row))):
            raise
        is_include = unsafe[0] == "#include"
        cause = "#include is not allowed" if is_include else f"lexer error, unexpected {quote(unsafe[0])}"
        raise make_file_error(name, error.line, cause) from None


def _find_too_deep_term(text: str) -> int | None:
    """Return the line of the first statement that has a term deeper than the limit, or None."""
    code = re.sub(_STRING_OR_COMMENT, lambda match: "\n" * match[0].count("\n"), text)
    line = 1
    for statement in re.split(_FULL_STOP, code):
        if len(statement) > _MAX_TERM_DEPTH and _is_too_deep(statement):
            leading_space = statement.removesuffix(statement.lstrip())
            return line + leading_space.count("\n")
        line += statement.count("\n")
    return None


def _is_too_deep(statement: str) -> bool:
    """Return whether a term in the statement is nested deeper than the limit.

    Each pair of brackets is a level, and so is each operator, since ``1+2+3`` means ``(1+2)+3``.
    """
    # These count the operators in the current argument, and the depth of its deepest pair of brackets.
    operators = bracket_depth = 0
    earlier_depth = 0  # The depth of the deepest earlier argument within the same brackets.
    open_brackets: list[tuple[int, int, int]] = []
    for token in _PUNCTUATION.findall(statement):
        if token in ("(", "{"):
            open_brackets.append((operators, bracket_depth, earlier_depth))
            operators = bracket_depth = earlier_depth = 0
        elif token in (")", "}") and open_brackets:
            closed_depth = 1 + max(earlier_depth, operators + bracket_depth)
            operators, bracket_depth, earlier_depth = open_brackets.pop()
            bracket_depth = max(bracket_depth, closed_depth)
        elif token in (",", ";", ":-"):
            earlier_depth = max(earlier_depth, operators + bracket_depth)
            operators = bracket_depth = 0
        else:
            operators += 1
        if len(open_brackets) + operators + bracket_depth > _MAX_TERM_DEPTH:
            return True
    return False
