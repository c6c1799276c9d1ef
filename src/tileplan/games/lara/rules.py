"""The rules of Lara Croft GO."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tileplan.games.lara.layout import lay_out
from tileplan.games.lara.turn import Impossible, Lever, State, Tile, Trap, Turn
from tileplan.games.memo import Cached, cached
from tileplan.games.sequences import without
from tileplan.games.wording import in_passing
from tileplan.model.game import DIRECTIONS, MoveSummary, Piece, Rules


class Board(NamedTuple):
    """A level's fixed parts."""

    tiles: Mapping[int, Tile]
    traps: tuple[Trap, ...]
    levers: tuple[Lever, ...]


class Lara(Board, Cached, Rules[State]):
    """The rules on one board."""

    @cached
    def actions(self) -> tuple[str, ...]:
        targets = sorted({target for tile in self.tiles.values() for target in tile.reaches})
        return (*DIRECTIONS, "lever", *(f"throw:{target}" for target in targets))

    @cached
    def switches(self) -> dict[int, frozenset[int]]:
        """For each tile with a lever, the tiles that ``lever`` switches. It works all the levers there."""
        switched: dict[int, frozenset[int]] = defaultdict(frozenset)
        for lever in self.levers:
            for tile in lever.worked_from:
                switched[tile] ^= lever.switches
        return dict(switched)

    @cached
    def layout(self) -> dict[int, tuple[int, int]]:
        """Where each tile is drawn."""
        return lay_out(self.tiles)

    def is_won(self, state: State) -> bool:
        return self.tiles[state.tile].is_goal

    def successors(self, state: State) -> Iterator[tuple[str, State, int]]:
        here = self.tiles[state.tile]
        actions = list(here.links)
        if state.tile in self.switches:
            actions.append("lever")
        if state.armed:
            actions += (f"throw:{target}" for target in here.reaches)
        for action in actions:
            try:
                yield action, self._play(state, action).state(), 1
            except Impossible:
                continue

    def _play(self, state: State, action: str) -> Turn:
        turn = Turn(self.tiles, self.traps, state)
        if action in DIRECTIONS:
            turn.walk(action)
        elif action != "lever":
            turn.throw(int(action.removeprefix("throw:")))
        elif state.tile in self.switches:
            turn.switch(self.switches[state.tile])
        else:
            raise Impossible(f"there is no lever on tile {state.tile}")
        return turn

    def explain_illegal(self, state: State, action: str) -> str:
        try:
            self._play(state, action)
        except Impossible as impossible:
            return str(impossible)
        raise ValueError(f"{action} is possible")

    def describe_move(self, state: State, action: str, after: State) -> str:
        return ", ".join(self._events(state, action, after))

    def summarize_move(self, state: State, action: str, after: State) -> MoveSummary:
        move = "work the lever" if action == "lever" else action.replace("throw:", "throw the spear at tile ")
        events = self._events(state, action, after)[1:]
        return MoveSummary(DIRECTIONS.get(action, move), list(map(in_passing, events)))

    def _events(self, state: State, action: str, after: State) -> list[str]:
        """The first is the action itself."""
        return self._play(state, action).events + ["reaches the goal"] * self.is_won(after)


def remove_each_piece(rules: Lara, start: State) -> Iterator[tuple[Piece, Lara, State]]:
    def named(kind: str, *tiles: int) -> Piece:
        return Piece(
            f"{kind} on tile {' and '.join(map(str, tiles))}", [rules.layout[tile] for tile in tiles]
        )

    for index, (trap, pose) in enumerate(zip(rules.traps, start.poses, strict=True)):
        if pose:
            fewer = rules._replace(traps=without(rules.traps, index))
            yield named(trap.kind, pose.tile), fewer, start._replace(poses=without(start.poses, index))
    for index, tile in enumerate(start.spears):
        yield named("spear", tile), rules, start._replace(spears=without(start.spears, index))
    for index, lever in enumerate(rules.levers):
        yield (
            named("lever", *sorted(lever.worked_from)),
            rules._replace(levers=without(rules.levers, index)),
            start,
        )
