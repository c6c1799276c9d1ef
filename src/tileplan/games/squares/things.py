"""Squares, goals and arrows as things on cells. A thing is its line of the file, without the place."""

from collections.abc import Iterable

from tileplan.games.squares.reader import things_in
from tileplan.model.game import POINTERS
from tileplan.model.kit import FREE, Canvas
from tileplan.model.scene import Point
from tileplan.printable import quote
from tileplan.reading.text import split_lines

ARROW, GOAL, SQUARE = "arrow", "goal", "square"


def thing_of(kind: str, name: str, pointer: str = "") -> str:
    return f"{kind}\n{name}\n{pointer}"


def parts_of(thing: str) -> list[str]:
    return thing.split("\n")


def lines_for(placed: Iterable[tuple[str, Point]]) -> list[str]:
    order = sorted((parts_of(thing), point) for thing, point in placed)
    order.sort(key=lambda each: (SQUARE, GOAL, ARROW).index(each[0][0]))
    return [
        f"{name if kind == ARROW else name.capitalize()}:{x},{y} {pointer}".rstrip()
        for (kind, name, pointer), (x, y) in order
    ]


def canvas_of(sketch: str) -> Canvas:
    cells: dict[Point, list[str]] = {}
    for line, name, at, facing in things_in(lines := split_lines(sketch)):
        if facing and name in (FREE, *POINTERS.values()):
            raise line.error(f"the line for {quote(name)} ends after its cell")
        if name in POINTERS.values():
            thing = thing_of(ARROW, name)
        elif facing:
            thing = thing_of(SQUARE, name, POINTERS[facing])
        else:
            thing = FREE if name == FREE else thing_of(GOAL, name)
        cells.setdefault(at, []).append(thing)
    # A cell that has things drawn on it is kept, even if it is marked too.
    free = tuple(index for index, things in enumerate(cells.values()) if set(things) == {FREE})
    drawn = tuple(tuple(sorted(set(things) - {FREE})) for things in cells.values())
    comments = (line.text.strip() for line in lines[:1] if line.text.lstrip().startswith("//"))
    return Canvas(tuple(cells), drawn, free, next(comments, "").lstrip("/ ") or None)
