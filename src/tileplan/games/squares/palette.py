"""Game About Squares for the editor. Its board has no edge, so a drawing is a window on it."""

from collections.abc import Iterator, Mapping, Sequence

from tileplan.errors import LevelError
from tileplan.games.squares import scene
from tileplan.games.squares.generator import ARROW, GOAL, SQUARE, canvas_of, lines_for, parts_of, thing_of
from tileplan.model.draft import FREE, Cell
from tileplan.model.game import DIRECTIONS, POINTERS
from tileplan.model.palette import FREE_LOOK, Brush, Drawing, DrawnLevel, Palette
from tileplan.model.scene import FLOOR, Point, Sprite
from tileplan.reading.limits import MAX_DRAWN_SIDE

_OFFERED = ("red", "blue", "green", "black")
_SPARE = ("orange", "purple", "yellow", "pink", "cyan", "brown")
_CLOCKWISE = dict(zip(">v<^", "v<^>", strict=True))
_FACINGS = {pointer: direction for direction, pointer in POINTERS.items()}
_LAYERS = (ARROW, GOAL, SQUARE)


class SquaresPalette(Palette):
    advice = "A name in it cannot be written back."

    def make_blank(self) -> DrawnLevel:
        return DrawnLevel(Drawing.from_cells({}, range(7), range(7)))

    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]:
        drawn = _colours(drawing.cells)
        colours = list(dict.fromkeys([*_OFFERED, *drawn]))
        if len(colours) == len(drawn):  # there is always one more to paint with
            colours += [colour for colour in _SPARE if colour not in drawn][:1]
        return [
            Brush("floor", (), "."),
            *(Brush(f"{name} square", (thing_of(SQUARE, name, ">"),)) for name in colours),
            *(Brush(f"{name} goal", (thing_of(GOAL, name),)) for name in colours),
            *(
                Brush(f"arrow {DIRECTIONS[way]}", (thing_of(ARROW, sign),), sign)
                for way, sign in POINTERS.items()
            ),
            Brush("free", (FREE,), FREE),
        ]

    def fits(self, cell: Cell) -> bool:
        return cell == (FREE,) or all(map(_is_a_thing, cell))

    def make_sprites(self, cells: Mapping[Point, Cell]) -> Iterator[Sprite]:
        looks = {name: {SQUARE: square, GOAL: ring} for name, square, ring in scene.looks_of(_colours(cells))}
        for at, cell in cells.items():
            yield Sprite(FLOOR, at)
            for kind, name, pointer in () if cell == (FREE,) else map(parts_of, cell):
                look = scene.ARROW if kind == ARROW else looks[name][kind]
                yield Sprite(look, at, facing=_FACINGS.get(name if kind == ARROW else pointer, ""))
            yield from [Sprite(FREE_LOOK, at)] * (cell == (FREE,))

    def paint(self, drawing: Drawing, at: Point, brush: Cell) -> Drawing:
        """A square or a goal moves to the cell. A square that is there already turns."""
        cells = drawing.cells
        if brush in ((), (FREE,)):
            return drawing.replace_cells(cells | {at: brush})
        kind, name, pointer = parts_of(brush[0])
        for point, cell in cells.items() if kind != ARROW else ():
            for thing in cell:
                if (parts := parts_of(thing))[:2] == [kind, name]:
                    pointer = _CLOCKWISE.get(parts[2], "") if point == at else parts[2]
                    cells[point] = tuple(other for other in cell if other != thing)
        kept = (thing for thing in cells[at] if parts_of(thing)[0] not in (kind, FREE))
        return drawing.replace_cells(cells | {at: tuple(sorted((*kept, thing_of(kind, name, pointer))))})

    def read(self, text: str) -> DrawnLevel:
        points, drawn, free, title = canvas_of(text)
        if not points:
            return self.make_blank()._replace(title=title or "")
        cells = dict(zip(points, drawn, strict=True)) | {points[index]: (FREE,) for index in free}
        spans = [range(min(axis), max(axis) + 1) for axis in zip(*points, strict=True)]
        if max(map(len, spans)) > MAX_DRAWN_SIDE:
            raise LevelError(f"it spans more than {MAX_DRAWN_SIDE} cells")
        columns, rows = (
            range(span.start - 1, span.stop + 1) if len(span) + 2 <= MAX_DRAWN_SIDE else span
            for span in spans
        )
        return DrawnLevel(Drawing.from_cells(cells, columns, rows), title or "")

    def write(self, sheet: DrawnLevel) -> str:
        placed = [(thing, at) for at, cell in sheet.drawing.cells.items() for thing in cell]
        free = (f"{FREE}:{x},{y}" for thing, (x, y) in placed if thing == FREE)
        return "\n".join(
            [f"// {sheet.title}", *lines_for(each for each in placed if each[0] != FREE), *free, ""]
        )

    def _is_same(self, one: Drawing, other: Drawing) -> bool:
        first, second = ({at: cell for at, cell in each.cells.items() if cell} for each in (one, other))
        return first == second


def _is_a_thing(thing: str) -> bool:
    return len(parts := parts_of(thing)) == 3 and parts[0] in _LAYERS


def _colours(cells: Mapping[Point, Cell]) -> list[str]:
    """In the order of the file, which decides their letters."""
    things = (parts_of(thing) for cell in cells.values() for thing in cell if thing != FREE)
    return sorted({name for kind, name, _ in things if kind != ARROW})


PALETTE = SquaresPalette()
