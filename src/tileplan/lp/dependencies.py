"""Follow which predicates depend on which. Each function takes time in proportion to the rules."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from typing import TypeVar

from tileplan.lp.statements import Atom, Predicate, Rule, complement, find_defined

Vertex = TypeVar("Vertex", bound=Hashable)


def find_dependencies(seeds: Set[Predicate], rules: Iterable[Rule]) -> set[Predicate]:
    """Return the seeds and all the predicates that they depend on."""
    return find_reachable(seeds, ((head, atom.predicate) for head, atom in _dependencies(rules)))


def find_dependents(
    seeds: Set[Predicate], rules: Iterable[Rule], stop: Set[Predicate] = frozenset()
) -> set[Predicate]:
    """Return the seeds and all the predicates that depend on them by a way that avoids `stop`."""
    return find_reachable(
        seeds, ((atom.predicate, head) for head, atom in _dependencies(rules) if head not in stop)
    )


def find_branching_predicates(
    rules: Sequence[Rule], counts: Callable[[Atom], bool] = lambda _: True
) -> set[Predicate]:
    """Return the predicates that can add or remove an answer set even if nothing else reads them.

    They are those on a loop through negation, and those that are defined both as ``p`` and as ``-p``.
    A loop must run through atoms for which `counts` is true.
    """
    dependencies = [(head, atom) for head, atom in _dependencies(rules) if counts(atom)]
    component = component_numbers((head, atom.predicate) for head, atom in dependencies)
    negative = {
        component[head]
        for head, atom in dependencies
        if not atom.is_monotone and component[head] == component[atom.predicate]
    }
    on_loops = {predicate for predicate, number in component.items() if number in negative}
    contrary = {predicate for predicate in find_defined(rules) if predicate[0].startswith("-")}
    return on_loops | contrary | set(map(complement, contrary))


def _dependencies(rules: Iterable[Rule]) -> Iterator[tuple[Predicate, Atom]]:
    return ((head, atom) for rule in rules for head in rule.defines for atom in rule.reads)


def find_reachable(seeds: Set[Vertex], edges: Iterable[tuple[Vertex, Vertex]]) -> set[Vertex]:
    """Return the seeds and every vertex to which a path leads from one of them."""
    successors = _successors(edges)
    found, waiting = set(seeds), list(seeds)
    while waiting:
        new = set(successors.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


def component_numbers(edges: Iterable[tuple[Vertex, Vertex]]) -> dict[Vertex, int]:
    """Number the vertices so that two have the same number exactly if they are on a common loop."""
    components = find_strong_components(_successors(edges))
    return {vertex: number for number, component in enumerate(components) for vertex in component}


def _successors(edges: Iterable[tuple[Vertex, Vertex]]) -> dict[Vertex, list[Vertex]]:
    successors: dict[Vertex, list[Vertex]] = defaultdict(list)
    for source, target in edges:
        successors[source].append(target)
        successors.setdefault(target, [])
    return successors


def find_strong_components(successors: Mapping[Vertex, Sequence[Vertex]]) -> Iterator[list[Vertex]]:
    """Yield the strongly connected components, each after those that it leads to, by Tarjan's algorithm."""
    done = len(successors)
    lowest: dict[Vertex, int] = {}
    stack: list[Vertex] = []
    for root in successors:
        if root in lowest:
            continue
        lowest[root] = 0
        stack.append(root)
        path = [(root, 0, iter(successors[root]))]
        while path:
            vertex, depth, unvisited = path[-1]
            for successor in unvisited:
                if successor not in lowest:
                    lowest[successor] = len(stack)
                    path.append((successor, len(stack), iter(successors[successor])))
                    stack.append(successor)
                    break
                lowest[vertex] = min(lowest[vertex], lowest[successor])
            else:
                path.pop()
                if lowest[vertex] < depth:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[vertex])
                    continue
                component = stack[depth:][::-1]
                del stack[depth:]
                lowest.update(dict.fromkeys(component, done))
                yield component
