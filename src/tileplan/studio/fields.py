"""Read the fields of a request, and check their types and that they are within tileplan's limits."""

import json
from base64 import b64decode
from typing import Any

from tileplan.errors import UsageError
from tileplan.loading.options import check_integer, make_type_error
from tileplan.model.draft import Cell
from tileplan.model.palette import Drawing
from tileplan.model.scene import Point
from tileplan.reading.files import check_size
from tileplan.reading.limits import MAX_BOARDS, MAX_BUDGET, MAX_DRAWN_SIDE, MAX_ID
from tileplan.reading.text import decode, split_raw_lines
from tileplan.studio.document import Document, Outline
from tileplan.studio.pack import Pack

_MAX_DIGITS = 20
"""A longer integer in a request is cut to this length. It is still over every limit, but quick to parse."""


class RequestFields:
    """A JSON object from a request. Each method that returns a field raises an error if it is not valid."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, dict):
            raise make_type_error("a request", "an object", values)
        self._values: dict[str, Any] = values

    def has(self, name: str) -> bool:
        """Return whether a field is present and not null."""
        return self._values.get(name) is not None

    def get_text(self, name: str) -> str:
        """Return a string, which is empty if the field is missing."""
        if not isinstance(value := self._values.get(name, ""), str):
            raise make_type_error(f"the {name}", "a string", value)
        return check_size(value.encode("utf-8", "replace")).decode()

    def decode_file(self, name: str) -> str:
        """Return the text of an uploaded file. The field holds the file's raw bytes in base64."""
        try:
            data = b64decode(self._values.get(name, ""), validate=True)
        except (TypeError, ValueError):
            raise UsageError(f"the {name} is not in base64") from None
        return decode(check_size(data))

    def get_integer(self, name: str, least: int, most: int) -> int:
        """Return a whole number from `least` to `most`, which is `least` if the field is missing."""
        return check_integer(self._values.get(name, least), f"the {name}", least, most)

    def get_optional_integer(self, name: str, least: int, most: int) -> int | None:
        """Return a whole number from `least` to `most`, or None if the field is missing or null."""
        return self.get_integer(name, least, most) if self.has(name) else None

    def get_json(self, name: str) -> object:
        """Return an object that the server only stores, without checking what is in it."""
        return self._get_object(name)._values

    def get_point(self, name: str) -> Point:
        """Return a pair of coordinates."""
        return _check_point(self._values.get(name))

    def get_points(self, name: str) -> list[Point]:
        """Return a list of pairs of coordinates."""
        points = _check_list(self._values.get(name), f"the {name}", 0, 4 * MAX_DRAWN_SIDE)
        return list(map(_check_point, points))

    def get_cell(self, name: str) -> Cell:
        """Return the contents of a cell, which are the names of the things on it."""
        return _check_cell(self._values.get(name))

    def get_document(self) -> Document:
        """Return the request's document."""
        return self._get_object("document")._to_document()

    def get_documents(self) -> list[Document]:
        """Return the request's list of levels."""
        levels = _check_list(self._values.get("levels"), "the levels", 1, MAX_BOARDS)
        return [RequestFields(level)._to_document() for level in levels]

    def get_pack(self) -> Pack:
        """Return the request's pack."""
        fields = self._get_object("pack")
        return Pack(fields.get_documents(), *map(fields.get_text, ("head", "tail", "separator")))

    def _get_object(self, name: str) -> "RequestFields":
        return RequestFields(self._values.get(name))

    def _to_document(self) -> Document:
        game, text, title = map(self.get_text, ("game", "text", "title"))
        drawing, uncut = (
            self._get_object(name)._to_drawing() if self.has(name) else None for name in ("drawing", "uncut")
        )
        budget = self.get_optional_integer("budget", 0, MAX_BUDGET)
        outline = self._get_object("outline")._to_outline(text) if self.has("outline") else None
        gap = self.get_text("gap") if self.has("gap") else None
        return Document(game, text, title, budget, drawing, outline, uncut, gap)

    def _to_outline(self, text: str) -> Outline:
        line_count = len(split_raw_lines(text))
        start = self.get_integer("board_start", 0, line_count)
        end = self.get_integer("board_end", start, line_count)
        title = self.get_optional_integer("title", 0, line_count - 1)
        budget = self.get_optional_integer("budget", 0, start - 1)
        return Outline(start, end, title, budget, bool(self._values.get("has_header")))

    def _to_drawing(self) -> Drawing:
        rows = _check_list(self._values.get("rows"), "a drawing's rows", 1, MAX_DRAWN_SIDE)
        grid = tuple(map(_check_row, rows))
        if len(set(map(len, grid))) > 1:
            raise UsageError("a drawing must be a rectangle")
        return Drawing(grid, self.get_point("corner"))


def parse_request(body: bytes) -> RequestFields:
    """Return the fields in the body of a request, which must be a JSON object."""
    try:
        return RequestFields(json.loads(body, parse_int=lambda digits: int(digits[:_MAX_DIGITS])))
    except (ValueError, RecursionError):
        raise UsageError("the request is not JSON") from None


def _check_list(value: object, name: str, least: int, most: int) -> list[Any]:
    """Return the value if it is a list of `least` to `most` items, and raise a UsageError otherwise."""
    if not isinstance(value, list):
        raise make_type_error(name, "a list", value)
    check_integer(len(value), f"the number of {name}", least, most)
    return value


def _check_point(value: object) -> Point:
    coordinates = _check_list(value, "coordinates", 2, 2)
    x, y = (check_integer(each, "a coordinate", -MAX_ID, MAX_ID) for each in coordinates)
    return x, y


def _check_row(value: object) -> tuple[Cell, ...]:
    return tuple(map(_check_cell, _check_list(value, "a row's cells", 1, MAX_DRAWN_SIDE)))


def _check_cell(value: object) -> Cell:
    things = _check_list(value, "a cell's things", 0, MAX_DRAWN_SIDE)
    if not all(isinstance(thing, str) for thing in things):
        raise UsageError("a cell's things must be strings")
    return tuple(things)
