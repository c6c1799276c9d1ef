"""Describe a document for the page: its picture, its brushes, and what can be done with it.

The JavaScript reads the keys of these messages.
"""

from contextlib import suppress

from tileplan.errors import UsageError
from tileplan.model.draft import FREE
from tileplan.model.palette import Palette
from tileplan.studio.document import Document
from tileplan.studio.editor import DocumentEditor
from tileplan.studio.pack import OpenedFile, Pack
from tileplan.studio.streaming import PageMessage
from tileplan.views.panel import draw_brush_icons, make_drawing_panel


def encode_document(document: Document) -> PageMessage:
    """Return a document in the form in which the page stores it, and sends it back."""
    parts = {"drawing": document.drawing, "outline": document.outline, "uncut": document.uncut}
    return document._asdict() | {name: part._asdict() if part else None for name, part in parts.items()}


def encode_pack(pack: Pack) -> PageMessage:
    """Return a pack in the form in which the page stores it."""
    return pack._asdict() | {"levels": list(map(encode_document, pack.levels))}


def encode_opened(opened: OpenedFile) -> PageMessage:
    """Return the message from which the page makes a new draft."""
    return opened._asdict() | {"pack": encode_pack(opened.pack)}


def make_view(palette: Palette | None, document: Document) -> PageMessage:
    """Return the message with a document and, if it can be painted, its picture and its brushes."""
    if not palette:
        return {"document": encode_document(document)}
    editor = DocumentEditor(palette, document)
    view: PageMessage = {
        "document": encode_document(editor.document),
        "can_add_levels": True,
        "can_rename": bool(editor.document.outline and palette.format_title("a title")),
        "holds_a_budget": palette.has_header,
        "needs_a_budget": palette.default_budget is not None,
    }
    if not (drawing := editor.drawing):
        return view
    brushes, icons = palette.list_brushes(drawing), draw_brush_icons(palette, drawing)
    return view | {
        "problem": editor.problem,
        "missing": palette.describe_missing(drawing),
        "free_cells": sum(FREE in cell for cell in drawing.cells.values()),
        "can_fill": any(FREE in brush.cell for brush in brushes),
        "panel": make_drawing_panel(palette, drawing)._asdict(),
        "brushes": [
            brush._asdict() | {"icon": icon, "is_unique": any(map(palette.is_unique, brush.cell))}
            for brush, icon in zip(brushes, icons, strict=True)
        ],
    }


def make_thumbnail(palette: Palette | None, document: Document) -> PageMessage:
    """Return a document's picture for the list of levels. It is blank if the level cannot be painted."""
    with suppress(UsageError):
        if palette and (drawing := DocumentEditor(palette, document).drawing):
            panel = make_drawing_panel(palette, drawing)
            width, height = len(panel.columns) * panel.pitch, len(panel.rows) * panel.pitch
            return {"svg": panel.svg, "width": width, "height": height}
    return {"svg": "", "width": 1, "height": 1}
