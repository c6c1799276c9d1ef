"""Put ground atoms in an order in which each comes after those that it reads, and find the loops."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tileplan.engines.circuit.grounding import Body, Sum
from tileplan.lp.dependencies import strong_components

Rules = Mapping[int, Sequence[Body]]
"""The bodies of each atom."""


class Order(NamedTuple):
    rules: Rules
    reads: Mapping[int, Sequence[int]]
    components: Sequence[Sequence[int]]
    """Each is one atom, or the atoms of a loop."""

    def is_loop(self, component: Sequence[int]) -> bool:
        return len(component) > 1 or component[0] in self.reads[component[0]]

    def is_loop_through_negation(self, component: Sequence[int]) -> bool:
        if not self.is_loop(component):
            return False
        members = set(component)
        return any(-literal in members for atom in component for literal in literals_in(self.rules[atom]))

    def has_loop_through_negation(self) -> bool:
        return any(map(self.is_loop_through_negation, self.components))


def order_of(rules: Rules) -> Order:
    reads = {
        atom: [read for read in map(abs, literals_in(bodies)) if read in rules]
        for atom, bodies in rules.items()
    }
    return Order(rules, reads, list(strong_components(reads)))


def without_idle_rules(order: Order) -> Order:
    """Where the grounder expects a loop through a condition, it adds rules that derive nothing new.

    They can close a loop that the encoding does not have.
    """
    rules = order.rules
    twins: dict[str, int] = {}
    first_twin = {atom: twins.setdefault(repr(bodies), atom) for atom, bodies in rules.items()}

    def as_set(body: Sequence[int]) -> set[int]:
        return {literal if literal > 0 else -first_twin.get(-literal, -literal) for literal in body}

    def stems_from(atom: int, literal: int) -> bool:
        bodies = rules.get(literal, ())
        return bool(bodies) and all(not isinstance(body, Sum) and atom in body for body in bodies)

    def is_idle(atom: int, body: Sequence[int]) -> bool:
        others = (as_set(other) for other in rules[atom] if not isinstance(other, Sum))
        return any(stems_from(atom, literal) for literal in body) or any(
            other < as_set(body) for other in others
        )

    on_loops = (atom for component in order.components if order.is_loop(component) for atom in component)
    pruned = {
        atom: [body for body in rules[atom] if isinstance(body, Sum) or not is_idle(atom, body)]
        for atom in on_loops
    }
    return order_of({**rules, **pruned})


def literals_in(bodies: Sequence[Body]) -> list[int]:
    """Return the literals of all the bodies."""
    found: list[int] = []
    for body in bodies:
        found += [literal for literal, _ in body.terms] if isinstance(body, Sum) else body
    return found
