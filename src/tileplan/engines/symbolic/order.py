"""Choose the order of the variables, on which the size of every BDD depends.

A *link* is a set of variables that one rule reads. Cut a BDD between two variables. Its width there is the
number of cases that the variables below the cut must tell apart, and that grows exponentially with the number
of links that cross the cut. So linked variables should be close. On a board, this keeps each room in one
piece, and sweeps along corridors. The order is read off the gates, so it needs no knowledge of boards.

In this module, a variable stands for all the bits of one group of fluents, and is named by the group's index.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.gates import Wire
from tileplan.engines.circuit.step import StepGates
from tileplan.engines.symbolic.gate_values import DEPENDENCIES, evaluate_wires

Weights = NDArray[np.float64]

_HUB_SHARE = 1 / 3
"""A variable that is in more than this share of the links is a hub.

If more than this share of the variables would be hubs, then none is.
"""
_CONSTRAINT_WEIGHT = 0.1
"""Variables that change together shape the sets of states far more than those that are only read together."""
_MAX_CHOICES_PER_LINK = 16
"""A rule that reads more choices than this says little about any one of them."""
_MAX_TRIALS = 16
_MAX_REINSERTIONS = 2500
"""No further order is tried once variables have been reinserted this often."""


class VariableOrder(NamedTuple):
    """The variables from the top of a BDD to its bottom."""

    hubs: Sequence[int]
    """The variables that most rules read, such as the player's position. They say which others matter."""
    others: Sequence[int]


def choose_order(
    gates: StepGates,
    conjuncts: Sequence[Wire],
    successor_wires: Mapping[Wire, tuple[int, int]],
    poll_limits: Callable[[], None],
) -> VariableOrder:
    """Return an order for a step whose constraints are the `conjuncts`.

    `successor_wires` has the variable and the code for which a wire stands in the next state.
    """
    count = len(gates.groups)
    effects, constraints = _find_dependencies(gates, conjuncts, successor_wires, poll_limits)
    links = dict.fromkeys(_list_links([*effects, *constraints], count), _CONSTRAINT_WEIGHT)
    links |= dict.fromkeys(_list_links(effects, count), 1)
    link_counts = np.bincount([variable for link in links for variable in link], minlength=count)
    is_hub = link_counts > _HUB_SHARE * len(links)
    if is_hub.sum() > _HUB_SHARE * count:
        is_hub[:] = False
    weights = np.zeros((count, count))
    for link, weight in links.items():
        members = [variable for variable in link if not is_hub[variable]]
        if len(members) > 1:
            # With this divisor, a link of any size adds at most its own weight where it is cut.
            weights[np.ix_(members, members)] += weight / (len(members) - 1) ** 2
    np.fill_diagonal(weights, 0)
    hubs = sorted(np.flatnonzero(is_hub).tolist(), key=lambda variable: -link_counts[variable])
    others = np.flatnonzero(~is_hub)
    return VariableOrder(hubs, others[_arrange(weights[np.ix_(others, others)], poll_limits)].tolist())


def _find_dependencies(
    gates: StepGates,
    conjuncts: Sequence[Wire],
    successor_wires: Mapping[Wire, tuple[int, int]],
    poll_limits: Callable[[], None],
) -> tuple[list[int], list[int]]:
    """Return what the effect on each variable reads, and what each constraint reads.

    Each such set is a number, which has a bit for each variable and above those a bit for each choice.
    """
    count = len(gates.groups)
    inputs = {bit: 1 << variable for variable, group in enumerate(gates.groups) for bit in group.bits}
    inputs |= {wire: 1 << number for number, wire in enumerate(gates.step.choices.values(), count)}
    bits = [(variable, bit) for variable, group in enumerate(gates.groups) for bit in group.successor_bits]
    values = evaluate_wires(gates.circuit, DEPENDENCIES, inputs, [bit for _, bit in bits], poll_limits)
    effects = [1 << variable for variable in range(count)]
    for (variable, _), value in zip(bits, values, strict=True):
        effects[variable] |= value
    inputs |= {wire: 1 << variable for wire, (variable, _) in successor_wires.items()}
    return effects, evaluate_wires(gates.circuit, DEPENDENCIES, inputs, conjuncts, poll_limits)


def _list_links(dependencies: Iterable[int], variable_count: int) -> list[tuple[int, ...]]:
    """Return the sets of variables that one rule reads, and those that the rules for one choice read."""
    links, touched_by_choice = set[int](), defaultdict[int, int](int)
    for value in set(dependencies):
        choices, variables = divmod(value, 1 << variable_count)
        links.add(variables)
        if choices.bit_count() <= _MAX_CHOICES_PER_LINK:
            for choice in _list_bits(choices):
                touched_by_choice[choice] |= variables
    links.update(touched_by_choice.values())
    return [tuple(_list_bits(link)) for link in sorted(links) if link.bit_count() > 1]


def _list_bits(number: int) -> Iterator[int]:
    """Yield the places of the bits that are set in a number."""
    while number:
        place = number.bit_length() - 1
        number ^= 1 << place
        yield place


def _arrange(weights: Weights, poll_limits: Callable[[], None]) -> list[int]:
    """Return an order of a weighted graph's nodes in which the sum of the squared cuts is small.

    The given order is kept unless a local search finds a better one. That search starts from spectral orders:
    the lowest eigenvectors of the graph's Laplacian place linked nodes close to each other.
    """
    count = len(weights)
    best = list(range(count))
    if count < 4:
        return best
    _, eigenvectors = np.linalg.eigh(np.diag(weights.sum(axis=1)) - weights)
    random = np.random.default_rng(0)
    least_cost, reinsertions = float(np.square(_measure_cuts(weights, best)).sum()), 0
    for trial in range(_MAX_TRIALS):
        mixture = random.normal(size=3) * [1, 0.6, 0.3] if trial else [1, 0, 0]
        order = np.argsort(eigenvectors[:, 1:4] @ mixture, kind="stable").tolist()
        cost, cuts = np.inf, _measure_cuts(weights, order)
        while (new_cost := float(np.square(cuts).sum())) < 0.99 * cost:
            cost = new_cost
            for node in list(order):
                cuts = _reinsert(weights, order, cuts, node)
            reinsertions += count
            poll_limits()
        if new_cost < 0.999 * least_cost:
            least_cost, best = new_cost, order
        if reinsertions > _MAX_REINSERTIONS:
            break
    return best


def _measure_cuts(weights: Weights, order: Sequence[int]) -> Weights:
    """Return for each place, from before the first node to after the last, the weight of the links across."""
    ordered = weights[np.ix_(order, order)]
    return np.cumsum([0, *(np.triu(ordered).sum(axis=1) - np.tril(ordered).sum(axis=1))])


def _reinsert(weights: Weights, order: list[int], cuts: Weights, node: int) -> Weights:
    """Move a node to its best place in the order, and return the new cuts."""
    old_place = order.index(node)
    del order[old_place]
    # For each gap between the other nodes, this is the weight of the node's links to those before and after.
    before = np.concatenate([[0], weights[node].take(order).cumsum()])
    after = before[-1] - before
    without_node = np.concatenate([(cuts[:-1] - before)[:old_place], (cuts[1:] - after)[old_place:]])
    if_node_is_later, if_node_is_earlier = without_node + before, without_node + after
    costs = np.square(if_node_is_later).cumsum() + np.square(if_node_is_earlier)[::-1].cumsum()[::-1]
    place = int(costs.argmin())
    order.insert(place, node)
    return np.concatenate([if_node_is_later[: place + 1], if_node_is_earlier[place:]])
