"""Boards and replays as text, with colours that a plain terminal can do without."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rich.text import Text

from tileplan.model.game import DIRECTIONS, OFFSETS, POINTERS
from tileplan.model.scene import Appearance, Colour, Link, Point, Presentation, Scene, Sprite
from tileplan.printable import make_printable
from tileplan.views.viewport import Viewport, describe_cost, legend_of, scenes_of

_STYLES: dict[Colour, str] = {
    "grey": "grey50", "red": "bold red1", "orange": "bold dark_orange", "yellow": "bold gold3",
    "green": "bold green3", "cyan": "bold dark_cyan", "blue": "bold dodger_blue1",
    "purple": "bold medium_purple1", "pink": "bold hot_pink", "brown": "bold light_salmon3", "ink": "bold",
    "black": "grey0 on grey74", "white": "grey100 on grey35",
}  # fmt: skip
_FOLD = "~"


class TextBoard:
    """Draws scenes of one level, all at the same size."""

    def __init__(self, scenes: Sequence[Scene]) -> None:
        self._scenes = scenes
        self._view = Viewport.around(scenes)
        self._is_graph = any(sprite.label for sprite in scenes[0].sprites)
        piles = (pile for scene in scenes for pile in self._piles(scene).values())
        self._width = max([2, *(len(_contents(pile)) for pile in piles)])

    def _piles(self, scene: Scene) -> dict[Point, list[Sprite]]:
        piles = defaultdict(list)
        for sprite in scene.sprites:
            piles[self._view.place(sprite.at)].append(sprite)
        return piles

    def draw(self, scene: Scene) -> Text:
        lines = list(self._graph_lines(scene) if self._is_graph else self._grid_lines(scene))
        for line in lines:
            line.rstrip()
        return Text("\n").join(lines)

    def where(self, point: Point) -> Point:
        """The column and line in which a cell is drawn."""
        x, y = self._view.place(point)
        return (x * (self._width + 3), 2 * y) if self._is_graph else (x * (self._width + 1), y)

    def _grid_lines(self, scene: Scene) -> Iterator[Text]:
        piles, width = self._piles(scene), self._width + 1
        bare = [Sprite(scene.backdrop, (0, 0))] if scene.backdrop else []
        for y, row in enumerate(self._view.rows):
            line = Text()
            for x, column in enumerate(self._view.columns):
                pile = piles.get((x, y), bare)
                if row is None or column is None:
                    line.append(f" {_FOLD}".ljust(width), "grey50")
                elif not pile:
                    line.append(" " * width)
                elif pile[-1].look.shape == "wall":
                    line.append(pile[-1].look.glyph * width, "grey50 on grey42")
                else:
                    line += Text(" ") + _padded(_contents(pile), self._width)
            yield line

    def _graph_lines(self, scene: Scene) -> Iterator[Text]:
        piles, (joints, _) = self._piles(scene), self._joints(scene)
        width = self._width + 2
        for y in range(2 * len(self._view.rows) - 1):
            line = Text()
            for x in range(2 * len(self._view.columns) - 1):
                mark = joints.get((x, y), " ")
                if x % 2:
                    line.append(mark)
                elif not y % 2 and (pile := piles.get((x // 2, y // 2))):
                    edge = _STYLES[pile[0].look.colour]
                    line += Text.assemble(("[", edge), _padded(_contents(pile), self._width), ("]", edge))
                else:
                    line.append(mark * width if mark == "-" else mark.center(width))
            yield line

    def _joints(self, scene: Scene) -> tuple[dict[Point, str], list[Link]]:
        """Marks for the straight paths, on a grid twice as fine, and the links that must be told in words."""
        tiles = {(2 * x, 2 * y) for x, y in self._piles(scene)}
        joints: dict[Point, str] = {}
        untold = []
        for link in scene.links:
            (x, y), (end_x, end_y) = self._view.place(link.start), self._view.place(link.end)
            dx, dy = OFFSETS.get(link.direction, (0, 0))
            length = abs(end_x - x) + abs(end_y - y)
            way = [(2 * x + dx * step, 2 * y + dy * step) for step in range(1, 2 * length)]
            is_straight = length and (x + dx * length, y + dy * length) == (end_x, end_y)
            if is_straight and not any(spot in tiles or spot in joints for spot in way):
                joints |= dict.fromkeys(way, "-" if dx else "|")
                if link.kind.is_one_way:
                    joints[way[-1]] = POINTERS[link.direction]
            else:
                untold.append(link)
        return joints, untold

    def legend(self) -> list[Text]:
        """What the signs mean."""
        entries = [
            Text(" ").join(map(_sample, looks)) + f"  {make_printable(name)}"
            for name, looks in legend_of(self._scenes).items()
        ]
        first = self._scenes[0]
        if any(sprite.facing and sprite.look.glyph for scene in self._scenes for sprite in scene.sprites):
            entries.append(Text("^ v < > after a letter: the way it faces"))
        if any(link.kind.is_one_way and link.direction for link in first.links):
            entries.append(Text("^ v < > between tiles: one way only"))
        if self._view.is_folded:
            entries.append(Text(f"{_FOLD}  empty cells left out"))
        return entries

    def links(self) -> dict[Link, Text]:
        """The links that the board leaves out, in words."""
        first = self._scenes[0]
        ids = {sprite.at: sprite.label for sprite in first.sprites if sprite.label}
        return {
            link: Text(_in_words(link, ids[link.start], ids[link.end])) for link in self._joints(first)[1]
        }


def _sample(look: Appearance) -> Text:
    return Text.assemble((look.glyph or ("[1]" if look.ground else "^ v < >"), _STYLES[look.colour]))


def _in_words(link: Link, start: str, end: str) -> str:
    return link.kind.sentence.format(start=start, end=end, direction=DIRECTIONS.get(link.direction))


def _contents(pile: Sequence[Sprite]) -> Text:
    """A tile's id and state, then what is on the cell from the top down."""
    ground = pile[0]
    things = [sprite for sprite in reversed(pile) if not sprite.look.ground]
    text = Text()
    if ground.label:
        text.append(ground.label + ground.look.glyph + " " * bool(things), _STYLES[ground.look.colour])
    for sprite in things or ([] if ground.label else [ground]):
        # A bare arrow under something else would read as that thing's facing.
        if sprite.look.glyph or sprite is pile[-1]:
            style = _STYLES[sprite.look.colour] + (" reverse" if sprite.piece else "")
            text.append(sprite.look.glyph + POINTERS.get(sprite.facing, ""), style)
    return text


def _padded(text: Text, width: int) -> Text:
    return text + " " * (width - len(text))


def notes(scene: Scene, known: Sequence[str] = ()) -> Iterator[Text]:
    return (Text(make_printable(note), "italic") for note in scene.notes if note not in known)


def render(show: Presentation) -> Iterator[Text]:
    """The level with its legend, then each step of the first plan."""
    replay, board = show.replays[0], TextBoard(scenes_of(show))
    start = replay.frames[0]
    yield Text.assemble(
        (make_printable(show.title), "bold"), "" if show.budget is None else f" (budget {show.budget})"
    )
    yield Text()
    if start.scene.sprites:
        yield from (board.draw(start.scene), Text(), *board.legend(), *board.links().values())
    yield from notes(start.scene)
    for number, frame in enumerate(replay.frames[1:], 1):
        heading = Text.assemble(
            (f"{number}. {make_printable(frame.action)}", "bold"), f": {make_printable(frame.story)}"
        )
        yield from (Text(), heading + f" ({describe_cost(frame, show.budget)})")
        yield from [board.draw(frame.scene)] * bool(frame.scene.sprites)
        yield from notes(frame.scene, known=start.scene.notes if frame.scene.sprites else ())
    if replay.failure:
        yield Text(f"\nThe plan is {replay.failure}.", "bold red1")
    elif replay.frames[-1].won:
        yield Text(f"\nWon at cost {replay.frames[-1].spent}.", "bold green3")
