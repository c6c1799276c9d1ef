"""The lower bound for Lunar Lockout, which also detects some lost states.

The bound solves a relaxation in which robots pass through each other and stop wherever they like. The one
exception is the winning slide, which needs a robot on its *backstop*: the cell just beyond the port in the
direction of that slide. The red robot then needs one slide if it is in line with the port, and two otherwise.
Filling an empty backstop takes one more slide. Every real plan is also a plan of the relaxation, so the bound
never overestimates.

A robot always stops in front of another one, so the smallest rectangle around the robots never grows. The
winning slide needs robots on two opposite sides of the port. So a state is lost if the rectangle reaches
neither both left and right of the port, nor both above and below it.
"""

from collections.abc import Callable

from tileplan.games.lunar.rules import RED, LunarRules, LunarState
from tileplan.model.game import DIRECTIONS, INFINITE_COST, OPPOSITE


def make_lower_bound(rules: LunarRules, start: LunarState) -> Callable[[LunarState], int]:
    """Return a function that gives the lower bound of any state on this board."""
    port = rules.port
    port_x, port_y = rules.get_point(port)
    points = [rules.get_point(cell) for cell in range(rules.width * rules.height)]

    def make_bit_set(is_member: Callable[[int, int], bool]) -> int:
        # Parsing binary digits takes linear time. Adding up the bits would take quadratic time.
        return int("".join("1" if is_member(x, y) else "0" for x, y in reversed(points)), 2)

    left, right = make_bit_set(lambda x, _: x < port_x), make_bit_set(lambda x, _: x > port_x)
    above, below = make_bit_set(lambda _, y: y < port_y), make_bit_set(lambda _, y: y > port_y)
    # Map each cell from which the red robot could slide onto the port to the bit of that slide's backstop.
    backstop_bits: dict[int, int] = {}
    for direction in DIRECTIONS:
        if behind := rules.cast_ray(port, OPPOSITE[direction]):
            backstop_bits |= dict.fromkeys(rules.cast_ray(port, direction), 1 << behind[0])
    all_backstops = sum(set(backstop_bits.values()))

    def compute_bound(state: LunarState) -> int:
        cells, occupied = state
        red_cell = cells[RED]
        if red_cell == port:
            return 0
        if not (occupied & left and occupied & right) and not (occupied & above and occupied & below):
            return INFINITE_COST
        if occupied & backstop_bits.get(red_cell, 0):
            return 1
        return 2 if red_cell in backstop_bits or occupied & all_backstops else 3

    return compute_bound
