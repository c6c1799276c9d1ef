"""Turn ground rules into gates: an atom is the OR of its bodies, and a body is the AND of its literals."""

from collections.abc import Iterator, Mapping, Sequence

from tileplan.engines.circuit.gates import FALSE, Gates, Wire
from tileplan.engines.circuit.grounding import Body, GroundStep, Sum
from tileplan.engines.circuit.selection import loop_refusal


def wire_up(
    ground: GroundStep, bodies: Mapping[int, Sequence[Body]], gates: Gates, given: Mapping[int, Wire]
) -> dict[int, Wire]:
    """The wire of each atom that can hold."""
    wires = dict(given)

    def wire(literal: int) -> Wire:
        return wires.get(literal, FALSE) if literal > 0 else wires.get(-literal, FALSE) ^ 1

    def holds(body: Body) -> Wire:
        if isinstance(body, Sum):
            return gates.at_least(body.bound, [(wire(literal), weight) for literal, weight in body.terms])
        return gates.all_of(map(wire, body))

    def literals(atom: int) -> list[int]:
        return [literal for body in bodies[atom] for literal in _literals(body)]

    reads = {atom: [abs(literal) for literal in literals(atom) if abs(literal) in bodies] for atom in bodies}
    for component in _components(reads):
        if len(component) == 1 and (atom := component[0]) not in reads[atom]:
            wires[atom] = gates.any_of(map(holds, bodies[atom]))
            continue
        members = set(component)
        if any(-literal in members for atom in component for literal in literals(atom)):
            raise loop_refusal(ground.selection, ground.predicates_of(members))
        # From all false, a positive loop climbs to its least fixpoint, which is its one answer set.
        first = len(gates.gates)
        guesses: dict[int, Wire] = {}
        for atom in component:
            for read in reads[atom]:
                if read not in wires:
                    wires[read] = guesses[read] = gates.input()
            wires[atom] = gates.any_of(map(holds, bodies[atom]))
        gates.close_loop(first, [(guess, wires[atom]) for atom, guess in guesses.items()])
    return wires


def _literals(body: Body) -> Sequence[int]:
    return [literal for literal, _ in body.terms] if isinstance(body, Sum) else body


def _components(reads: Mapping[int, Sequence[int]]) -> Iterator[list[int]]:
    """The strongly connected components, each after those that it reads: Tarjan's algorithm."""
    done = len(reads)
    lowest: dict[int, int] = {}
    stack: list[int] = []
    for root in reads:
        if root in lowest:
            continue
        lowest[root] = 0
        stack.append(root)
        path = [(root, 0, iter(reads[root]))]
        while path:
            atom, depth, unread = path[-1]
            for read in unread:
                if read not in lowest:
                    lowest[read] = len(stack)
                    path.append((read, len(stack), iter(reads[read])))
                    stack.append(read)
                    break
                lowest[atom] = min(lowest[atom], lowest[read])
            else:
                path.pop()
                if lowest[atom] < depth:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[atom])
                    continue
                component = stack[depth:][::-1]
                del stack[depth:]
                lowest.update(dict.fromkeys(component, done))
                yield component
