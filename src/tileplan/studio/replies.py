"""Documents and positions as the page takes them."""

from tileplan.jobs.workbench import Workbench
from tileplan.jobs.workbench.document import Document
from tileplan.jobs.workbench.opening import Opened
from tileplan.jobs.workbench.stepping import Position
from tileplan.model.kit import FREE
from tileplan.studio.streaming import Message
from tileplan.views.panel import brush_icons, panel_of_drawing


def of_document(bench: Workbench, document: Document) -> Message:
    palette, drawing = bench.palette(document.game), document.drawing
    reply: Message = {
        "document": document._asdict() | {"drawing": drawing and drawing._asdict()},
        "file_name": document.file_name,
        "holds_a_budget": bool(palette and palette.holds_a_budget),
        "needs_a_budget": bool(palette and palette.needs_a_budget),
    }
    if not palette or not drawing:
        return reply
    problem, brushes = bench.easel(document).problem, palette.brushes(drawing)
    icons = brush_icons(palette, drawing)
    return reply | {
        "problem": problem,
        "free_cells": document.free_cells,
        "can_fill": any(FREE in brush.cell for brush in brushes),
        "panel": panel_of_drawing(palette, drawing)._asdict(),
        "brushes": [brush._asdict() | {"icon": icon} for brush, icon in zip(brushes, icons, strict=True)],
    }


def of_opened(bench: Workbench, opened: Opened) -> Message:
    others = {field: getattr(opened, field) for field in ("titles", "number", "name", "text")}
    return of_document(bench, opened.document) | {"collection": others if opened.titles else None}


def of_position(position: Position) -> Message:
    return position._asdict() | {"panel": position.panel._asdict()}
