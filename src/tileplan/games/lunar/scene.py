"""Describe a Lunar Lockout state as a scene, which the views draw."""

from collections.abc import Iterator

from tileplan.games.lunar.rules import RED, LunarRules, LunarState
from tileplan.model.scene import FLOOR, Appearance, Colour, Point, Scene, SceneCache, Sprite

PORT = Appearance("port", "target", "*", "red")
COLOURS: dict[str, Colour] = {"O": "orange", "Y": "yellow", "G": "green", "B": "blue", "P": "purple"}
"""The colours of the usual helpers, by their letters. Any other helper is drawn in cyan."""


def locate_players(rules: LunarRules, state: LunarState) -> list[tuple[str, Point]]:
    """Return the name and the position of the red robot."""
    cells, _ = state
    return [("the red robot", rules.get_point(cells[RED]))]


def make_scene(rules: LunarRules, state: LunarState, cache: SceneCache | None = None) -> Scene:
    """Return the picture of a state."""
    cells, _ = state
    cache = cache or SceneCache()

    def draw_ground() -> Iterator[Sprite]:
        yield from (Sprite(FLOOR, (x, y)) for y in range(rules.height) for x in range(rules.width))
        yield Sprite(PORT, rules.get_point(rules.port))

    def draw_robots() -> Iterator[Sprite]:
        for robot, cell in zip(rules.robots, cells, strict=True):
            appearance = make_robot_appearance(robot, is_red=robot == rules.robots[RED])
            yield Sprite(appearance, rules.get_point(cell), piece=robot)

    return Scene((cache.reuse_layer("ground", draw_ground), cache.reuse_layer(cells, draw_robots)))


def make_robot_appearance(robot: str, is_red: bool) -> Appearance:
    """Return how the robot with this letter looks."""
    if is_red:
        return Appearance("red robot: stop it on the port", "rocket", robot, "red", shows_glyph=True)
    return Appearance("helper", "robot", robot, COLOURS.get(robot, "cyan"), shows_glyph=True)
