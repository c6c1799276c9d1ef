"""A lower bound for Lunar Lockout."""

from collections.abc import Callable

from tileplan.games.lunar.rules import Lunar, State
from tileplan.model.game import DIRECTIONS, INFINITE_COST, OPPOSITE


def make_lower_bound(rules: Lunar, start: State) -> Callable[[State], int]:
    """Count the red robot's slides, and one more if no helper waits behind the port."""
    port_x, port_y = rules.position(rules.port)
    positions = [rules.position(cell) for cell in range(rules.width * rules.height)]

    def cells(test: Callable[[int, int], bool]) -> int:
        return int("".join("01"[test(x, y)] for x, y in reversed(positions)), 2)

    left, right = cells(lambda x, _: x < port_x), cells(lambda x, _: x > port_x)
    above, below = cells(lambda _, y: y < port_y), cells(lambda _, y: y > port_y)
    rays = {direction: rules.ray(rules.port, direction) for direction in DIRECTIONS}
    backstop = {
        cell: 1 << rays[OPPOSITE[d]][0] for d, ray in rays.items() if rays[OPPOSITE[d]] for cell in ray
    }
    backstops = sum(set(backstop.values()))

    def bound(state: State) -> int:
        red, occupied = state[0][0], state[1]
        if red == rules.port:
            return 0
        # The box around the robots never grows, and the last slide needs it to span the port.
        if not (occupied & left and occupied & right) and not (occupied & above and occupied & below):
            return INFINITE_COST
        if occupied & backstop.get(red, 0):
            return 1
        return 2 if red in backstop or occupied & backstops else 3

    return bound
