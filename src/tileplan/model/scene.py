"""A picture of one state, as games describe it and views draw it."""

from typing import Literal, NamedTuple

Shape = Literal[
    "floor", "wall", "platform", "lift", "dashed", "crack", "split", "hole", "spikes", "trap", "holes",
    "target", "ring", "arrow", "lever", "key", "spear", "lock", "crate", "person", "heart", "skull",
    "robot", "rocket", "square", "snake", "saw", "spider", "lizard", "danger", "dot",
]  # fmt: skip
Colour = Literal[
    "grey", "red", "orange", "yellow", "green", "cyan", "blue", "purple", "pink", "brown", "ink", "black",
    "white",
]  # fmt: skip
"""``ink`` is the colour of the text, so it is light on a dark page."""
Point = tuple[int, int]


class Appearance(NamedTuple):
    """A kind of thing. Each kind has one entry in the legend."""

    name: str
    shape: Shape
    glyph: str
    """One or two characters that stand for it in a terminal."""
    colour: Colour = "grey"
    ground: bool = False
    """Whether it is a surface that other things stand on."""
    lettered: bool = False
    """Whether a drawing shows the glyph too, to tell things of one shape apart."""

    @property
    def short_name(self) -> str:
        """Without what the legend adds after a colon."""
        return self.name.partition(":")[0]


class Sprite(NamedTuple):
    look: Appearance
    at: Point
    label: str = ""
    """A tile's id."""
    facing: str = ""
    """``u``, ``d``, ``l`` or ``r``, if it points somewhere."""
    piece: str = ""
    """For what the player moves: a name that stays the same from scene to scene."""


class LinkKind(NamedTuple):
    """A kind of connection between two tiles. Each kind has one entry in the legend."""

    name: str
    sentence: str
    """The words for a link that cannot be drawn, with the fields ``{start}``, ``{end}`` and ``{direction}``.
    """
    is_one_way: bool = True
    colour: Colour = "grey"
    dashes: str = ""
    """The pattern of the line, as SVG's ``stroke-dasharray`` takes it. A solid line has none."""


class Link(NamedTuple):
    """A connection between two tiles, on a board that is a graph and no grid."""

    start: Point
    end: Point
    kind: LinkKind
    direction: str = ""
    """The direction in which the player walks from `start` to `end`. It is empty if that is no walk."""


class Scene(NamedTuple):
    sprites: tuple[Sprite, ...]
    """From the bottom up."""
    links: tuple[Link, ...] = ()
    notes: tuple[str, ...] = ()
    """What the picture cannot show, such as an item held."""
    backdrop: Appearance | None = None
    """What fills every cell, on a board that may be too large to list."""


FLOOR = Appearance("floor", "floor", ".", ground=True)


class Frame(NamedTuple):
    """A scene in a replay, and how it came about."""

    scene: Scene
    action: str = ""
    story: str = ""
    spent: int = 0
    won: bool = False
    direction: str = ""
    """Which way the action went, if it had a way."""
    piece: str = ""
    """What the player picked for the action, if anything."""


class WalkthroughLine(NamedTuple):
    """Like moves in a row: one line of a walkthrough."""

    number: int
    text: str
    start: int
    end: int
    """How many moves of the plan have been made before it, and after it."""

    def __str__(self) -> str:
        return f"{self.number}. {self.text}"


class PlanFrames(NamedTuple):
    """A plan, frame by frame from the start. A level alone is a replay of one frame."""

    frames: tuple[Frame, ...]
    text: str = ""
    failure: str = ""
    """Why the plan does not win, if it does not."""
    runs: tuple[WalkthroughLine, ...] = ()


class Presentation(NamedTuple):
    """All that a view draws. Its texts come from users, and a view must keep them text."""

    title: str
    budget: int | None
    replays: tuple[PlanFrames, ...]
