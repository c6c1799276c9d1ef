"""Give the choice and the state of a step their BDD variables.

The bits of the choice's number come first. Each bit of the state then has two variables, one directly after
the other: x for its value before the step, and x' for its value after it. A set of states is a BDD over x.
A set of moves is one over the choice and x, and a transition relation has x' too.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_

from tileplan.engines.circuit.step import StepGates
from tileplan.engines.symbolic.diagrams import Bdd, Diagrams, intersect_and_forget
from tileplan.engines.symbolic.order import VariableOrder


class Variables:
    """The BDD variables of one step. A variable is a number, and x' is the one after x."""

    def __init__(self, diagrams: Diagrams, gates: StepGates, order: VariableOrder) -> None:
        self.diagrams, self.groups, manager = diagrams, gates.groups, diagrams.manager
        self.choice_bits = manager.add_vars((len(gates.step.choices) - 1).bit_length())[::-1]
        """The variables for the number of the choice, lowest bit first."""
        self.bits_by_group: dict[int, Sequence[int]] = {}
        """For each group's index, in the order of the BDD, the variables x of its bits, lowest bit first."""
        for group in (*order.hubs, *order.others):
            self.bits_by_group[group] = manager.add_vars(2 * len(gates.groups[group].bits))[-2::-2]
        self.state_bits = range(len(self.choice_bits), manager.num_vars(), 2)
        """All variables x, from the top down."""
        self.hub_bit_count = sum(len(self.bits_by_group[group]) for group in order.hubs)

        self.choice = self.make_cube(self.choice_bits)
        self.before = self.make_cube(self.state_bits)
        self.after = self.make_cube([bit + 1 for bit in self.state_bits])
        self._to_after = Bdd.make_substitution((bit, manager.var(bit + 1)) for bit in self.state_bits)
        self._to_before = Bdd.make_substitution((bit + 1, manager.var(bit)) for bit in self.state_bits)

    def make_cube(self, variables: Sequence[int]) -> Bdd:
        """Return the conjunction of some variables, which is how OxiDD is told what to quantify."""
        return self.match_number(variables, -1)

    def match_number(self, bits: Sequence[int], number: int) -> Bdd:
        """Return the assignments in which these variables, lowest bit first, spell the number."""
        manager = self.diagrams.manager
        # A conjunction is built from the bottom of the BDD up, so that each step adds just one node.
        places = sorted(range(len(bits)), key=bits.__getitem__, reverse=True)
        literals = (
            (manager.var if number >> place & 1 else manager.not_var)(bits[place]) for place in places
        )
        return reduce(and_, literals, self.diagrams.everything)

    def match_code(self, group: int, code: int) -> Bdd:
        """Return the states in which a group has a code, which is 0 or the number of its true member."""
        return self.match_number(self.bits_by_group[group], code)

    def read_codes(self, states: Bdd) -> dict[int, int]:
        """Return the code of each group in one of the states, of which there must be at least one."""
        values = states.pick_cube()
        assert values is not None
        return {
            group: sum(1 << place for place, bit in enumerate(bits) if values[bit])
            for group, bits in self.bits_by_group.items()
        }

    def match_unchanged(self, bits: Sequence[int]) -> Bdd:
        """Return the transitions in which x' equals x for these bits, which are listed from the top down."""
        variable = self.diagrams.manager.var
        equations = (variable(bit).equiv(variable(bit + 1)) for bit in reversed(bits))
        return reduce(and_, equations, self.diagrams.everything)

    def rename_to_after(self, states: Bdd) -> Bdd:
        """Return a BDD with x' in place of x."""
        return states.substitute(self._to_after)

    def rename_to_before(self, successors: Bdd) -> Bdd:
        """Return a BDD with x in place of x'."""
        return successors.substitute(self._to_before)

    def find_successors_by_choice(self, transitions: Bdd, states: Bdd) -> Bdd:
        """Return the pairs of a choice and a state to which that choice leads from one of the states."""
        return self.rename_to_before(intersect_and_forget(transitions, states, self.before))

    def find_states_of_moves(self, moves: Bdd) -> Bdd:
        """Return the states in which some moves are made. Unlike a quantifier, this obeys limits on work."""
        return self.diagrams.unite_all(states for _, states in self.split_by_choice(moves))

    def pick_state(self, states: Bdd) -> Bdd:
        """Return a set that has just one of the states, or the empty set if there are none."""
        if (values := states.pick_cube()) is None:
            return states
        return self.match_number(
            self.state_bits, sum(1 << place for place, bit in enumerate(self.state_bits) if values[bit])
        )

    def count_members(self, members: Bdd, bit_count: int) -> int:
        """Return the exact size of a set whose members have this many bits."""
        variable_count = self.diagrams.manager.num_vars()
        return members.sat_count(variable_count) >> (variable_count - bit_count)

    def split_by_choice(
        self, moves: Bdd, place: int | None = None, number: int = 0
    ) -> Iterator[tuple[int, Bdd]]:
        """Yield the number of each choice that occurs in the moves, in order, with the rest of its moves."""
        place = len(self.choice_bits) if place is None else place
        if not moves.satisfiable():
            return
        if place == 0:
            yield number, moves
            return
        if_set, if_clear = split_at_top(moves, self.choice_bits[place - 1])
        yield from self.split_by_choice(if_clear, place - 1, 2 * number)
        yield from self.split_by_choice(if_set, place - 1, 2 * number + 1)


def split_at_top(members: Bdd, variable: int) -> tuple[Bdd, Bdd]:
    """Return what remains of a set if a variable is true, and what remains if the variable is false.

    The set must not depend on any variable above this one.
    """
    cofactors = members.cofactors() if members.node_var() == variable else None
    return cofactors or (members, members)
