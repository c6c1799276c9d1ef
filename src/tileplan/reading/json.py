"""Read a level's JSON strictly. Each error names a line, or a path such as ``$.tiles[3].id``."""

import json
import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple, TypeVar

from tileplan.errors import LevelError
from tileplan.printable import quote
from tileplan.reading.limits import MAX_JSON_DEPTH
from tileplan.reading.text import Line

ExpectedType = TypeVar("ExpectedType")

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*"?|[][{}]')


class _KeyValuePairs(tuple[tuple[str, Any], ...]):
    """The pairs of a JSON object as they were written. A dict would hide a repeated key."""


_TYPE_NAMES = {
    bool: "true or false", int: "a whole number", float: "a decimal or huge number", str: "a string",
    list: "a list", _KeyValuePairs: "an object", type(None): "null",
}  # fmt: skip


class JsonNode(NamedTuple):
    """A JSON value, and its path in the document. The methods raise a LevelError if the value is wrong."""

    value: Any
    path: str = "$"

    def make_error(self, cause: str) -> LevelError:
        """Return an error whose message begins with the path of this value."""
        return LevelError(f"{self.path}: {cause}")

    def expect(self, kind: type[ExpectedType]) -> ExpectedType:
        """Return the value, which must have exactly this type. A bool does not pass for an int."""
        if type(self.value) is not kind:
            found = _TYPE_NAMES[type(self.value)]
            if type(self.value) is str:
                found += f", {quote(self.value)}"
            raise self.make_error(f"expected {_TYPE_NAMES[kind]}, but found {found}")
        return self.value

    def expect_one_of(self, choices: Sequence[str]) -> str:
        """Return the string, stripped and in lower case. It must be one of the choices, ignoring case."""
        if (text := self.expect(str).strip()) not in map(str.lower, choices):
            raise self.make_error(f"{quote(text)} is not one of {', '.join(choices)}")
        return text

    def items(self) -> list["JsonNode"]:
        """Return the elements of the value, which must be a list."""
        return [JsonNode(item, f"{self.path}[{index}]") for index, item in enumerate(self.expect(list))]

    def expect_object(self, known_keys: Collection[str]) -> "JsonObject":
        """Return the value, which must be an object that has no key twice. Unknown keys are allowed."""
        values: dict[str, Any] = {}
        for key, value in self.expect(_KeyValuePairs):
            if key in values:
                raise self.make_error(f"the key {quote(key)} stands twice")
            values[key] = value
        return JsonObject(self, values, known_keys)


class JsonObject(NamedTuple):
    """A JSON object whose values can be looked up by key."""

    node: JsonNode
    values: dict[str, Any]
    known_keys: Collection[str]
    """The keys that the reader understands. `get_optional` treats any other as a possible misspelling."""

    def get_required(self, key: str) -> JsonNode:
        """Return the value of a key, or raise a LevelError if the key is missing."""
        if key not in self.values:
            raise self.node.make_error(f"the key '{key}' is missing")
        return JsonNode(self.values[key], f"{self.node.path}.{key}")

    def get_optional(self, key: str, default: object) -> JsonNode:
        """Return the value of a key, or the default if the key is missing.

        If the key is missing and the object has an unknown key, raise a LevelError, since that may be a
        misspelling of this key.
        """
        if key not in self.values:
            for other in self.values:
                if other not in self.known_keys:
                    raise self.node.make_error(
                        f"the key '{key}' is missing, and {quote(other)} is not a known key"
                    )
        return JsonNode(self.values.get(key, default), f"{self.node.path}.{key}")


def parse_json(lines: Sequence[Line]) -> JsonNode:
    """Return the root of a document, in lower case so that case is ignored. Levels have no free text."""
    _check_depth(lines)
    try:
        text = "\n".join(line.text for line in lines).lower()
        return JsonNode(json.loads(text, object_pairs_hook=_KeyValuePairs, parse_int=_parse_integer))
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise lines[error.lineno - 1].make_error(
            f"not valid JSON: {cause[0].lower()}{cause[1:]}", error.colno
        ) from None


def _parse_integer(digits: str) -> int | float:
    """Return the integer, or infinity if it is huge. Python refuses to convert very long integers."""
    return int(digits) if len(digits) < 100 else float("inf")


def _check_depth(lines: Sequence[Line]) -> None:
    """Raise a LevelError if the nesting is too deep, before the recursive parser can overflow the stack."""
    depth = 0
    for line in lines:
        for match in _STRING_OR_BRACKET.finditer(line.text):
            if match[0] in "[{":
                depth += 1
            elif match[0] in "]}":
                depth -= 1
            if depth > MAX_JSON_DEPTH:
                raise line.make_error(
                    f"the JSON is nested deeper than the limit of {MAX_JSON_DEPTH}", match.start() + 1
                )
