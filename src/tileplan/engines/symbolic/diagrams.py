"""Make the manager of the binary decision diagrams (BDDs), and keep the number of its nodes in check.

A BDD is a Boolean function. Here it stands for a set, namely that of the assignments for which it is true. So
``a & b`` is the intersection of two sets, ``a | b`` their union and ``~a`` a complement. Equal sets are the
same diagram, so ``==`` is exact. Python takes every BDD for true, so use ``satisfiable()`` to test for
a member. The library is OxiDD, in its variant with complement edges, in which ``~a`` takes no time.
"""

import math
import mmap
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import reduce
from operator import and_

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import BooleanOperator

Bdd = BCDDFunction

_MAX_NODES = 1 << 28
"""OxiDD reserves addresses for all nodes at the start, but only the nodes in use take up memory."""
_MIN_NODES = 1 << 20
_ADDRESS_BYTES_PER_NODE = 32
"""A node takes 16 bytes, and about as many again in the hash table that finds it."""
_CACHE_ENTRIES = 1 << 20
_STACK_BYTES = 64 << 20
"""The stack of each of OxiDD's threads. Its default of 1 GB would fail under a limit on addresses."""
_MAX_CLUSTER_NODES = 1000
"""Each intersection is a pass over both operands, so small conditions are first merged up to this size."""
_MIN_GARBAGE_NODES = 4_000_000
"""A collection empties OxiDD's cache of results, so it waits until there are this many new nodes."""


class TooLarge(Exception):
    """A BDD, or the work of making it, has passed a limit."""


class Diagrams:
    """The manager of some BDDs, with the operations on them that OxiDD lacks."""

    def __init__(self, report_if_due: Callable[[], None]) -> None:
        """Start a manager without variables. Long operations call `report_if_due`."""
        os.environ.setdefault("OXIDD_STACK_SIZE", str(_STACK_BYTES))
        # A second thread gains little, and in a race the second core belongs to the other engines.
        self.manager = BCDDManager(_choose_capacity(), _CACHE_ENTRIES, threads=1)
        self.everything, self.nothing = self.manager.true(), self.manager.false()
        self._report_if_due = report_if_due
        self._nodes_after_collection = self._collected_nodes = 0
        self._max_created_nodes = math.inf

    @property
    def created_nodes(self) -> int:
        """The number of nodes that have been made so far. It is a measure of work that needs no clock."""
        return self._collected_nodes + self.manager.approx_num_inner_nodes()

    @contextmanager
    def limit_work(self, max_nodes: int) -> Iterator[None]:
        """Make `poll_limits` raise TooLarge once the block has created more than `max_nodes` nodes."""
        outer_limit = self._max_created_nodes
        self._max_created_nodes = min(outer_limit, self.created_nodes + max_nodes)
        try:
            yield
        finally:
            self._max_created_nodes = outer_limit

    def poll_limits(self) -> None:
        """Report progress, enforce the limit on work, and free unused nodes if there may be many."""
        self._report_if_due()
        if self.created_nodes > self._max_created_nodes:
            raise TooLarge
        if self.manager.approx_num_inner_nodes() > 1.5 * self._nodes_after_collection + _MIN_GARBAGE_NODES:
            self._collected_nodes += self.manager.gc()
            self._nodes_after_collection = self.manager.num_inner_nodes()

    def intersect_all(self, sets: Iterable[Bdd]) -> Bdd:
        """Return the intersection of the sets. They are combined in pairs, to keep most operands small."""
        operands = list(sets) or [self.everything]
        while len(operands) > 1:
            unpaired = operands[len(operands) // 2 * 2 :]
            pairs = zip(operands[::2], operands[1::2], strict=False)
            operands = [*(self._intersect(first, second) for first, second in pairs), *unpaired]
        return operands[0]

    def intersect_in_turn(self, members: Bdd, conditions: Iterable[Bdd]) -> Bdd:
        """Return the members that meet all conditions, whose conjunction by itself might be far too large."""
        return reduce(self._intersect, conditions, members)

    def unite_all(self, sets: Iterable[Bdd]) -> Bdd:
        """Return the union of the sets."""
        return ~self.intersect_all(~each for each in sets)

    def make_clusters(self, conditions: Iterable[Bdd]) -> list[Bdd]:
        """Return the conjunction of the conditions as a short list of small BDDs."""
        return self.merge_while_small(conditions, and_, _MAX_CLUSTER_NODES)

    def merge_while_small(
        self, sets: Iterable[Bdd], merge: Callable[[Bdd, Bdd], Bdd], max_nodes: int
    ) -> list[Bdd]:
        """Merge neighbours in a list of sets, in rounds, while the results have at most `max_nodes`."""
        finished, pending = list[Bdd](), list(sets)
        while len(pending) > 1:
            merged = []
            for first, second in zip(pending[::2], pending[1::2], strict=False):
                self.poll_limits()
                fits = first.node_count() + second.node_count() <= max_nodes
                if fits and (result := merge(first, second)).node_count() <= max_nodes:
                    merged.append(result)
                else:
                    smaller, larger = sorted((first, second), key=Bdd.node_count)
                    merged.append(smaller)
                    finished.append(larger)
            pending = merged + pending[len(pending) // 2 * 2 :]
        return finished + pending

    def _intersect(self, first: Bdd, second: Bdd) -> Bdd:
        self.poll_limits()
        return first & second


def intersect_and_forget(first: Bdd, second: Bdd, variables: Bdd) -> Bdd:
    """Return the relational product: the intersection, with some variables quantified existentially.

    `variables` is the conjunction of those variables.
    """
    return first.apply_exists(BooleanOperator.AND, second, variables)


def _choose_capacity() -> int:
    """Return the most nodes for which the system grants addresses. OxiDD would abort if it asked for more."""
    capacity = _MAX_NODES
    while capacity >= _MIN_NODES:
        try:
            mmap.mmap(-1, capacity * _ADDRESS_BYTES_PER_NODE + 4 * _STACK_BYTES).close()
        except (OSError, OverflowError):
            capacity //= 2
        else:
            return capacity
    raise MemoryError
