"""The rules of Lara Croft GO, its moves described in English, and how to remove a piece from a level.

This file chooses the actions to try, and turn.py works out what each of them does.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tileplan.games.lara.layout import lay_out_tiles
from tileplan.games.lara.turn import ImpossibleTurn, LaraState, Lever, Tile, Trap, Turn
from tileplan.games.memo import PickledWithoutCache, cached_property
from tileplan.model.game import (
    DIRECTIONS,
    MoveSummary,
    Piece,
    PieceVerbs,
    PlacedPiece,
    Rules,
    make_participle_phrase,
)


class LaraBoard(NamedTuple):
    """The parts of a level that never change."""

    tiles: Mapping[int, Tile]
    """The tiles, by their ids."""
    traps: tuple[Trap, ...]
    """The traps, in the order in which they act."""
    levers: tuple[Lever, ...]


class LaraRules(LaraBoard, PickledWithoutCache, Rules[LaraState]):
    """The rules of Lara Croft GO on one board."""

    @cached_property
    def actions(self) -> tuple[str, ...]:
        targets = sorted({target for tile in self.tiles.values() for target in tile.throw_targets})
        return (*DIRECTIONS, "lever", *(f"throw:{target}" for target in targets))

    @cached_property
    def switches_by_lever_tile(self) -> dict[int, frozenset[int]]:
        """For each tile that has a lever, the tiles that the action ``lever`` switches from there.

        The action pulls all the levers on Lara's tile. If two of them switch the same tile, they cancel out.
        """
        switched: dict[int, frozenset[int]] = defaultdict(frozenset)
        for lever in self.levers:
            for tile in lever.worked_from:
                switched[tile] ^= lever.switches
        return dict(switched)

    @cached_property
    def tile_points(self) -> dict[int, tuple[int, int]]:
        """The point at which each tile is drawn."""
        return lay_out_tiles(self.tiles)

    @cached_property
    def _tile_by_point(self) -> dict[tuple[int, int], int]:
        return {point: tile for tile, point in self.tile_points.items()}

    def get_tile_at(self, point: tuple[int, int]) -> int:
        """Return the tile that is drawn at a point."""
        return self._tile_by_point[point]

    def is_won(self, state: LaraState) -> bool:
        return self.tiles[state.tile].is_goal

    def successors(self, state: LaraState) -> Iterator[tuple[str, LaraState, int]]:
        here = self.tiles[state.tile]
        actions = list(here.links)
        if state.tile in self.switches_by_lever_tile:
            actions.append("lever")
        if state.has_spear:
            actions += (f"throw:{target}" for target in here.throw_targets)
        for action in actions:
            try:
                yield action, self._play(state, action).make_state(), 1
            except ImpossibleTurn:
                continue

    def _play(self, state: LaraState, action: str) -> Turn:
        """Return the finished turn for an action, or raise ImpossibleTurn."""
        turn = Turn(self.tiles, self.traps, state)
        if action in DIRECTIONS:
            turn.walk(action)
        elif action == "lever":
            if state.tile not in self.switches_by_lever_tile:
                raise ImpossibleTurn(f"there is no lever on tile {state.tile}")
            turn.switch(self.switches_by_lever_tile[state.tile])
        else:
            turn.throw(int(action.removeprefix("throw:")))
        return turn

    def explain_illegal(self, state: LaraState, action: str) -> str:
        try:
            self._play(state, action)
        except ImpossibleTurn as error:
            return str(error)
        raise ValueError(f"{action} is possible")

    def describe_move(self, state: LaraState, action: str, after: LaraState) -> str:
        return ", ".join(self._list_events(state, action, after))

    def summarize_move(self, state: LaraState, action: str, after: LaraState) -> MoveSummary:
        if action in DIRECTIONS:
            move = DIRECTIONS[action]
        elif action == "lever":
            move = "work the lever"
        else:
            move = action.replace("throw:", "throw the spear at tile ")
        _, *consequences = self._list_events(state, action, after)
        return MoveSummary(move, list(map(make_participle_phrase, consequences)))

    def _list_events(self, state: LaraState, action: str, after: LaraState) -> list[str]:
        """Return a few words for each thing that happens in a turn, beginning with the action itself."""
        events = self._play(state, action).events
        return [*events, "reaches the goal"] if self.is_won(after) else events


def locate_pieces(rules: LaraRules, state: LaraState) -> Iterator[PlacedPiece]:
    """Yield the living traps, the spears and the tiles that are switched off.

    A trap moves by itself in its turn, so it is listed without its tile: only killing it changes the list.
    """
    for number, (trap, trap_state) in enumerate(zip(rules.traps, state.trap_states, strict=True), 1):
        if trap_state:
            yield PlacedPiece(f"the {trap.kind} (trap {number})", PieceVerbs(remove="kill {}"))
    for tile, count in Counter(state.spears).items():
        for others in range(count):
            name = f"spear {others + 1} on tile {tile}" if others else f"the spear on tile {tile}"
            yield PlacedPiece(name, PieceVerbs(remove="take {}"))
    if state.has_spear:
        yield PlacedPiece("a spear", PieceVerbs(remove="throw {}"))
    for tile in state.inactive:
        yield PlacedPiece(f"tile {tile}", PieceVerbs(remove="switch {} on", add="switch {} off"))


def remove_each_piece(rules: LaraRules, start: LaraState) -> Iterator[tuple[Piece, LaraRules, LaraState]]:
    """For each living trap, spear and lever, yield that piece, and the rules and start state without it."""

    def make_piece(kind: str, *tiles: int) -> Piece:
        name = f"{kind} on tile {' and '.join(map(str, tiles))}"
        return Piece(name, [rules.tile_points[tile] for tile in tiles])

    for index, (trap, trap_state) in enumerate(zip(rules.traps, start.trap_states, strict=True)):
        if trap_state:
            new_rules = rules._replace(traps=rules.traps[:index] + rules.traps[index + 1 :])
            new_start = start._replace(trap_states=start.trap_states[:index] + start.trap_states[index + 1 :])
            yield make_piece(trap.kind, trap_state.tile), new_rules, new_start
    for index, tile in enumerate(start.spears):
        new_start = start._replace(spears=start.spears[:index] + start.spears[index + 1 :])
        yield make_piece("spear", tile), rules, new_start
    for index, lever in enumerate(rules.levers):
        new_rules = rules._replace(levers=rules.levers[:index] + rules.levers[index + 1 :])
        yield make_piece("lever", *sorted(lever.worked_from)), new_rules, start
