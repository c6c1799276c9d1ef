"""Read what a request says, and hold it to the product's limits."""

import json
from base64 import b64decode
from typing import Any

from tileplan.errors import UsageError
from tileplan.loading.options import check_integer, make_type_error
from tileplan.model.draft import Cell
from tileplan.model.palette import Drawing
from tileplan.model.scene import Point
from tileplan.reading.files import check_size
from tileplan.reading.limits import MAX_BUDGET, MAX_DRAWN_SIDE, MAX_ID
from tileplan.reading.text import decode
from tileplan.studio.document import Document

_LONGEST_NUMBER = 20  # digits; a longer one is past every limit, and slow to read


class Fields:
    def __init__(self, values: object) -> None:
        if not isinstance(values, dict):
            raise make_type_error("a request", "an object", values)
        self._values: dict[str, Any] = values

    @staticmethod
    def in_json(data: bytes) -> "Fields":
        try:
            return Fields(json.loads(data, parse_int=lambda digits: int(digits[:_LONGEST_NUMBER])))
        except (ValueError, RecursionError):
            raise UsageError("the request is not JSON") from None

    def has(self, name: str) -> bool:
        return self._values.get(name) is not None

    def part(self, name: str) -> "Fields":
        return Fields(self._values.get(name))

    def text(self, name: str) -> str:
        if not isinstance(value := self._values.get(name, ""), str):
            raise make_type_error(f"the {name}", "a string", value)
        return check_size(value.encode("utf-8", "replace")).decode()

    def file(self, name: str) -> str:
        """Bytes in base64, in any encoding that a level file may have."""
        try:
            data = b64decode(self._values.get(name, ""), validate=True)
        except (TypeError, ValueError):
            raise UsageError(f"the {name} is not in base64") from None
        return decode(check_size(data))

    def number(self, name: str, least: int, most: int) -> int:
        return check_integer(self._values.get(name, least), f"the {name}", least, most)

    def point(self, name: str) -> Point:
        return _point(self._values.get(name))

    def points(self, name: str) -> list[Point]:
        return list(map(_point, _list(self._values.get(name), f"the {name}", 0, 4 * MAX_DRAWN_SIDE)))

    def cell(self, name: str) -> Cell:
        return _cell(self._values.get(name))

    def document(self) -> Document:
        fields = self.part("document")
        budget = fields.number("budget", 0, MAX_BUDGET) if fields.has("budget") else None
        drawing = fields.part("drawing")._as_drawing() if fields.has("drawing") else None
        return Document(fields.text("game"), fields.text("text"), fields.text("title"), budget, drawing)

    def _as_drawing(self) -> Drawing:
        rows = _list(self._values.get("rows"), "a drawing's rows", 1, MAX_DRAWN_SIDE)
        grid = tuple(tuple(map(_cell, _list(row, "a row's cells", 1, MAX_DRAWN_SIDE))) for row in rows)
        if len(set(map(len, grid))) > 1:
            raise UsageError("a drawing must be a rectangle")
        return Drawing(grid, self.point("corner"))


def _list(value: object, name: str, least: int, most: int) -> list[Any]:
    if not isinstance(value, list):
        raise make_type_error(name, "a list", value)
    check_integer(len(value), f"the number of {name}", least, most)
    return value


def _point(value: object) -> Point:
    x, y = (
        check_integer(each, "a coordinate", -MAX_ID, MAX_ID) for each in _list(value, "coordinates", 2, 2)
    )
    return x, y


def _cell(value: object) -> Cell:
    things = _list(value, "a cell's things", 0, MAX_DRAWN_SIDE)
    if not all(isinstance(thing, str) for thing in things):
        raise UsageError("a cell's things must be strings")
    return tuple(things)
