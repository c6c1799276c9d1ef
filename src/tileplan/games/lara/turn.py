"""The parts of a Lara Croft GO level, its states, and how one turn changes a state.

Tiles are referred to by their ids. docs/games/lara.md lists the events of a turn in the order used here.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tileplan.model.game import DIRECTIONS


class Tile(NamedTuple):
    """A place on which Lara or a trap can stand."""

    links: Mapping[str, int]
    """The tile that each direction leads to. A direction that leads nowhere is left out."""
    throw_targets: tuple[int, ...]
    """The tiles that a spear reaches from here."""
    is_goal: bool
    is_moving: bool
    """Whether a lever can switch the tile on and off (the file's ``MovingTile``). It never changes place."""
    is_fragile: bool
    """Whether Lara's step cracks the tile, or breaks it if it is cracked (the file's ``CrackedTile``)."""
    drop: int | None
    """The tile to which Lara falls when this one breaks, if there is one."""


class Trap(NamedTuple):
    """The properties of a trap that never change."""

    kind: str
    """The kind is ``snake``, ``saw``, ``spider`` or ``lizard``."""
    is_animal: bool
    """Whether the trap can be killed."""
    route: tuple[str, ...] = ()
    """The directions that a saw or a spider follows, over and over."""
    wakes_on: int | None = None
    """For a lizard, the tile on which Lara must end a walk to wake it."""


class Lever(NamedTuple):
    """A lever, with the tiles from which Lara can work it and the moving tiles that it switches."""

    worked_from: frozenset[int]
    switches: frozenset[int]


class TrapState(NamedTuple):
    """The properties of a living trap that change during play."""

    tile: int
    faces: int | None
    """The tile that the trap threatens, and steps onto when it moves. Only a snake may face no tile."""
    route_index: int = 0
    """The index in the trap's route of the direction that leads on from the tile `faces`."""
    remembers: int | None = None
    """For a lizard that is awake, the tile on which Lara ended her last walk. Otherwise None."""


class LaraState(NamedTuple):
    """A state of Lara Croft GO."""

    tile: int
    """The tile on which Lara stands."""
    trap_states: tuple[TrapState | None, ...]
    """The state of each of the board's traps, or None for one that is dead."""
    spears: tuple[int, ...]
    """The tile of each spear that still lies on the ground."""
    inactive: frozenset[int]
    """The moving tiles that are switched off, which Lara cannot enter."""
    has_spear: bool = False
    cracked: frozenset[int] = frozenset()
    """The fragile tiles that have cracked, and are not yet broken."""
    broken: frozenset[int] = frozenset()


class ImpossibleTurn(Exception):
    """An action cannot be done, or would kill Lara. The text says why."""


class Turn:
    """A mutable copy of a state, on which one action is played.

    Call one of `walk`, `throw` and `switch`, and then `make_state`. The first two may raise ImpossibleTurn.
    """

    def __init__(self, tiles: Mapping[int, Tile], traps: Sequence[Trap], before: LaraState) -> None:
        self._tiles, self._traps = tiles, traps
        (
            self._lara,
            trap_states,
            self._spears,
            self._inactive,
            self._has_spear,
            self._cracked,
            self._broken,
        ) = before
        self._trap_states = list(trap_states)
        self.events: list[str] = []
        """A few words for each thing that has happened, beginning with the action itself."""

    def make_state(self) -> LaraState:
        """Return the state after the action."""
        trap_states = tuple(self._trap_states)
        return LaraState(
            self._lara,
            trap_states,
            self._spears,
            self._inactive,
            self._has_spear,
            self._cracked,
            self._broken,
        )

    def switch(self, tiles: frozenset[int]) -> None:
        """Work a lever that switches these moving tiles. The traps do not act."""
        self._inactive ^= tiles
        self.events.append("works the lever")

    def throw(self, target: int) -> None:
        """Throw the spear at the animals on a tile. The traps do not act."""
        if not self._has_spear:
            raise ImpossibleTurn("Lara holds no spear")
        if target not in self._tiles[self._lara].throw_targets:
            raise ImpossibleTurn(f"a spear does not reach tile {target} from tile {self._lara}")
        self.events.append(f"throws the spear at tile {target}")
        if not self._kill_animals(target, "kills"):
            raise ImpossibleTurn(f"no animal stands on tile {target}")
        self._has_spear = False

    def walk(self, direction: str) -> None:
        """Move Lara along a link, let her fall through any tiles that break, and then let each trap act."""
        target = self._tiles[self._lara].links.get(direction)
        if target is None:
            raise ImpossibleTurn(f"no path leads {DIRECTIONS[direction]} from tile {self._lara}")
        self.events.append(f"goes {DIRECTIONS[direction]} to tile {target}")
        while target is not None:
            target = self._enter(target)
        for index in range(len(self._traps)):
            self._play_trap(index)

    def _enter(self, tile: int) -> int | None:
        """Let Lara enter a tile, where she may kill, die or take a spear. Return where she falls, or None."""
        if tile in self._inactive or tile in self._broken:
            raise ImpossibleTurn(f"tile {tile} is {'broken' if tile in self._broken else 'inactive'}")
        self._lara = tile
        self._kill_animals(tile, "kills")
        for trap, trap_state in zip(self._traps, self._trap_states, strict=True):
            if trap_state and (trap_state.tile == tile or (trap_state.faces == tile and trap.kind != "saw")):
                raise ImpossibleTurn(f"the {trap.kind} on tile {trap_state.tile} kills Lara")
        if tile in self._spears and not self._has_spear:
            index = self._spears.index(tile)
            self._spears = self._spears[:index] + self._spears[index + 1 :]
            self._has_spear = True
            self.events.append("takes the spear")
        if tile not in self._cracked:
            self._crack(tile)
            return None
        if (below := self._tiles[tile].drop) is None:
            raise ImpossibleTurn(f"tile {tile} breaks, and Lara falls to her death")
        self._break(tile)
        self.events.append(f"falls to tile {below}")
        return below

    def _play_trap(self, index: int) -> None:
        """Let one trap move or wake up, and then attack. Unless it is a saw, it may crack or break a tile.

        A saw kills the animals on the tile that it faces, but kills Lara only on its own tile.
        """
        trap, trap_state = self._traps[index], self._trap_states[index]
        if trap_state is None:
            return
        moved = self._chase(trap_state) if trap.kind == "lizard" else self._patrol(trap, trap_state)
        if moved:
            trap_state = moved
        elif trap.wakes_on == self._lara:
            trap_state = trap_state._replace(remembers=self._lara)
            self.events.append("wakes the lizard")
        self._trap_states[index] = trap_state
        if trap.kind == "saw":
            self._kill_animals(trap_state.faces, "the saw kills")
        elif moved and moved.tile in self._cracked and self._tiles[moved.tile].drop is None:
            self._break(moved.tile)
            self._trap_states[index] = None
            self.events.append(f"the {trap.kind} falls through tile {moved.tile}")
            return
        elif moved:
            self._crack(moved.tile)
        deadly_tile = trap_state.tile if trap.kind == "saw" else trap_state.faces
        if self._lara == deadly_tile:
            raise ImpossibleTurn(f"the {trap.kind} on tile {trap_state.tile} kills Lara")

    def _patrol(self, trap: Trap, trap_state: TrapState) -> TrapState | None:
        """Return a trap's state after one step along its route, or None if it has no route or must wait.

        It waits if its own tile is inactive, or if the tile that it would face next is missing or inactive.
        """
        if not trap.route or trap_state.faces is None:
            return None
        faces_next = self._tiles[trap_state.faces].links.get(trap.route[trap_state.route_index])
        if faces_next is None or faces_next in self._inactive or trap_state.tile in self._inactive:
            return None
        return TrapState(trap_state.faces, faces_next, (trap_state.route_index + 1) % len(trap.route))

    def _chase(self, lizard: TrapState) -> TrapState | None:
        """Return a lizard's state after one step along Lara's trail, or None if it is asleep."""
        if lizard.remembers is None or lizard.faces is None:
            return None
        return TrapState(lizard.faces, lizard.remembers, remembers=self._lara)

    def _kill_animals(self, tile: int | None, event_prefix: str) -> bool:
        """Kill the animals on a tile, with an event such as "kills the snake". Return whether any died."""
        has_killed = False
        for index, (trap, trap_state) in enumerate(zip(self._traps, self._trap_states, strict=True)):
            if trap_state and trap_state.tile == tile and trap.is_animal:
                self._trap_states[index] = None
                self.events.append(f"{event_prefix} the {trap.kind}")
                has_killed = True
        return has_killed

    def _crack(self, tile: int) -> None:
        """Crack a tile, if it is fragile and still whole."""
        if self._tiles[tile].is_fragile and tile not in self._cracked and tile not in self._broken:
            self._cracked |= {tile}
            self.events.append(f"tile {tile} cracks")

    def _break(self, tile: int) -> None:
        self._cracked -= {tile}
        self._broken |= {tile}
