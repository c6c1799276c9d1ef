"""Describe a Helltaker state as a scene, which the views draw."""

from collections.abc import Iterable

from tileplan.games.helltaker.rules import HelltakerRules, HelltakerState, list_cells
from tileplan.model.scene import FLOOR, Appearance, Point, Scene, SceneCache, Sprite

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


def make_scene(rules: HelltakerRules, state: HelltakerState, cache: SceneCache | None = None) -> Scene:
    """Return the picture of a state."""
    hero, blocks, mobs, locks, has_key, flipped = state
    reuse_layer = (cache or SceneCache()).reuse_layer

    def draw(thing: str, cells: Iterable[int]) -> list[Sprite]:
        return [Sprite(APPEARANCES[thing], rules.get_point(cell)) for cell in sorted(cells)]

    def draw_ground() -> list[Sprite]:
        floor = (Sprite(FLOOR, rules.get_point(cell)) for cell in sorted(rules.floor | rules.demonesses))
        return [*draw("wall", rules.walls), *floor, *draw("spikes", rules.spikes)]

    def draw_traps() -> list[Sprite]:
        return draw("raised", rules.traps[flipped]) + draw("lowered", rules.traps[not flipped])

    layers = (
        reuse_layer("ground", draw_ground),
        reuse_layer(("traps", flipped), draw_traps),
        reuse_layer(("keys", has_key), lambda: draw("key", () if has_key else rules.keys)),
        reuse_layer(("locks", locks), lambda: draw("lock", list_cells(locks))),
        reuse_layer(("blocks", blocks), lambda: draw("block", list_cells(blocks))),
        reuse_layer(("mobs", mobs), lambda: draw("mob", list_cells(mobs))),
        reuse_layer("demonesses", lambda: draw("demoness", rules.demonesses)),
        reuse_layer(
            ("hero", hero), lambda: [Sprite(APPEARANCES["hero"], rules.get_point(hero), piece="hero")]
        ),
    )
    return Scene(layers, notes=("The hero has the key.",) if has_key else ())
