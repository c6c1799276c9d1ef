"""What the level editor needs to know of Game About Squares: its brushes, and how to read and write a level.

A level file gives no size for the board, so a drawing is only a window on it. generator.py explains the
strings that stand for the things on a cell.
"""

from collections.abc import Iterator, Mapping, Sequence

from tileplan.errors import LevelError
from tileplan.games.squares import scene
from tileplan.games.squares.generator import (
    ARROW,
    GOAL,
    SQUARE,
    decode_kind,
    decode_thing,
    encode_thing,
    format_things,
    read_draft_grid,
)
from tileplan.model.draft import FREE, Cell
from tileplan.model.game import DIRECTIONS, POINTERS
from tileplan.model.palette import FREE_LOOK, Brush, Drawing, Palette
from tileplan.model.scene import FLOOR, Point, Sprite
from tileplan.printable import make_printable
from tileplan.reading.limits import MAX_DRAWN_SIDE
from tileplan.reading.split import make_list_section
from tileplan.reading.text import LevelSection, require_lines

_OFFERED_COLOURS = ("red", "blue", "green", "black")
_EXTRA_COLOURS = ("orange", "purple", "yellow", "pink", "cyan", "brown")
_NEXT_CLOCKWISE = {">": "v", "v": "<", "<": "^", "^": ">"}
_DIRECTION_BY_POINTER = {pointer: direction for direction, pointer in POINTERS.items()}


class SquaresPalette(Palette):
    """The editor's palette for Game About Squares."""

    separator = "-----"
    advice = "A name in it cannot be written back."  # follows "A level file cannot hold this drawing."

    def make_blank(self) -> Drawing:
        return Drawing.from_cells({}, range(7), range(7))

    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]:
        drawn_colours = _list_colours(drawing.cells)
        colours = list(dict.fromkeys([*_OFFERED_COLOURS, *drawn_colours]))
        if len(colours) == len(drawn_colours):  # every colour is in use, so one more is offered
            colours += [colour for colour in _EXTRA_COLOURS if colour not in drawn_colours][:1]
        return [
            Brush("floor", (), "."),
            *(Brush(f"{colour} square", (encode_thing(SQUARE, colour, ">"),)) for colour in colours),
            *(Brush(f"{colour} goal", (encode_thing(GOAL, colour),)) for colour in colours),
            *(
                Brush(f"arrow {DIRECTIONS[direction]}", (encode_thing(ARROW, pointer),), pointer)
                for direction, pointer in POINTERS.items()
            ),
            Brush("free", (FREE,), FREE),
        ]

    def is_valid_cell(self, cell: Cell) -> bool:
        return cell == (FREE,) or all(map(_is_well_formed, cell))

    def is_unique(self, thing: str) -> bool:
        return decode_kind(thing) in (SQUARE, GOAL)

    def describe_missing(self, drawing: Drawing) -> str:
        things = [decode_thing(thing) for cell in drawing.cells.values() for thing in cell if thing != FREE]
        squares, goals = ({name for each, name, _ in things if each == kind} for kind in (SQUARE, GOAL))
        if goals - squares:
            return f"Paint the {make_printable(min(goals - squares))} square, or erase its goal."
        if not goals:
            return "Paint a goal for a square." if squares else "Paint a square, and a goal of its colour."
        return ""

    def make_sprites(self, cells: Mapping[Point, Cell]) -> Iterator[Sprite]:
        appearances = {
            colour: {SQUARE: square, GOAL: goal}
            for colour, square, goal in scene.make_appearances(_list_colours(cells))
        }
        for point, cell in cells.items():
            yield Sprite(FLOOR, point)
            if cell == (FREE,):
                yield Sprite(FREE_LOOK, point)
                continue
            for kind, name, pointer in map(decode_thing, cell):
                if kind == ARROW:
                    yield Sprite(scene.ARROW, point, facing=_DIRECTION_BY_POINTER.get(name, ""))
                else:
                    yield Sprite(
                        appearances[name][kind], point, facing=_DIRECTION_BY_POINTER.get(pointer, "")
                    )

    def paint(self, drawing: Drawing, point: Point, brush: Cell) -> Drawing:
        """Paint one cell. A square or a goal moves there from its old cell.

        Painting a square on the cell where it already stands turns it clockwise.
        """
        cells = drawing.cells
        if brush in ((), (FREE,)):
            return drawing.replace_cells(cells | {point: brush})
        painted, *_ = brush
        kind, name, pointer = decode_thing(painted)
        if kind != ARROW:
            prefix = encode_thing(kind, name)  # without a pointer, so it matches a square facing any way
            for old_point, cell in cells.items():
                for thing in cell:
                    if thing.startswith(prefix):
                        old_pointer = thing.removeprefix(prefix)
                        pointer = _NEXT_CLOCKWISE.get(old_pointer, "") if old_point == point else old_pointer
                        cells[old_point] = tuple(other for other in cell if other != thing)
        kept = [thing for thing in cells[point] if decode_kind(thing) not in (kind, FREE)]
        cells[point] = tuple(sorted([*kept, encode_thing(kind, name, pointer)]))
        return drawing.replace_cells(cells)

    def find_section(self, text: str) -> LevelSection:
        return make_list_section(None, require_lines(text))

    def read_board(self, board: str) -> Drawing:
        points, drawn, free, _ = read_draft_grid(board)
        if not points:
            return self.make_blank()
        cells = dict(zip(points, drawn, strict=True)) | {points[index]: (FREE,) for index in free}
        xs, ys = zip(*points, strict=True)
        return Drawing.from_cells(cells, _choose_window(xs), _choose_window(ys))

    def write_board(self, drawing: Drawing) -> list[str]:
        things = [(thing, point) for point, cell in drawing.cells.items() for thing in cell]
        lines = format_things((thing, point) for thing, point in things if thing != FREE)
        return lines + [f"{FREE}:{x},{y}" for thing, (x, y) in things if thing == FREE]

    def format_title(self, title: str) -> str:
        return f"// {title}"

    def _change_lines(self, lines: Sequence[str], drawing: Drawing) -> list[str]:
        """Keep the lines of unchanged things, and rewrite a moved piece's line in place. Comments stay."""
        unwritten = {_identify_entry(entry): entry for entry in self.write_board(drawing)}
        changed = []
        for line in lines:
            entry, comment = _split_entry(line)
            if not entry:
                changed.append(line)
            elif (new_entry := unwritten.pop(_identify_entry(entry), None)) is None:
                changed += [comment.lstrip()] if comment.strip() else []
            elif read_draft_grid(entry) == read_draft_grid(new_entry):
                changed.append(line)
            else:
                new_label, _, place = new_entry.rpartition(":")
                # An arrow's label is its direction, but a colour keeps the designer's spelling.
                label = new_label if new_label in _DIRECTION_BY_POINTER else entry.rpartition(":")[0]
                changed.append(f"{label}:{place}{comment}")
        return [*changed, *unwritten.values()]

    def _is_same(self, one: Drawing, other: Drawing) -> bool:
        """Return whether two drawings have the same things on the same points, whatever their windows."""
        return _drop_empty_cells(one) == _drop_empty_cells(other)


def _split_entry(line: str) -> tuple[str, str]:
    """Return what a line says about a cell, and the rest of it, which is spaces and a comment."""
    entry = line.partition("//")[0].rstrip()
    return entry, line[len(entry) :]


def _identify_entry(entry: str) -> tuple[str, object]:
    """Return the kind of an entry's thing, with its colour if it has one, and otherwise with its cell."""
    [point], [cell], _, _ = read_draft_grid(entry)
    kind, name, *_ = decode_thing(cell[0]) if cell else (FREE, "")
    return kind, name if kind in (SQUARE, GOAL) else point


def _choose_window(coordinates: Sequence[int]) -> range:
    """Return the range to draw on one axis, with a margin of one cell if that fits, or raise LevelError."""
    span = range(min(coordinates), max(coordinates) + 1)
    if len(span) > MAX_DRAWN_SIDE:
        raise LevelError(f"it spans more than {MAX_DRAWN_SIDE} cells")
    return range(span.start - 1, span.stop + 1) if len(span) + 2 <= MAX_DRAWN_SIDE else span


def _drop_empty_cells(drawing: Drawing) -> dict[Point, Cell]:
    return {point: cell for point, cell in drawing.cells.items() if cell}


def _is_well_formed(thing: str) -> bool:
    fields = decode_thing(thing)
    return len(fields) == 3 and fields[0] in (ARROW, GOAL, SQUARE)


def _list_colours(cells: Mapping[Point, Cell]) -> list[str]:
    """Return the colours in use, sorted as in a saved file. The order decides which letter labels each."""
    things = (decode_thing(thing) for cell in cells.values() for thing in cell if thing != FREE)
    return sorted({name for kind, name, _ in things if kind != ARROW})


PALETTE = SquaresPalette()
