"""Turn ground rules into gates: an atom is the OR of its bodies, and a body is the AND of its literals."""

from collections import defaultdict
from collections.abc import Mapping, Set
from typing import NamedTuple

import numpy as np

from tileplan.engines.circuit.gates import FALSE, TRUE, Gates, Wire
from tileplan.engines.circuit.grounding import AFTER, BROKEN, START, Body, GroundStep, Sum, key_of
from tileplan.engines.circuit.machine import Machine
from tileplan.engines.circuit.order import Rules, order_of, without_idle_rules
from tileplan.engines.circuit.selection import loop_refusal
from tileplan.lp.statements import HOLDS
from tileplan.model.source import SKIP


class State(NamedTuple):
    fluents: frozenset[str]
    """The keys of those that hold."""
    is_legal: bool
    is_won: bool

    @property
    def holding(self) -> list[str]:
        """The terms in its ``holds/2``."""
        prefix = key_of(HOLDS, "")
        return [key.removeprefix(prefix) for key in self.fluents if key.startswith(prefix)]


class WiredStep(NamedTuple):
    wires: Mapping[int, Wire]
    """For every atom."""
    choices: Mapping[str, Wire]
    """The input for each action's term, and for SKIP if a step may have no action."""
    is_legal: Wire
    is_won: Wire


def true_at_start(ground: GroundStep) -> set[int]:
    gates = Gates()
    wires = wire_up(ground, ground.start, gates, {})
    values = Machine(gates, [], list(wires.values())).run(np.empty((0, 1), np.uint64))
    return {atom for atom, value in zip(wires, values[:, 0].tolist(), strict=True) if value}


def start_of(ground: GroundStep, true: Set[int]) -> State:
    fluents = frozenset(fluent.key for fluent in ground.fluents if fluent.at_start in true)
    return State(fluents, BROKEN not in true, BROKEN not in true and ground.timed("won", START) in true)


def wire_step(ground: GroundStep, gates: Gates, true: Set[int], before: Mapping[int, Wire]) -> WiredStep:
    """`true` has the atoms that hold at the start, and `before` the wires of the fluents."""
    choices = {action.term: gates.input() for action in ground.actions}
    given = {**dict.fromkeys(true - {BROKEN}, TRUE), **before}
    given |= {action.chosen: choices[action.term] for action in ground.actions}
    wires = defaultdict(lambda: FALSE, wire_up(ground, ground.step, gates, given))
    is_move = gates.any_of(wires[action.done] for action in ground.actions)
    if (turn := wires[ground.timed("turn", AFTER)]) != TRUE or not choices:
        choices[SKIP] = gates.input()
        is_move = gates.either(is_move, gates.both(choices[SKIP], turn ^ 1))
    return WiredStep(
        wires, choices, gates.both(is_move, wires[BROKEN] ^ 1), wires[ground.timed("won", AFTER)]
    )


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
