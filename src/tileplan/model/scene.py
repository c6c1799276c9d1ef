"""Pictures of states and plans, as plain values. Games make them, and the views draw them.

A `Scene` is the picture of one state, and consists of layers of sprites. A `Frame` adds the move that led to
the scene, `PlanFrames` holds the frames of one plan, and a `Presentation` holds all plans of a level.

Most of a board stays the same from move to move. So scenes share each `Layer` that has not changed, and the
views work on each layer once. The time and the memory for a plan then grow with the board plus the moves.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, Literal, NamedTuple, TypeVar

Value = TypeVar("Value")

Shape = Literal[
    "floor", "wall", "platform", "lift", "dashed", "crack", "split", "hole", "spikes", "trap", "holes",
    "target", "ring", "arrow", "lever", "key", "spear", "lock", "crate", "person", "heart", "skull",
    "robot", "rocket", "square", "snake", "saw", "spider", "lizard", "danger", "dot",
]  # fmt: skip
"""The shapes that the views can draw. Any game may use any of them."""
Colour = Literal[
    "grey", "red", "orange", "yellow", "green", "cyan", "blue", "purple", "pink", "brown", "ink", "black",
    "white",
]  # fmt: skip
"""The colours that the views can draw. ``ink`` is the colour of the text, so it is light on a dark page."""
Point = tuple[int, int]
"""The coordinates x and y of a cell. x grows to the right, and y grows downwards."""


class Appearance(NamedTuple):
    """How one kind of object is drawn, such as a wall or a key. The legend has one entry for each name."""

    name: str
    """The text in the legend. An explanation may follow a colon."""
    shape: Shape
    glyph: str
    """The one or two characters that stand for the object in a terminal."""
    colour: Colour = "grey"
    is_ground: bool = False
    """Whether the object is a surface that other objects stand on."""
    shows_glyph: bool = False
    """Whether an SVG drawing shows the glyph too, to tell objects of the same shape apart."""
    facing: str = ""
    """The direction in which an arrow points, if that is the same for all objects of this kind."""

    @property
    def short_name(self) -> str:
        """The name without the explanation that may follow a colon."""
        return self.name.partition(":")[0]


FLOOR = Appearance("floor", "floor", ".", is_ground=True)


class Sprite(NamedTuple):
    """One object on one cell."""

    appearance: Appearance
    at: Point
    label: str = ""
    """The id of a tile. A scene with labels is drawn as a graph, whose nodes are the tiles."""
    facing: str = ""
    """The direction in which the object points: ``u``, ``d``, ``l``, ``r``, or empty for none."""
    piece: str = ""
    """If the player moves this object, a name that identifies it from scene to scene. Otherwise empty."""


class LinkKind(NamedTuple):
    """A kind of connection between two tiles. Each kind has one entry in the legend."""

    name: str
    sentence: str
    """A format string that describes an undrawn link. It may use `start`, `end` and `direction`."""
    is_one_way: bool = True
    colour: Colour = "grey"
    dashes: str = ""
    """The pattern of the line, as SVG's ``stroke-dasharray`` takes it. A solid line has none."""


class Link(NamedTuple):
    """A connection between two tiles, on a board that is a graph and not a grid."""

    start: Point
    end: Point
    kind: LinkKind
    direction: str = ""
    """The direction in which the player walks from `start` to `end`. It is empty if the link is no path."""


class Layer:
    """Sprites that change together, such as all blocks. Two layers are equal only if they are one object.

    Either all sprites of a layer are pieces, or none is.
    """

    __slots__ = ("_indices_by_cell", "sprites")

    def __init__(self, sprites: Iterable[Sprite]) -> None:
        self.sprites = tuple(sprites)
        self._indices_by_cell: dict[Point, list[int]] | None = None

    @property
    def has_pieces(self) -> bool:
        """Whether the player moves the objects of this layer."""
        return bool(self.sprites and self.sprites[0].piece)

    def find_sprites(self, cells: Iterable[Point]) -> list[Sprite]:
        """Return the sprites on some cells, in drawing order, without looking at the others."""
        if self._indices_by_cell is None:
            self._indices_by_cell = {}
            for index, sprite in enumerate(self.sprites):
                self._indices_by_cell.setdefault(sprite.at, []).append(index)
        indices = (index for cell in cells for index in self._indices_by_cell.get(cell, ()))
        return [self.sprites[index] for index in sorted(indices)]


class SceneCache:
    """The parts that the scenes of one level have in common."""

    def __init__(self) -> None:
        self._values: dict[Hashable, Any] = {}
        self._sprites: dict[Sprite, Sprite] = {}

    def reuse(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Return the value that is stored under the key. The first call for a key computes it."""
        if key not in self._values:
            self._values[key] = compute()
        value: Value = self._values[key]
        return value

    def reuse_layer(self, key: Hashable, list_sprites: Callable[[], Iterable[Sprite]]) -> Layer:
        """Return the layer for a key, which must include all that the layer shows of the state."""
        return self.reuse(key, lambda: Layer(self._sprites.setdefault(each, each) for each in list_sprites()))


class Scene(NamedTuple):
    """The picture of one state."""

    layers: tuple[Layer, ...]
    """The layers in drawing order: a later one covers an earlier one. The player's pieces come last."""
    links: tuple[Link, ...] = ()
    notes: tuple[str, ...] = ()
    """Sentences about what the picture cannot show, such as an item that the player holds."""
    backdrop: Appearance | None = None
    """The ground under all cells. With it, a large board does not need a sprite for each cell."""

    @property
    def sprites(self) -> tuple[Sprite, ...]:
        """The sprites of all layers, in drawing order."""
        return tuple(sprite for layer in self.layers for sprite in layer.sprites)

    @property
    def pieces(self) -> list[Sprite]:
        """The sprites that the player moves, in drawing order."""
        return [sprite for layer in self.layers if layer.has_pieces for sprite in layer.sprites]

    @property
    def is_empty(self) -> bool:
        """Whether there is nothing to draw, so that only the notes can show the state."""
        return not any(layer.sprites for layer in self.layers)


class Frame(NamedTuple):
    """A scene of a plan, with the move that led to it. The frame of the start has no move."""

    scene: Scene
    action: str = ""
    """The action, as the user writes it."""
    description: str = ""
    """A few words on what happened in the move, such as "kicks the block"."""
    spent: int = 0
    """The cost of the plan up to this frame."""
    won: bool = False
    direction: str = ""
    """The direction of the action, if it has one."""
    piece: str = ""
    """The piece that the player picked for the action, if any."""


class WalkthroughLine(NamedTuple):
    """One line of a plan in words, such as "2. down 3 times". It covers consecutive moves that are alike.

    The names of the fields are keys of the JSON that the web pages read.
    """

    number: int
    text: str
    start: int
    """The number of moves in the plan before this line."""
    end: int
    """The number of moves in the plan up to the end of this line."""

    def __str__(self) -> str:
        return f"{self.number}. {self.text}"


class PlanFrames(NamedTuple):
    """A plan, frame by frame from the start. A level without a plan has only the frame of the start."""

    frames: tuple[Frame, ...]
    text: str = ""
    """The plan, as the user writes it."""
    failure: str = ""
    """The verdict on a plan that is not valid, such as "not valid at action 2: ...". Otherwise empty."""
    walkthrough: tuple[WalkthroughLine, ...] = ()
    differences: tuple[str, ...] = ()
    """What sets the plan's strategy apart from that of the first plan, in words."""


class Presentation(NamedTuple):
    """All that a view draws: a level and its plans. The texts come from users, so a view must escape them."""

    title: str
    budget: int | None
    plans: tuple[PlanFrames, ...]
    """The frames of each plan. There is always at least one entry."""
