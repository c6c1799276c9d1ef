"""Draw boards and plans as text. The text has colours, but can be read without them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from rich.text import Text

from tileplan.model.game import DIRECTIONS, OFFSETS, POINTERS
from tileplan.model.scene import Appearance, Colour, Layer, Link, Point, Presentation, Scene, Sprite
from tileplan.printable import make_printable
from tileplan.views.viewport import (
    Viewport,
    collect_legend,
    describe_budget,
    describe_cost,
    list_scenes,
    list_sprites,
)

_STYLES: dict[Colour, str] = {
    "grey": "grey50", "red": "bold red1", "orange": "bold dark_orange", "yellow": "bold gold3",
    "green": "bold green3", "cyan": "bold dark_cyan", "blue": "bold dodger_blue1",
    "purple": "bold medium_purple1", "pink": "bold hot_pink", "brown": "bold light_salmon3", "ink": "bold",
    "black": "grey0 on grey74", "white": "grey100 on grey35",
}  # fmt: skip
_FOLD_MARK = "~"


def render(presentation: Presentation) -> Iterator[Text]:
    """Yield the title, the level with its legend, each move of the first plan, and the plan's outcome."""
    plan, budget = presentation.plans[0], presentation.budget
    board, start = TextBoard(list_scenes(presentation)), plan.frames[0].scene
    title = make_printable(presentation.title)
    yield Text.assemble((title, "bold"), "" if budget is None else f" ({describe_budget(budget)})")
    yield Text()
    if not start.is_empty:
        yield from (board.draw(start), Text(), *board.draw_legend(), *board.describe_links().values())
    yield from format_notes(start)
    for number, frame in enumerate(plan.frames[1:], 1):
        action, description = make_printable(frame.action), make_printable(frame.description)
        yield Text()
        yield Text.assemble(
            (f"{number}. {action}", "bold"), f": {description} ({describe_cost(frame, budget)})"
        )
        if not frame.scene.is_empty:
            yield board.draw(frame.scene)
        # A scene without sprites has only its notes to show the state, so none of them is left out.
        yield from format_notes(frame.scene, omit=() if frame.scene.is_empty else start.notes)
    if plan.failure:
        yield Text(f"\nThe plan is {plan.failure}.", "bold red1")
    elif plan.frames[-1].won:
        yield Text(f"\nWon at cost {plan.frames[-1].spent}.", "bold green3")


def format_notes(scene: Scene, omit: Sequence[str] = ()) -> Iterator[Text]:
    """Yield the scene's notes in italics, except those in `omit`."""
    return (Text(make_printable(note), "italic") for note in scene.notes if note not in omit)


class TextBoard:
    """Draws the scenes of one level as text, all at the same size.

    A grid has one line for each row. If sprites have labels, the board is a graph, drawn as ``[1]-[2]``.
    """

    def __init__(self, scenes: Sequence[Scene]) -> None:
        self._scenes = scenes
        self._viewport = Viewport.from_scenes(scenes)
        self._is_graph = any(sprite.label for sprite in scenes[0].sprites)
        cells = set(map(tuple, self._group_by_cell(scenes[0]).values()))
        for before, scene in pairwise(scenes):
            cells.update(_list_sprites_at(scene, point) for point in _find_changed_cells(before, scene))
        self._cell_width = max([2, *(len(_draw_cell(sprites)) for sprites in cells if sprites)])
        self._last_scene: Scene | None = None
        self._last_lines: list[Text] = []
        """The lines of the grid that was drawn last. The next scene is likely to change few of them."""

    def draw(self, scene: Scene) -> Text:
        """Return the board of one scene."""
        lines = list(self._draw_graph(scene)) if self._is_graph else self._draw_grid(scene)
        for line in lines:
            line.rstrip()
        return Text("\n").join(lines)

    def locate_point(self, point: Point) -> Point:
        """Return the column and the line of the text at which a point of a scene is drawn."""
        x, y = self._viewport.locate(point)
        return (x * (self._cell_width + 3), 2 * y) if self._is_graph else (x * (self._cell_width + 1), y)

    def draw_legend(self) -> list[Text]:
        """Return the lines that say what each symbol on the board means."""
        entries = [
            Text(" ").join(map(_draw_legend_glyph, appearances)) + f"  {make_printable(name)}"
            for name, appearances in collect_legend(self._scenes).items()
        ]
        if any(sprite.facing and sprite.appearance.glyph for sprite in list_sprites(self._scenes)):
            entries.append(Text("^ v < > after a letter: the way it faces"))
        if any(link.kind.is_one_way and link.direction for link in self._scenes[0].links):
            entries.append(Text("^ v < > between tiles: one way only"))
        if self._viewport.is_folded:
            entries.append(Text(f"{_FOLD_MARK}  empty cells left out"))
        return entries

    def describe_links(self) -> dict[Link, Text]:
        """Return a sentence for each link that cannot be drawn on the board."""
        first = self._scenes[0]
        labels = {sprite.at: sprite.label for sprite in first.sprites if sprite.label}
        _, undrawn = self._lay_out_links(first)
        return {link: _describe_link(link, labels[link.start], labels[link.end]) for link in undrawn}

    def _group_by_cell(self, scene: Scene) -> dict[Point, list[Sprite]]:
        """Return the sprites at each grid position, the lowest layer first."""
        cells = defaultdict(list)
        for sprite in scene.sprites:
            cells[self._viewport.locate(sprite.at)].append(sprite)
        return cells

    def _draw_grid(self, scene: Scene) -> list[Text]:
        """Return the lines of a grid. Only those that differ from the last scene's are drawn again."""
        if self._last_scene is None or self._last_scene.backdrop != scene.backdrop:
            self._last_lines = [self._draw_row(scene, y) for y in self._viewport.rows]
        else:
            for y in {y for _, y in _find_changed_cells(self._last_scene, scene)}:
                self._last_lines[self._viewport.row_by_y[y]] = self._draw_row(scene, y)
        self._last_scene = scene
        return self._last_lines

    def _draw_row(self, scene: Scene, y: int | None) -> Text:
        line, width = Text(), self._cell_width + 1
        backdrop = [Sprite(scene.backdrop, (0, 0))] if scene.backdrop else []
        points = [(x, y) for x in self._viewport.columns if x is not None and y is not None]
        sprites_by_x = defaultdict(list)
        for layer in scene.layers:
            for sprite in layer.find_sprites(points):
                sprites_by_x[sprite.at[0]].append(sprite)
        for x in self._viewport.columns:
            if x is None or y is None:
                line.append(f" {_FOLD_MARK}".ljust(width), "grey50")
            elif not (sprites := sprites_by_x.get(x, backdrop)):
                line.append(" " * width)
            elif sprites[-1].appearance.shape == "wall":
                line.append(sprites[-1].appearance.glyph * width, "grey50 on grey42")
            else:
                cell = _draw_cell(sprites)
                line.append(" ").append_text(cell).append(" " * (self._cell_width - len(cell)))
        return line

    def _draw_graph(self, scene: Scene) -> Iterator[Text]:
        """Yield the lines of a graph. Grid position (x, y) is doubled to (2x, 2y), to make room for links."""
        cells, width = self._group_by_cell(scene), self._cell_width + 2
        marks, _ = self._lay_out_links(scene)
        for y in range(2 * len(self._viewport.rows) - 1):
            line = Text()
            for x in range(2 * len(self._viewport.columns) - 1):
                mark = marks.get((x, y), " ")
                if x % 2 == 1:
                    line.append(mark)
                elif y % 2 == 0 and (sprites := cells.get((x // 2, y // 2))):
                    style = _STYLES[sprites[0].appearance.colour]
                    line += Text.assemble(
                        ("[", style), _pad(_draw_cell(sprites), self._cell_width), ("]", style)
                    )
                else:
                    line.append(mark * width if mark == "-" else mark.center(width))
            yield line

    def _lay_out_links(self, scene: Scene) -> tuple[dict[Point, str], list[Link]]:
        """Return the characters that draw the links on the doubled grid, and the links that cannot be drawn.

        A link can be drawn if it runs straight in its direction, and crosses no tile and no other link.
        """
        tiles = {(2 * x, 2 * y) for x, y in self._group_by_cell(scene)}
        marks: dict[Point, str] = {}
        undrawn = []
        for link in scene.links:
            (x, y), (end_x, end_y) = self._viewport.locate(link.start), self._viewport.locate(link.end)
            dx, dy = OFFSETS.get(link.direction, (0, 0))
            length = abs(end_x - x) + abs(end_y - y)
            path = [(2 * x + dx * step, 2 * y + dy * step) for step in range(1, 2 * length)]
            is_straight = length > 0 and (x + dx * length, y + dy * length) == (end_x, end_y)
            if is_straight and not any(position in tiles or position in marks for position in path):
                marks |= dict.fromkeys(path, "-" if dx else "|")
                if link.kind.is_one_way:
                    marks[path[-1]] = POINTERS[link.direction]
            else:
                undrawn.append(link)
        return marks, undrawn


def _find_changed_cells(before: Scene, after: Scene) -> set[Point]:
    """Return the points at which two scenes may look different."""
    pairs = zip_longest(before.layers, after.layers, fillvalue=Layer(()))
    return {
        sprite.at for old, new in pairs if old is not new for sprite in set(old.sprites) ^ set(new.sprites)
    }


def _list_sprites_at(scene: Scene, point: Point) -> tuple[Sprite, ...]:
    """Return the sprites on one cell, the lowest first."""
    return tuple(sprite for layer in scene.layers for sprite in layer.find_sprites([point]))


def _draw_cell(sprites: Sequence[Sprite]) -> Text:
    """Return the text of a cell: its tile's label and glyph, if any, then its objects, the topmost first.

    On a grid, the ground is shown only if nothing stands on it.
    """
    bottom = sprites[0]
    objects = [sprite for sprite in reversed(sprites) if not sprite.appearance.is_ground]
    text = Text()
    if bottom.label:
        space = " " if objects else ""
        text.append(bottom.label + bottom.appearance.glyph + space, _STYLES[bottom.appearance.colour])
    elif not objects:
        objects = [bottom]
    for sprite in objects:
        # An object without a glyph shows only as ^ v < >, which after another's glyph would read as the way
        # that one faces. So it is shown only if it is the topmost.
        if sprite.appearance.glyph or sprite is sprites[-1]:
            style = _STYLES[sprite.appearance.colour] + (" reverse" if sprite.piece else "")
            text.append(sprite.appearance.glyph + POINTERS.get(sprite.facing, ""), style)
    return text


def _draw_legend_glyph(appearance: Appearance) -> Text:
    """Return the glyph. If there is none, return how the object looks: like a tile, or like a direction."""
    example = "[1]" if appearance.is_ground else "^ v < >"
    return Text.assemble((appearance.glyph or example, _STYLES[appearance.colour]))


def _describe_link(link: Link, start: str, end: str) -> Text:
    return Text(link.kind.sentence.format(start=start, end=end, direction=DIRECTIONS.get(link.direction)))


def _pad(text: Text, width: int) -> Text:
    return text + " " * (width - len(text))
