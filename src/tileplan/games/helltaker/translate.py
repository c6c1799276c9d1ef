"""Translate Helltaker levels to ASP and to PDDL, and translate states and actions back.

The header of encodings/helltaker.lp explains the facts. encodings/pddl/helltaker.pddl is the PDDL domain.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tileplan.games.helltaker.bounds import get_relaxation
from tileplan.games.helltaker.rules import HelltakerRules, HelltakerState, list_cells, make_bit_set
from tileplan.model.game import INFINITE_COST, OFFSETS, Fluents, PddlProblem
from tileplan.model.scene import Point
from tileplan.model.source import AspFile, format_init, format_term, read_emit_file

_PDDL_MOVES = ("walk", "kick-lock", "slide-block", "kick-stuck-block", "slide-mob", "crush-mob")
"""A move takes several PDDL actions: first one of these, and then others that apply its consequences."""
_OPENED_GOALS = """
% - level -------------------------------------------------------------
% A wall next to a demoness becomes a goal if you open it, by adding its fact cell(C).
goal(C) :- cell(C), C = ({}).
"""


def make_facts(rules: HelltakerRules, start: HelltakerState) -> Iterator[str]:
    """Yield the ASP facts for the board, for the start, and for lower bounds that speed up solving."""
    hero, blocks, mobs, locks, has_key, flipped = start
    row_stride = _compute_row_stride(rules)

    def renumber(cell: int) -> int:
        return _number_cell(rules.get_point(cell), row_stride)

    for direction, (dx, dy) in OFFSETS.items():
        yield format_term("offset", direction, dy * row_stride + dx)
    fixed_cells = {"cell": rules.floor, "goal": rules.goals, "key": rules.keys, "spikes": rules.spikes}
    for name, cells in fixed_cells.items():
        yield from (format_term(name, renumber(cell)) for cell in sorted(cells))
    for parity, traps in zip(("even", "odd"), rules.traps, strict=True):
        yield from (format_term("trap", renumber(cell), parity) for cell in sorted(traps))

    yield format_init("hero", renumber(hero))
    for name, bit_set in (("block", blocks), ("mob", mobs), ("lock", locks)):
        yield from (format_init(name, renumber(cell)) for cell in list_cells(bit_set))
    if has_key:
        yield format_init("has_key")
    if flipped:
        yield format_init("flipped")

    for cell, bounds_by_key in _compute_cell_bounds(rules, start).items():
        arrival_costs, costs_to_win = zip(*bounds_by_key.values(), strict=True)
        yield format_term("route", renumber(cell), min(arrival_costs), min(costs_to_win))
        if False in bounds_by_key:
            _, cost_without_key = bounds_by_key[False]
            if cost_without_key > min(costs_to_win):
                yield format_term("detour", renumber(cell), cost_without_key)


def _compute_cell_bounds(
    rules: HelltakerRules, start: HelltakerState
) -> dict[int, dict[bool, tuple[int, int]]]:
    """Return ``bounds[cell][has_key]``: lower bounds on the cost to reach the cell, and to win from it.

    An entry is missing if the hero cannot get there, or cannot win from there.
    """
    relaxation = get_relaxation(rules, start)
    bounds: dict[int, dict[bool, tuple[int, int]]] = defaultdict(dict)
    for (cell, has_key), arrival_cost in sorted(relaxation.arrival_costs.items()):
        cost_to_win = min(
            relaxation.costs_to_win.get((cell, has_key, flipped), INFINITE_COST) for flipped in (False, True)
        )
        if cost_to_win < INFINITE_COST:
            bounds[cell][has_key] = arrival_cost, cost_to_win
    return bounds


def make_state_from_fluents(rules: HelltakerRules, fluents: Fluents) -> HelltakerState:
    """Return the state in which these fluents of the encoding hold."""

    def find_cells(name: str) -> frozenset[int]:
        positions = (divmod(number, _compute_row_stride(rules)) for number in fluents[name])
        return frozenset((row - 1) * (rules.width + 1) + column - 1 for row, column in positions)

    [hero] = find_cells("hero")
    blocks, mobs, locks = (make_bit_set(find_cells(name)) for name in ("block", "mob", "lock"))
    flipped = bool(fluents["flipped"] and rules.all_traps)  # the Python rules flip only if there are traps
    return hero, blocks, mobs, locks, bool(fluents["has_key"]), flipped


def make_cell_term(rules: HelltakerRules, point: Point) -> str:
    """Return the number by which the encoding knows the cell at x, y."""
    return str(_number_cell(point, _compute_row_stride(rules)))


def make_emit_file(rules: HelltakerRules) -> AspFile:
    """Return encodings/emit/helltaker.lp, with a rule that makes goals of the walls beside a demoness."""
    file = read_emit_file("helltaker", rules)
    beside_demoness = {cell + offset for cell in rules.demonesses for offset in rules.offsets.values()}
    walls = [make_cell_term(rules, rules.get_point(cell)) for cell in sorted(beside_demoness & rules.walls)]
    return file._replace(text=file.text + _OPENED_GOALS.format("; ".join(walls))) if walls else file


def _number_cell(point: Point, row_stride: int) -> int:
    x, y = point
    return (y + 1) * row_stride + x + 1


def _compute_row_stride(rules: HelltakerRules) -> int:
    """Return the difference between the ASP numbers of a cell and of the cell below it.

    It is a power of ten, so that a number is easy to read: with a stride of 10, 27 is row 2, column 7.
    """
    return int(10 ** len(str(rules.width)))


def make_pddl_problem(rules: HelltakerRules, start: HelltakerState) -> PddlProblem:
    """Return the PDDL problem for a level."""
    hero, blocks, mobs, locks, has_key, flipped = start

    def name_cell(cell: int) -> str:
        return "cell_{}_{}".format(*rules.get_point(cell)) if cell in rules.floor else "wall"

    floor = sorted(rules.floor)
    init: list[tuple[str, ...]] = [("won",) if rules.is_won(start) else ("ready",), ("hero", name_cell(hero))]
    if has_key:
        init.append(("has-key",))
    for cell in floor:
        for direction, offset in rules.offsets.items():
            init.append(("next", name_cell(cell), direction, name_cell(cell + offset)))
    cells_by_predicate = {
        "goal": rules.goals,
        "key": rules.keys,
        "spikes": rules.spikes,
        "raised": rules.traps[flipped],
        "lowered": rules.traps[not flipped],
        "block": list_cells(blocks),
        "mob": list_cells(mobs),
        "lock": list_cells(locks),
        "free": rules.floor - set(list_cells(blocks | mobs | locks)),
    }
    for predicate, cells in cells_by_predicate.items():
        init += ((predicate, name_cell(cell)) for cell in sorted(cells))
    return PddlProblem({"cell": list(map(name_cell, floor))}, init, [("won",)])


def read_pddl_action(rules: HelltakerRules, step: Sequence[str]) -> str | None:
    """Return the direction of a PDDL step such as ``(walk r ...)``, or None if the step begins no move."""
    name, direction, *_ = [*step, ""]  # a missing argument counts as empty
    return direction if name in _PDDL_MOVES else None
