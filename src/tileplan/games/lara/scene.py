"""A picture of a Lara Croft GO state."""

from collections.abc import Iterator

from tileplan.games.lara.rules import Lara
from tileplan.games.lara.turn import State
from tileplan.model.game import OPPOSITE
from tileplan.model.scene import Appearance, Link, LinkKind, Point, Scene, Sprite

_TILE = Appearance("tile, with its id", "platform", "", ground=True)
_ACTIVE = Appearance("moving tile, active", "lift", "=", "cyan", ground=True)
_INACTIVE = Appearance("moving tile, inactive", "dashed", "?", "cyan", ground=True)
_FRAGILE = Appearance("fragile tile", "crack", "'", "brown", ground=True)
_CRACKED = Appearance("cracked tile: it breaks at the next step", "split", "%", "brown", ground=True)
_BROKEN = Appearance("broken tile", "hole", "x", ground=True)
_GOAL = Appearance("goal", "target", "*", "green")
_LEVER = Appearance("lever", "lever", "Y", "cyan")
_SPEAR = Appearance("spear", "spear", "/", "orange")
_WATCHED = Appearance("faced by an animal: deadly", "danger", "!", "red")
_LARA = Appearance("Lara", "person", "L", "blue")
_PATH = LinkKind("path", "From tile {start}, {direction} leads to tile {end} (and back).", is_one_way=False)
_ONE_WAY_PATH = LinkKind("one-way path", "From tile {start}, {direction} leads to tile {end} (one way).")
_DROP = LinkKind("drop", "Tile {start} drops to tile {end}.", colour="brown", dashes="1 5")
_THROW = LinkKind(
    "spear throw", "A spear thrown from tile {start} reaches tile {end}.", colour="orange", dashes="7 5"
)
_TRAPS = {
    "snake": Appearance("snake", "snake", "N", "green"),
    "saw": Appearance("saw", "saw", "W", "red"),
    "spider": Appearance("spider", "spider", "P", "purple"),
    "lizard": Appearance("lizard", "lizard", "Z", "orange"),
}


def locate_players(rules: Lara, state: State) -> list[tuple[str, Point]]:
    return [("Lara", rules.layout[state.tile])]


def make_scene(rules: Lara, state: State) -> Scene:
    at = rules.layout
    sprites = [Sprite(_ground(rules, state, number), at[number], str(number)) for number in rules.tiles]
    sprites += (Sprite(_GOAL, at[number]) for number, tile in rules.tiles.items() if tile.is_goal)
    sprites += (Sprite(_LEVER, at[number]) for number in rules.switches)
    sprites += (Sprite(_SPEAR, at[number]) for number in state.spears)
    notes = [
        f"The lever on {_tiles({number})} switches {_tiles(set(switched))}."
        for number, switched in rules.switches.items()
    ]
    living = [(trap, pose) for trap, pose in zip(rules.traps, state.poses, strict=True) if pose]
    watched = {pose.faces for trap, pose in living if pose.faces is not None and trap.kind != "saw"}
    sprites += (Sprite(_WATCHED, at[number]) for number in sorted(watched))
    for trap, pose in living:
        if trap.wakes_on is not None and pose.remembers is None:
            notes.append(f"The lizard on tile {pose.tile} sleeps until Lara is on tile {trap.wakes_on}.")
    for trap, pose in living:
        facing = next((way for way, tile in rules.tiles[pose.tile].links.items() if tile == pose.faces), "")
        sprites.append(Sprite(_TRAPS[trap.kind], at[pose.tile], facing=facing))
    sprites.append(Sprite(_LARA, at[state.tile], piece="Lara"))
    if state.armed:
        notes.append("Lara holds a spear.")
    return Scene(tuple(sprites), tuple(_links(rules, at)), tuple(notes))


def _tiles(numbers: set[int]) -> str:
    listed = ", ".join(map(str, sorted(numbers)))
    return f"tile {listed}" if len(numbers) == 1 else f"tiles {listed}" if numbers else "nothing"


def _ground(rules: Lara, state: State, number: int) -> Appearance:
    tile = rules.tiles[number]
    if tile.is_moving:
        return _INACTIVE if number in state.inactive else _ACTIVE
    if tile.is_fragile:
        return _BROKEN if number in state.broken else _CRACKED if number in state.cracked else _FRAGILE
    return _TILE


def _links(rules: Lara, at: dict[int, Point]) -> Iterator[Link]:
    for number, tile in rules.tiles.items():
        for direction, target in tile.links.items():
            if rules.tiles[target].links.get(OPPOSITE[direction]) != number:
                yield Link(at[number], at[target], _ONE_WAY_PATH, direction)
            elif direction in "dr":
                yield Link(at[number], at[target], _PATH, direction)
        if tile.drop is not None:
            yield Link(at[number], at[tile.drop], _DROP)
        yield from (Link(at[number], at[target], _THROW) for target in tile.reaches)
