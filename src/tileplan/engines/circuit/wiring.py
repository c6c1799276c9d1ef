"""Turn ground rules into gates: an atom is the OR of its bodies, and a body is the AND of its literals."""

from collections.abc import Mapping

from tileplan.engines.circuit.gates import FALSE, Gates, Wire
from tileplan.engines.circuit.grounding import Body, GroundStep, Sum
from tileplan.engines.circuit.order import Rules, order_of, without_idle_rules
from tileplan.engines.circuit.selection import loop_refusal


def wire_up(ground: GroundStep, rules: Rules, gates: Gates, given: Mapping[int, Wire]) -> dict[int, Wire]:
    """The wire of each atom that can hold."""
    order = order_of({atom: bodies for atom, bodies in rules.items() if atom not in given})
    if order.loop_through_negation():
        order = without_idle_rules(order)
        if loop := order.loop_through_negation():
            raise loop_refusal(ground.selection, ground.predicates_of(loop))
    wires = dict(given)

    def wire(literal: int) -> Wire:
        return wires.get(literal, FALSE) if literal > 0 else wires.get(-literal, FALSE) ^ 1

    def holds(body: Body) -> Wire:
        if isinstance(body, Sum):
            return gates.at_least(body.bound, [(wire(literal), weight) for literal, weight in body.terms])
        return gates.all_of(map(wire, body))

    for component in order.components:
        if not order.is_loop(component):
            wires[component[0]] = gates.any_of(map(holds, order.rules[component[0]]))
            continue
        # From all false, a positive loop climbs to its least fixpoint, which is its one answer set.
        first = len(gates.gates)
        so_far: dict[int, Wire] = {}
        for atom in component:
            for read in order.reads[atom]:
                if read not in wires:
                    wires[read] = so_far[read] = gates.input()
            wires[atom] = gates.any_of(map(holds, order.rules[atom]))
        gates.close_loop(first, [(earlier, wires[atom]) for atom, earlier in so_far.items()])
    return wires
