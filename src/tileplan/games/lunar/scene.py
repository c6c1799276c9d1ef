"""A picture of a Lunar Lockout state."""

from tileplan.games.lunar.rules import Lunar, State
from tileplan.model.scene import FLOOR, Colour, Look, Point, Scene, Sprite

PORT = Look("port", "target", "*", "red")
COLOURS: dict[str, Colour] = {"O": "orange", "Y": "yellow", "G": "green", "B": "blue", "P": "purple"}


def players(rules: Lunar, state: State) -> list[tuple[str, Point]]:
    return [("the red robot", rules.position(state[0][0]))]


def scene(rules: Lunar, state: State) -> Scene:
    sprites = [Sprite(FLOOR, (x, y)) for y in range(rules.height) for x in range(rules.width)]
    sprites.append(Sprite(PORT, rules.position(rules.port)))
    for robot, cell in zip(rules.robots, state[0], strict=True):
        sprites.append(Sprite(look_of(robot, robot == rules.robots[0]), rules.position(cell), piece=robot))
    return Scene(tuple(sprites))


def look_of(robot: str, is_red: bool) -> Look:
    if is_red:
        return Look("red robot: stop it on the port", "rocket", robot, "red", lettered=True)
    return Look("helper", "robot", robot, COLOURS.get(robot, "cyan"), lettered=True)
