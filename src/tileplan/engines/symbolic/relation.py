"""Compute the successors and the predecessors of a set of states, all at once.

The *image* of a set S under a transition relation R is the set of its successors:

    image(S)(x') = there is an x such that S(x) and R(x, x')

The *preimage* is the same with x and x' swapped in R.
"""

from collections.abc import Iterable, Iterator, Sequence
from operator import or_
from typing import NamedTuple

from oxidd.bcdd import BCDDSubstitution

from tileplan.engines.symbolic.diagrams import Bdd, intersect_and_forget
from tileplan.engines.symbolic.variables import Variables

_MAX_PART_NODES = 100_000
"""The transitions of several choices are merged into one part while it has at most this many nodes."""


class _Part(NamedTuple):
    """Some transitions that change only the variables down to a certain depth. It has no x' for the rest."""

    forward: Bdd
    backward: Bdd
    changing: Bdd
    """The conjunction of the variables x that may change."""
    to_before: BCDDSubstitution


class TransitionRelation:
    """The moves after which play goes on, in parts that are quick to apply.

    The moves that change only hubs, such as the steps of a player who pushes nothing, have their own parts.
    Below the hubs, their image shares its nodes with the set from which it came, and so takes no work.
    """

    def __init__(self, variables: Variables, transitions: Bdd) -> None:
        """Split up the `transitions`, which are a BDD over the choice, x and x'."""
        self._diagrams = diagrams = variables.diagrams
        by_choice = (rest for _, rest in variables.split_by_choice(transitions))
        merged = diagrams.merge_while_small(by_choice, or_, _MAX_PART_NODES)
        self._parts = list(_split_by_depth(variables, merged))
        self.node_count = sum(part.forward.node_count() for part in self._parts)

    def find_successors(self, states: Bdd) -> Bdd:
        """Return the image of the states."""
        return self._diagrams.unite_all(self._apply(states, part, part.forward) for part in self._parts)

    def find_predecessors(self, states: Bdd) -> Bdd:
        """Return the preimage of the states."""
        return self._diagrams.unite_all(self._apply(states, part, part.backward) for part in self._parts)

    def _apply(self, states: Bdd, part: _Part, transitions: Bdd) -> Bdd:
        self._diagrams.poll_limits()
        return intersect_and_forget(states, transitions, part.changing).substitute(part.to_before)


def _split_by_depth(variables: Variables, relations: list[Bdd]) -> Iterator[_Part]:
    """Yield for each relation the part that changes only hubs, and the part that changes more."""
    bits, variable = variables.state_bits, variables.diagrams.manager.var
    for depth in (variables.hub_bit_count, len(bits)):
        upper, lower = bits[:depth], bits[depth:]
        keeps_lower = variables.match_unchanged(lower)
        lower_after = variables.make_cube([bit + 1 for bit in lower])
        to_before = [(bit + 1, variable(bit)) for bit in upper]
        swap = Bdd.make_substitution([*to_before, *((bit, variable(bit + 1)) for bit in upper)])
        for relation in relations:
            variables.diagrams.poll_limits()
            if (forward := intersect_and_forget(relation, keeps_lower, lower_after)).satisfiable():
                backward, changing = forward.substitute(swap), variables.make_cube(upper)
                yield _Part(forward, backward, changing, Bdd.make_substitution(to_before))
        relations = [relation & ~keeps_lower for relation in relations]


def list_preservation_conditions(variables: Variables, properties: Iterable[Bdd]) -> Sequence[Bdd]:
    """Return conditions on x and x' which together say that a transition changes none of the properties.

    If a property holds in all reachable states, then "it does not change" allows the same moves there as
    "it holds afterwards". But the former is trivially true of a move that is nowhere near the property's
    variables, so each transition remains local. It also keeps a backward search among the states that have
    the property.
    """
    by_depth = sorted(properties, key=lambda each: each.node_var() or 0)
    conditions = (each.equiv(variables.rename_to_after(each)) for each in by_depth)
    return variables.diagrams.make_clusters(conditions)
