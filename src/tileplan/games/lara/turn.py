"""One action of Lara's, and the traps' answer to it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tileplan.games.sequences import without
from tileplan.model.game import DIRECTIONS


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


class Impossible(Exception):
    """The action cannot be done, or kills Lara. The text says which."""


class Turn:
    """A state that is being changed, and the story of how."""

    def __init__(self, tiles: Mapping[int, Tile], traps: Sequence[Trap], before: State) -> None:
        self._tiles, self._traps = tiles, traps
        self._lara, poses, self._spears, self._inactive, self._armed, self._cracked, self._broken = before
        self._poses = list(poses)
        self.events: list[str] = []

    def state(self) -> State:
        poses = tuple(self._poses)
        return State(
            self._lara, poses, self._spears, self._inactive, self._armed, self._cracked, self._broken
        )

    def switch(self, tiles: frozenset[int]) -> None:
        self._inactive ^= tiles
        self.events.append("works the lever")

    def throw(self, target: int) -> None:
        if not self._armed:
            raise Impossible("Lara holds no spear")
        if target not in self._tiles[self._lara].reaches:
            raise Impossible(f"a spear does not reach tile {target} from tile {self._lara}")
        self.events.append(f"throws the spear at tile {target}")
        if not self._kill_animals(target, "kills"):
            raise Impossible(f"no animal stands on tile {target}")
        self._armed = False

    def walk(self, direction: str) -> None:
        target = self._tiles[self._lara].links.get(direction)
        if target is None:
            raise Impossible(f"no path leads {DIRECTIONS[direction]} from tile {self._lara}")
        self.events.append(f"goes {DIRECTIONS[direction]} to tile {target}")
        while target is not None:
            target = self._enter(target)
        for number in range(len(self._traps)):
            self._act(number)

    def _enter(self, tile: int) -> int | None:
        """Put Lara on a tile. If it breaks, return the tile that she falls to."""
        if tile in self._inactive or tile in self._broken:
            raise Impossible(f"tile {tile} is {'broken' if tile in self._broken else 'inactive'}")
        self._lara = tile
        self._kill_animals(tile, "kills")
        for trap, pose in zip(self._traps, self._poses, strict=True):
            if pose and (pose.tile == tile or (pose.faces == tile and trap.kind != "saw")):
                raise Impossible(f"the {trap.kind} on tile {pose.tile} kills Lara")
        if tile in self._spears and not self._armed:
            self._spears, self._armed = without(self._spears, self._spears.index(tile)), True
            self.events.append("takes the spear")
        if tile not in self._cracked:
            self._crack(tile)
            return None
        if (below := self._tiles[tile].drop) is None:
            raise Impossible(f"tile {tile} breaks, and Lara falls to her death")
        self._break(tile)
        self.events.append(f"falls to tile {below}")
        return below

    def _act(self, number: int) -> None:
        trap, pose = self._traps[number], self._poses[number]
        if pose is None:
            return
        stepped = self._chase(pose) if trap.kind == "lizard" else self._patrol(trap, pose)
        if stepped:
            pose = stepped
        elif trap.wakes_on == self._lara:
            pose = pose._replace(remembers=self._lara)
            self.events.append("wakes the lizard")
        self._poses[number] = pose
        if trap.kind == "saw":
            self._kill_animals(pose.faces, "the saw kills")
        elif stepped and pose.tile in self._cracked and self._tiles[pose.tile].drop is None:
            self._break(pose.tile)
            self._poses[number] = None
            self.events.append(f"the {trap.kind} falls through tile {pose.tile}")
            return
        elif stepped:
            self._crack(pose.tile)
        if self._lara == (pose.tile if trap.kind == "saw" else pose.faces):
            raise Impossible(f"the {trap.kind} on tile {pose.tile} kills Lara")

    def _patrol(self, trap: Trap, pose: Pose) -> Pose | None:
        if not trap.route or pose.faces is None:
            return None
        onward = self._tiles[pose.faces].links.get(trap.route[pose.place])
        if onward is None or onward in self._inactive or pose.tile in self._inactive:
            return None
        return Pose(pose.faces, onward, (pose.place + 1) % len(trap.route))

    def _chase(self, pose: Pose) -> Pose | None:
        if pose.remembers is None or pose.faces is None:
            return None
        return Pose(pose.faces, pose.remembers, remembers=self._lara)

    def _kill_animals(self, tile: int | None, verb: str) -> bool:
        killed = False
        for number, (trap, pose) in enumerate(zip(self._traps, self._poses, strict=True)):
            if pose and pose.tile == tile and trap.is_animal:
                self._poses[number], killed = None, True
                self.events.append(f"{verb} the {trap.kind}")
        return killed

    def _crack(self, tile: int) -> None:
        if self._tiles[tile].is_fragile and tile not in self._cracked and tile not in self._broken:
            self._cracked |= {tile}
            self.events.append(f"tile {tile} cracks")

    def _break(self, tile: int) -> None:
        self._cracked -= {tile}
        self._broken |= {tile}
