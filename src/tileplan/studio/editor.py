"""Edit one level. Each edit changes only the lines of the text that it concerns."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import zip_longest

from tileplan.errors import LevelError, UsageError
from tileplan.model.draft import FREE, Cell
from tileplan.model.palette import Drawing, Palette
from tileplan.model.scene import Point
from tileplan.printable import make_printable
from tileplan.reading.limits import MAX_DRAWN_SIDE
from tileplan.reading.text import split_raw_lines
from tileplan.studio.document import LINE_ENDS, UNTITLED, Document, Outline, make_document


class DocumentEditor:
    """The edits for one document. Each returns a new document."""

    def __init__(self, palette: Palette, document: Document) -> None:
        self.palette = palette
        self.document = document if document.outline else _add_outline(palette, document)
        self.drawing = _find_drawing(palette, self.document)
        """The grid that the user paints, or None if the board cannot be read or is too large."""

    @property
    def problem(self) -> str:
        """A message for the user if the game's file format cannot express the drawing, or else ``""``."""
        if not self.drawing or self.drawing is not self.document.drawing:
            return ""  # a drawing that was read from the board cannot differ from the board
        if self.palette.is_read_as(self.document.board, self.drawing):
            return ""
        return f"A level file cannot hold this drawing. {self.palette.advice}"

    def require_drawing(self) -> Drawing:
        """Return the drawing, or raise a UsageError if there is none."""
        if not self.drawing:
            raise UsageError("this level can be played, but not painted")
        return self.drawing

    def paint(self, points: Sequence[Point], brush: Cell, copies_pieces: bool = False) -> Document:
        """Paint the cells at the points.

        Painting a unique piece, such as the player, takes it off its old cell, unless `copies_pieces` is set.
        """
        drawing = self.require_drawing()
        if brush not in (each.cell for each in self.palette.list_brushes(drawing)):
            raise UsageError("this game has no such brush")
        for point in points:
            if point in (before := drawing.cells):
                drawing = self.palette.paint(drawing, point, brush)
                if copies_pieces and (after := drawing.cells).keys() == before.keys():
                    # If painting has not resized the grid, undo its changes to all other cells.
                    drawing = drawing.replace_cells(before | {point: after[point]})
        return self.replace_drawing(drawing)

    def resize(self, width: int | None, height: int | None) -> Document:
        """Change the size at the right and bottom edges. A side that is None stays as it is.

        Cells that an earlier call has cut off come back if there is room for them.
        """
        columns, rows = self.require_drawing().axes
        width, height = width or len(columns), height or len(rows)
        uncut = self._update_uncut()
        columns, rows = uncut.axes
        uncut = self.palette.resize(uncut, max(width, len(columns)), max(height, len(rows)))
        drawing = self.palette.resize(uncut, width, height)
        return self.replace_drawing(drawing)._replace(uncut=None if uncut == drawing else uncut)

    def _update_uncut(self) -> Drawing:
        """Return the drawing at its largest size, with whatever has been painted since it was shrunk."""
        palette, drawing, uncut = self.palette, self.require_drawing(), self.document.uncut
        if not uncut or not _is_valid(palette, uncut):
            return drawing
        shrunk = palette.resize(uncut, *map(len, drawing.axes))
        if shrunk.axes != drawing.axes:
            return drawing
        old_cells = shrunk.cells
        for point, cell in drawing.cells.items():
            added, removed = set(cell) - set(old_cells[point]), set(old_cells[point]) - set(cell)
            if not added and not removed:
                continue
            for thing in filter(palette.is_unique, added):  # this takes the piece off a cut cell
                uncut = palette.paint(uncut, point, (thing,))
            # A frame of walls that has moved inwards hides cells. Erasing such a wall leaves its cell alone.
            remaining = tuple(thing for thing in uncut.cells.get(point, ()) if thing not in removed)
            is_erasure = not added and palette.is_valid_cell(remaining)
            uncut = uncut.replace_cells(uncut.cells | {point: remaining if is_erasure else cell})
        return uncut

    def mark_floor_free(self) -> Document:
        """Turn every cell of bare floor into a free cell, which the generator will fill."""
        drawing, floor = self.require_drawing(), self.palette.floor
        cells = {point: (FREE,) if cell == floor else cell for point, cell in drawing.cells.items()}
        return self.replace_drawing(drawing.replace_cells(cells))

    def format_sketch(self) -> str:
        """Return a file with the drawing alone, as the generator reads it."""
        drawing = self.require_drawing()
        if problem := self.problem:
            raise UsageError(problem)
        return _write_document(self.palette, Document(self.document.game, "", UNTITLED, None), drawing).text

    def take_generated(self, text: str, cost: int) -> Document:
        """Replace the board by that of a generated level. If a required budget is missing, use `cost`."""
        palette, drawing = self.palette, self.require_drawing()
        generated = DocumentEditor(palette, Document(self.document.game, text, "", None)).require_drawing()
        things = {point: cell for point, cell in generated.cells.items() if cell}
        if things.keys() <= drawing.cells.keys():  # keep the empty cells around the things
            generated = drawing.replace_cells(things)
        filled = self.replace_drawing(generated)
        if filled.budget is None and palette.default_budget is not None:
            return DocumentEditor(palette, filled).set_budget(cost)
        return filled

    def replace_drawing(self, drawing: Drawing) -> Document:
        """Return the document with this drawing, and with the lines of its board changed to match."""
        document, outline = self.document, self._require_outline()
        # If the board does not express the old drawing, an empty line in it may stand for a lost row.
        old_board = list(filter(None, document.board)) if self.problem else document.board
        board = self.palette.update_board(old_board, drawing)
        document = _replace_lines(document, outline.board_start, outline.board_end, board)
        outline = _get_outline(document)._replace(
            board_start=outline.board_start, board_end=outline.board_start + len(board)
        )
        document = document._replace(outline=outline)
        return document._replace(
            drawing=None if _read_drawing(self.palette, document) == drawing else drawing
        )

    def write_drawing(self) -> Document:
        """Change the lines of the board to match the drawing that the document has been given."""
        return self.replace_drawing(self.require_drawing())

    def rename(self, title: str) -> Document:
        """Change the title. The marks around the old one, such as ``;`` or ``Title:``, stay."""
        document, index = self.document, self._require_outline().title
        title = make_printable(" ".join(title.split())) or UNTITLED
        if index is not None and document.title and document.title in (line := document.lines[index]):
            before, _, after = line.rpartition(document.title)
            document = _replace_lines(document, index, index + 1, [before + title + after])
        else:
            document = self.put_title_above(self.palette.format_title(title))
        return document._replace(title=title)

    def put_title_above(self, title_line: str) -> Document:
        """Remove the title's old line, and insert `title_line` above the budget or else above the board."""
        document, outline = self.document, self._require_outline()
        if not title_line:
            return document
        if outline.title is not None:
            document = _replace_lines(document, outline.title, outline.title + 1, [])
            outline = _get_outline(document)
        index = outline.board_start if outline.budget is None else outline.budget
        document = _replace_lines(document, index, index, [title_line])
        return document._replace(outline=_get_outline(document)._replace(title=index))

    def set_budget(self, budget: int | None) -> Document:
        """Change the budget, and also its line in the text if the game's files can hold one."""
        document = self.document._replace(budget=budget)
        if not (outline := document.outline) or not outline.has_header:
            return document
        lines = [] if budget is None else [str(budget)]
        if (index := outline.budget) is not None:
            document = _replace_lines(document, index, index + 1, lines)
        elif lines:
            if not any(map(str.strip, document.lines[: outline.board_start])):
                # A number with nothing above it could be taken for the title.
                title = document.title or UNTITLED
                document = self.put_title_above(title)._replace(title=title, budget=budget)
            above = document.lines[: _get_outline(document).board_start]
            index = max(number for number, line in enumerate(above, 1) if line.strip())
            document = _replace_lines(document, index, index, lines)
        return document._replace(outline=_get_outline(document)._replace(budget=index if lines else None))

    def mark_comments(self) -> Document:
        """Put ``;`` in front of each comment that lacks it."""
        document, outline = self.document, self._require_outline()
        parts = {outline.title, outline.budget, *range(outline.board_start, outline.board_end)}
        lines = split_raw_lines(document.text)
        marked = (line if index in parts else mark_as_comment(line) for index, line in enumerate(lines))
        return document._replace(text="".join(marked))

    def _require_outline(self) -> Outline:
        if not self.document.outline:
            raise UsageError("this level can be edited only as text")
        return self.document.outline


def make_blank_document(palette: Palette, game: str) -> Document:
    """Return a new, empty level."""
    return _write_document(
        palette, Document(game, "", UNTITLED, palette.default_budget), palette.make_blank()
    )


def mark_as_comment(line: str) -> str:
    """Return the line with ``;`` in front, unless it is blank or has that mark already."""
    return line if line.strip()[:1] in ("", ";") else f"; {line}"


def _write_document(palette: Palette, document: Document, drawing: Drawing) -> Document:
    """Return the document with a new text, which has nothing but its title, its budget and the drawing."""
    empty = document._replace(text="", drawing=None, outline=Outline(0, 0, has_header=palette.has_header))
    titled = DocumentEditor(palette, empty).rename(document.title)
    with_budget = DocumentEditor(palette, titled).set_budget(document.budget)
    return DocumentEditor(palette, with_budget).replace_drawing(drawing)


def _add_outline(palette: Palette, document: Document) -> Document:
    """Locate the parts in the text of a level that stands alone. Drafts of format 2 have no outlines."""
    with suppress(LevelError):
        section = palette.find_section(document.text)
        found = make_document(document.game, document.text, section, palette.has_header, 1)
        if not document.drawing or palette.is_read_as(found.board, document.drawing):
            return document._replace(outline=found.outline)
    if document.drawing and _is_valid(palette, document.drawing):
        return _write_document(palette, document, document.drawing)
    return document


def _find_drawing(palette: Palette, document: Document) -> Drawing | None:
    """Return the stored drawing, unless it has things that the game has lost since. Else read the board."""
    if document.drawing and _is_valid(palette, document.drawing):
        return document.drawing
    drawing = _read_drawing(palette, document)
    if document.drawing and not drawing:
        raise UsageError("the drawing has things that this game does not know")
    return drawing


def _is_valid(palette: Palette, drawing: Drawing) -> bool:
    return all(map(palette.is_valid_cell, drawing.cells.values()))


def _read_drawing(palette: Palette, document: Document) -> Drawing | None:
    """Return the drawing of a document's board, or None if it cannot be read or is too large to paint."""
    with suppress(LevelError):
        drawing = palette.read_board("\n".join(document.board))
        if document.outline and max(map(len, drawing.axes)) <= MAX_DRAWN_SIDE:
            return drawing
    return None


def _get_outline(document: Document) -> Outline:
    assert document.outline is not None
    return document.outline


def _replace_lines(document: Document, start: int, end: int, new_lines: Sequence[str]) -> Document:
    """Replace the lines from index `start` to before `end`, and move the parts of the outline below them."""
    lines = split_raw_lines(document.text)
    line_ends = [line[len(line.rstrip(LINE_ENDS)) :] for line in lines]
    usual_end = next(filter(None, line_ends), "\n")
    lacks_last_end = line_ends[-1:] == [""]
    if lacks_last_end:
        lines[-1] += usual_end
    ends = line_ends[start:end][: len(new_lines)]
    lines[start:end] = [line + (line_end or usual_end) for line, line_end in zip_longest(new_lines, ends)]
    if lacks_last_end and lines and lines[-1].strip():
        lines[-1] = lines[-1].rstrip(LINE_ENDS)

    outline, shift = _get_outline(document), len(new_lines) - (end - start)
    if end <= outline.board_start:
        outline = outline._replace(
            board_start=outline.board_start + shift, board_end=outline.board_end + shift
        )
    title, budget = (
        index if index is None or index < end else index + shift for index in (outline.title, outline.budget)
    )
    return document._replace(text="".join(lines), outline=outline._replace(title=title, budget=budget))
