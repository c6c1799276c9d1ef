"""Describe a Helltaker state as a scene, which the views draw."""

from tileplan.games.helltaker.rules import HelltakerRules, HelltakerState, list_cells
from tileplan.model.scene import FLOOR, Appearance, Point, Scene, Sprite

APPEARANCES = {
    "wall": Appearance("wall", "wall", "#", is_ground=True),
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
"""How each thing looks. On one cell, a later thing is drawn on top of an earlier one."""


def locate_players(rules: HelltakerRules, state: HelltakerState) -> list[tuple[str, Point]]:
    """Return the name and the position of the hero."""
    hero, *_ = state
    return [("the hero", rules.get_point(hero))]


def make_scene(rules: HelltakerRules, state: HelltakerState) -> Scene:
    """Return the picture of a state."""
    hero, blocks, mobs, locks, has_key, flipped = state
    all_cells = {y * (rules.width + 1) + x for y in range(rules.height) for x in range(rules.width)}
    layers = (
        (APPEARANCES["wall"], all_cells - rules.floor - rules.demonesses),
        (FLOOR, rules.floor | rules.demonesses),
        (APPEARANCES["spikes"], rules.spikes),
        (APPEARANCES["raised"], rules.traps[flipped]),
        (APPEARANCES["lowered"], rules.traps[not flipped]),
        (APPEARANCES["key"], () if has_key else rules.keys),
        (APPEARANCES["lock"], list_cells(locks)),
        (APPEARANCES["block"], list_cells(blocks)),
        (APPEARANCES["mob"], list_cells(mobs)),
        (APPEARANCES["demoness"], rules.demonesses),
    )
    sprites = [
        Sprite(appearance, rules.get_point(cell)) for appearance, cells in layers for cell in sorted(cells)
    ]
    sprites.append(Sprite(APPEARANCES["hero"], rules.get_point(hero), piece="hero"))
    return Scene(tuple(sprites), notes=("The hero has the key.",) if has_key else ())
