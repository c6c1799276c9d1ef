"""A picture of a Helltaker state."""

from tileplan.games.helltaker.rules import Helltaker, State, cells_of
from tileplan.model.scene import FLOOR, Look, Point, Scene, Sprite

_WALL = Look("wall", "wall", "#", ground=True)
_SPIKES = Look("spikes", "spikes", "^", "red")
_RAISED = Look("trap, raised", "trap", "!", "orange")
_LOWERED = Look("trap, lowered", "holes", "_", "orange")
_KEY = Look("key", "key", "K", "yellow")
_LOCK = Look("lock", "lock", "L", "yellow")
_BLOCK = Look("block", "crate", "B", "brown")
_MOB = Look("mob", "skull", "M", "purple")
_DEMONESS = Look("demoness: get next to her", "heart", "D", "pink")
_HERO = Look("hero", "person", "H", "blue")


def players(rules: Helltaker, state: State) -> list[tuple[str, Point]]:
    return [("the hero", rules.position(state[0]))]


def scene(rules: Helltaker, state: State) -> Scene:
    hero, blocks, mobs, locks, has_key, flipped = state
    board = {y * (rules.width + 1) + x for y in range(rules.height) for x in range(rules.width)}
    layers = (
        (_WALL, board - rules.floor - rules.demonesses),
        (FLOOR, rules.floor | rules.demonesses),
        (_SPIKES, rules.spikes),
        (_RAISED, rules.traps[flipped]),
        (_LOWERED, rules.traps[not flipped]),
        (_KEY, () if has_key else rules.keys),
        (_LOCK, cells_of(locks)),
        (_BLOCK, cells_of(blocks)),
        (_MOB, cells_of(mobs)),
        (_DEMONESS, rules.demonesses),
    )
    sprites = [Sprite(look, rules.position(cell)) for look, cells in layers for cell in sorted(cells)]
    sprites.append(Sprite(_HERO, rules.position(hero), piece="hero"))
    return Scene(tuple(sprites), notes=("The hero has the key.",) * has_key)
