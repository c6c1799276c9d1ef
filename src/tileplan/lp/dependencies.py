"""Analyse the predicate dependency graph, in which each head depends on the predicates that its rule reads.

The graph searches at the end of this file work on any graph. All take time linear in the graph's size.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from typing import TypeVar

from tileplan.lp.statements import Predicate, Rule, RuleAtom, find_defined, negate

Vertex = TypeVar("Vertex", bound=Hashable)


def find_dependencies(predicates: Set[Predicate], rules: Iterable[Rule]) -> set[Predicate]:
    """Return the given predicates and all that they depend on."""
    return find_reachable(
        predicates, ((head, atom.predicate) for head, atom in _pair_heads_with_reads(rules))
    )


def find_dependents(
    predicates: Set[Predicate], rules: Iterable[Rule], stop: Set[Predicate] = frozenset()
) -> set[Predicate]:
    """Return the given predicates and all that depend on them. The search never enters those in `stop`."""
    edges = ((atom.predicate, head) for head, atom in _pair_heads_with_reads(rules) if head not in stop)
    return find_reachable(predicates, edges)


def find_branching_predicates(
    rules: Sequence[Rule], can_be_on_loop: Callable[[RuleAtom], bool] = lambda _: True
) -> set[Predicate]:
    """Return the predicates that can add or remove an answer set even if nothing else reads them.

    These are the predicates on a loop through negation, and both ``p`` and ``-p`` if a rule defines ``-p``.
    A loop counts only if `can_be_on_loop` is true for each atom that is read on it.
    """
    negated = {(name, arity) for name, arity in find_defined(rules) if name.startswith("-")}
    return negated.union(map(negate, negated), *find_negation_loops(rules, can_be_on_loop))


def find_negation_loops(
    rules: Sequence[Rule], can_be_on_loop: Callable[[RuleAtom], bool] = lambda _: True
) -> list[set[Predicate]]:
    """Return the predicates of each loop through negation. See `find_branching_predicates`."""
    pairs = [(head, atom) for head, atom in _pair_heads_with_reads(rules) if can_be_on_loop(atom)]
    components = list(find_strong_components(_map_successors((head, atom.predicate) for head, atom in pairs)))
    component_of = {predicate: number for number, members in enumerate(components) for predicate in members}
    with_negation = {
        component_of[head]
        for head, atom in pairs
        if not atom.is_monotone and component_of[head] == component_of[atom.predicate]
    }
    return [set(components[number]) for number in sorted(with_negation)]


def _pair_heads_with_reads(rules: Iterable[Rule]) -> Iterator[tuple[Predicate, RuleAtom]]:
    """Yield each predicate that a rule defines, with each atom that the same rule reads."""
    return ((head, atom) for rule in rules for head in rule.head_predicates for atom in rule.reads)


def find_reachable(starts: Set[Vertex], edges: Iterable[tuple[Vertex, Vertex]]) -> set[Vertex]:
    """Return the `starts` and every vertex to which a path leads from one of them."""
    successors = _map_successors(edges)
    reached, frontier = set(starts), list(starts)
    while frontier:
        new = set(successors.get(frontier.pop(), ())) - reached
        reached |= new
        frontier += new
    return reached


def _map_successors(edges: Iterable[tuple[Vertex, Vertex]]) -> dict[Vertex, list[Vertex]]:
    """Return the graph as adjacency lists, with an entry for every vertex."""
    successors: dict[Vertex, list[Vertex]] = defaultdict(list)
    for source, target in edges:
        successors[source].append(target)
        successors.setdefault(target, [])
    return successors


def find_strong_components(successors: Mapping[Vertex, Sequence[Vertex]]) -> Iterator[list[Vertex]]:
    """Yield the strongly connected components, each after all the components that it leads to.

    This is Tarjan's algorithm, without recursion so that a long chain of rules cannot overflow the call
    stack. A depth-first search puts each vertex on a stack, and records its *low link*: the lowest stack
    position that it can reach. If that is its own position, the vertex and all above it are one component.
    """
    finished = len(successors)  # A yielded vertex gets this low link, which is too high to lower another.
    low_link: dict[Vertex, int] = {}
    stack: list[Vertex] = []
    for root in successors:
        if root in low_link:
            continue
        low_link[root] = 0
        stack.append(root)
        path = [(root, 0, iter(successors[root]))]
        while path:
            vertex, position, unvisited = path[-1]
            for successor in unvisited:
                if successor not in low_link:
                    low_link[successor] = len(stack)
                    path.append((successor, len(stack), iter(successors[successor])))
                    stack.append(successor)
                    break
                low_link[vertex] = min(low_link[vertex], low_link[successor])
            else:
                path.pop()
                if low_link[vertex] < position:
                    parent, _, _ = path[-1]
                    low_link[parent] = min(low_link[parent], low_link[vertex])
                    continue
                component = stack[position:][::-1]
                del stack[position:]
                low_link.update(dict.fromkeys(component, finished))
                yield component
