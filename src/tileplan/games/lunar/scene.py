"""Describe a Lunar Lockout state as a scene, which the views draw."""

from tileplan.games.lunar.rules import RED, LunarRules, LunarState
from tileplan.model.scene import FLOOR, Appearance, Colour, Point, Scene, Sprite

PORT = Appearance("port", "target", "*", "red")
COLOURS: dict[str, Colour] = {"O": "orange", "Y": "yellow", "G": "green", "B": "blue", "P": "purple"}
"""The colours of the usual helpers, by their letters. Any other helper is drawn in cyan."""


def locate_players(rules: LunarRules, state: LunarState) -> list[tuple[str, Point]]:
    """Return the name and the position of the red robot."""
    cells, _ = state
    return [("the red robot", rules.get_point(cells[RED]))]


def make_scene(rules: LunarRules, state: LunarState) -> Scene:
    """Return the picture of a state."""
    cells, _ = state
    sprites = [Sprite(FLOOR, (x, y)) for y in range(rules.height) for x in range(rules.width)]
    sprites.append(Sprite(PORT, rules.get_point(rules.port)))
    for robot, cell in zip(rules.robots, cells, strict=True):
        appearance = make_robot_appearance(robot, is_red=robot == rules.robots[RED])
        sprites.append(Sprite(appearance, rules.get_point(cell), piece=robot))
    return Scene(tuple(sprites))


def make_robot_appearance(robot: str, is_red: bool) -> Appearance:
    """Return how the robot with this letter looks."""
    if is_red:
        return Appearance("red robot: stop it on the port", "rocket", robot, "red", shows_glyph=True)
    return Appearance("helper", "robot", robot, COLOURS.get(robot, "cyan"), shows_glyph=True)
