"""A picture of a Lunar Lockout state."""

from tileplan.games.lunar.rules import Lunar, State
from tileplan.model.scene import FLOOR, Appearance, Colour, Point, Scene, Sprite

PORT = Appearance("port", "target", "*", "red")
COLOURS: dict[str, Colour] = {"O": "orange", "Y": "yellow", "G": "green", "B": "blue", "P": "purple"}


def locate_players(rules: Lunar, state: State) -> list[tuple[str, Point]]:
    return [("the red robot", rules.position(state[0][0]))]


def make_scene(rules: Lunar, state: State) -> Scene:
    sprites = [Sprite(FLOOR, (x, y)) for y in range(rules.height) for x in range(rules.width)]
    sprites.append(Sprite(PORT, rules.position(rules.port)))
    for robot, cell in zip(rules.robots, state[0], strict=True):
        sprites.append(Sprite(look_of(robot, robot == rules.robots[0]), rules.position(cell), piece=robot))
    return Scene(tuple(sprites))


def look_of(robot: str, is_red: bool) -> Appearance:
    if is_red:
        return Appearance("red robot: stop it on the port", "rocket", robot, "red", lettered=True)
    return Appearance("helper", "robot", robot, COLOURS.get(robot, "cyan"), lettered=True)
