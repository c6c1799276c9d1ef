"""A picture of a Helltaker state."""

from tileplan.games.helltaker.rules import Helltaker, State, cells_of
from tileplan.model.scene import FLOOR, Appearance, Point, Scene, Sprite

LOOKS = {
    "wall": Appearance("wall", "wall", "#", ground=True),
    "spikes": Appearance("spikes", "spikes", "^", "red"),
    "raised": Appearance("trap, raised", "trap", "!", "orange"),
    "lowered": Appearance("trap, lowered", "holes", "_", "orange"),
    "key": Appearance("key", "key", "K", "yellow"),
    "lock": Appearance("lock", "lock", "L", "yellow"),
    "block": Appearance("block", "crate", "B", "brown"),
    "mob": Appearance("mob", "skull", "M", "purple"),
    "demoness": Appearance("demoness: get next to her", "heart", "D", "pink"),
    "hero": Appearance("hero", "person", "H", "blue"),
}
"""From the bottom up."""


def locate_players(rules: Helltaker, state: State) -> list[tuple[str, Point]]:
    return [("the hero", rules.position(state[0]))]


def make_scene(rules: Helltaker, state: State) -> Scene:
    hero, blocks, mobs, locks, has_key, flipped = state
    board = {y * (rules.width + 1) + x for y in range(rules.height) for x in range(rules.width)}
    layers = (
        (LOOKS["wall"], board - rules.floor - rules.demonesses),
        (FLOOR, rules.floor | rules.demonesses),
        (LOOKS["spikes"], rules.spikes),
        (LOOKS["raised"], rules.traps[flipped]),
        (LOOKS["lowered"], rules.traps[not flipped]),
        (LOOKS["key"], () if has_key else rules.keys),
        (LOOKS["lock"], cells_of(locks)),
        (LOOKS["block"], cells_of(blocks)),
        (LOOKS["mob"], cells_of(mobs)),
        (LOOKS["demoness"], rules.demonesses),
    )
    sprites = [Sprite(look, rules.position(cell)) for look, cells in layers for cell in sorted(cells)]
    sprites.append(Sprite(LOOKS["hero"], rules.position(hero), piece="hero"))
    return Scene(tuple(sprites), notes=("The hero has the key.",) * has_key)
