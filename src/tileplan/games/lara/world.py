"""What a Lara Croft GO level is made of, and what can change in it."""

from collections.abc import Mapping
from typing import NamedTuple


class Tile(NamedTuple):
    links: Mapping[str, int]
    reaches: tuple[int, ...]
    """The tiles that a spear reaches from here."""
    is_goal: bool
    is_moving: bool
    is_fragile: bool
    drop: int | None


class Trap(NamedTuple):
    kind: str
    """``snake``, ``saw``, ``spider`` or ``lizard``."""
    is_animal: bool
    route: tuple[str, ...] = ()
    wakes_on: int | None = None


class Lever(NamedTuple):
    worked_from: frozenset[int]
    switches: frozenset[int]


class Pose(NamedTuple):
    """A living trap."""

    tile: int
    faces: int | None
    place: int = 0
    """In its route."""
    remembers: int | None = None


class State(NamedTuple):
    tile: int
    poses: tuple[Pose | None, ...]
    spears: tuple[int, ...]
    """The tiles where they lie."""
    inactive: frozenset[int]
    armed: bool = False
    cracked: frozenset[int] = frozenset()
    broken: frozenset[int] = frozenset()
