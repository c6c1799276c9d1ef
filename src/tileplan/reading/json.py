"""Read JSON strictly, with errors that name the line or the path."""

import json
import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple, TypeVar

from tileplan.errors import LevelError
from tileplan.printable import quote
from tileplan.reading.limits import MAX_JSON_DEPTH
from tileplan.reading.text import Line

Value = TypeVar("Value")

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*"?|[][{}]')


class _Object(tuple[tuple[str, Any], ...]):
    """An object's pairs as they were written, so that a repeated key is not lost."""


_KINDS = {
    bool: "true or false", int: "a whole number", float: "a decimal or huge number", str: "a string",
    list: "a list", _Object: "an object", type(None): "null",
}  # fmt: skip


class JsonNode(NamedTuple):
    """A value and its place in the document."""

    value: Any
    path: str = "$"

    def error(self, cause: str) -> LevelError:
        return LevelError(f"{self.path}: {cause}")

    def expect(self, kind: type[Value]) -> Value:
        if type(self.value) is not kind:
            found = _KINDS[type(self.value)] + (f", {quote(self.value)}" if type(self.value) is str else "")
            raise self.error(f"expected {_KINDS[kind]}, but found {found}")
        return self.value

    def one_of(self, choices: Sequence[str]) -> str:
        if (text := self.expect(str).strip()) not in map(str.lower, choices):
            raise self.error(f"{quote(text)} is not one of {', '.join(choices)}")
        return text

    def items(self) -> list["JsonNode"]:
        return [JsonNode(item, f"{self.path}[{index}]") for index, item in enumerate(self.expect(list))]

    def fields(self, known: Collection[str]) -> "JsonObject":
        values: dict[str, Any] = {}
        for key, value in self.expect(_Object):
            if key in values:
                raise self.error(f"the key {quote(key)} stands twice")
            values[key] = value
        return JsonObject(self, values, known)


class JsonObject(NamedTuple):
    node: JsonNode
    values: dict[str, Any]
    known: Collection[str]

    def required(self, key: str) -> JsonNode:
        if key not in self.values:
            raise self.node.error(f"the key '{key}' is missing")
        return JsonNode(self.values[key], f"{self.node.path}.{key}")

    def optional(self, key: str, default: object) -> JsonNode:
        if key not in self.values:
            # Beside a key that nobody knows, a missing one may just be misspelt.
            for other in self.values:
                if other not in self.known:
                    raise self.node.error(
                        f"the key '{key}' is missing, and {quote(other)} is not a known key"
                    )
        return JsonNode(self.values.get(key, default), f"{self.node.path}.{key}")


def parse(lines: Sequence[Line]) -> JsonNode:
    """Parse a document in lower case, since no level's JSON holds a user's own text."""
    _check_depth(lines)
    try:
        text = "\n".join(line.text for line in lines).lower()
        return JsonNode(json.loads(text, object_pairs_hook=_Object, parse_int=_integer))
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise lines[error.lineno - 1].error(
            f"not valid JSON: {cause[0].lower()}{cause[1:]}", error.colno
        ) from None


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 100 else float("inf")


def _check_depth(lines: Sequence[Line]) -> None:
    depth = 0
    for line in lines:
        for match in _STRING_OR_BRACKET.finditer(line.text):
            depth += (match[0] in "[{") - (match[0] in "]}")
            if depth > MAX_JSON_DEPTH:
                raise line.error(
                    f"the JSON is nested deeper than the limit of {MAX_JSON_DEPTH}", match.start() + 1
                )
