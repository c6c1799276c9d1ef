"""Find invariants, which are properties of all reachable states, and prove them by induction.

A backward search starts from every state that wins, and most of those are impossible: they have too many
boxes, say, or two pieces on one cell. Invariants rule them out. A wrong one would lose plans, so each guess
must hold at the start, and no move may break it in a state where all guesses hold. Guesses that fail this
are dropped until none does. That is known as the Houdini algorithm.

The guesses are about *kinds* of fluents, which share a name and an arity, and about their arguments:

    the number of box(_) is the same as at the start            a count
    for each cell C, at most one at(_, C) holds                 a mutex within a kind
    for each cell C, player(C) and box(C) do not both hold      a mutex between kinds
    for each cell C, clear(C), player(C) or box(C) holds        a cover
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from itertools import combinations
from operator import and_
from typing import NamedTuple

from clingo import Symbol

from tileplan.engines.symbolic.diagrams import Bdd, Diagrams, TooLarge, intersect_and_forget
from tileplan.engines.symbolic.relation import TransitionRelation
from tileplan.engines.symbolic.variables import Variables

_SAMPLE_STEPS, _MAX_SAMPLE_NODES = 12, 3000
"""A guess is first tried on the states that are near the start, which rules out most wrong ones cheaply."""
_MAX_KEY_ARGUMENTS = 2
"""The most arguments that are taken together as naming a place, as X and Y do in ``at(Robot, X, Y)``."""
_MAX_NODES = 100_000
"""A set is restricted to an invariant only if the result has at most this many nodes."""
_MAX_GUESSING_WORK = 1_000_000
"""No more guesses are made once they have created this many nodes."""
_MAX_PROOF_WORK, _MAX_WORK_OF_ALL_PROOFS = 500_000, 3_000_000
"""A guess is dropped if its proof creates more nodes than the first number, or all proofs than the second."""

_FluentsByKey = Mapping[tuple[Symbol, ...], Sequence[Bdd]]
"""The fluents of one kind, each as the states in which it holds, by their values for some arguments.

If the key of ``at(Robot, Cell)`` is the cell, then each cell has a BDD for each robot that may stand there.
"""


class Invariant(NamedTuple):
    """A property of states, which is a conjunction of parts such as one for each cell."""

    parts: Sequence[Bdd]
    clusters: Sequence[Bdd]
    """The same conjunction in few BDDs. There is just one, unless that would be too large."""


def make_invariant(diagrams: Diagrams, parts: Iterable[Bdd]) -> Invariant:
    """Return the conjunction of the parts as an Invariant, which is not yet proven."""
    by_depth = sorted((part for part in parts if not part.valid()), key=lambda part: part.node_var() or 0)
    return Invariant(by_depth, diagrams.make_clusters(by_depth))


def restrict(diagrams: Diagrams, states: Bdd, invariants: Iterable[Invariant]) -> Bdd:
    """Return the states without those that break an invariant, as far as the result stays small."""
    size = states.node_count()
    for cluster in _list_clusters(invariants):
        if size > _MAX_NODES or not states.satisfiable():
            break
        diagrams.poll_limits()
        restricted = states & cluster
        if (new_size := restricted.node_count()) <= _MAX_NODES:
            states, size = restricted, new_size
    return states


def find_invariants(
    variables: Variables, transitions: Bdd, relation: TransitionRelation, start: Bdd, known: Invariant
) -> list[Invariant]:
    """Guess invariants, and return those that can be proven. The proofs may assume the `known` one.

    `transitions` and `relation` are the same moves, as one BDD and split into parts.
    """
    diagrams = variables.diagrams
    domains, guesses = list[Invariant](), list[Invariant]()
    with suppress(TooLarge), diagrams.limit_work(_MAX_PROOF_WORK):
        domains.append(_find_domains(variables, transitions, start))
    with suppress(TooLarge), diagrams.limit_work(_MAX_GUESSING_WORK):
        for parts in _Guesser(variables, start, _find_sample(relation, start)).list_guesses():
            if (guess := make_invariant(diagrams, parts)).parts and guess not in guesses:
                guesses.append(guess)

    max_work = diagrams.created_nodes + _MAX_WORK_OF_ALL_PROOFS
    premises: dict[int, set[Bdd]] = {}
    """For the index of each guess that no move can break, the clusters that its proof has assumed."""
    kept = dict(enumerate(guesses))
    while unproven := kept.keys() - premises.keys():
        index = min(unproven)
        guess = kept[index]
        assumed = _list_clusters([*domains, known, *kept.values()])
        with (
            suppress(TooLarge),
            diagrams.limit_work(min(_MAX_PROOF_WORK, max_work - diagrams.created_nodes)),
        ):
            if (used := _prove_step(variables, transitions, guess, assumed)) is not None:
                premises[index] = used
        if index not in premises:
            del kept[index]
            # A dropped guess voids the proofs that have assumed it.
            premises = {other: used for other, used in premises.items() if used.isdisjoint(guess.clusters)}
    return [*domains, *kept.values()]


def _list_clusters(invariants: Iterable[Invariant]) -> list[Bdd]:
    return [cluster for invariant in invariants for cluster in invariant.clusters]


def _prove_step(
    variables: Variables, transitions: Bdd, guess: Invariant, assumed: Sequence[Bdd]
) -> set[Bdd] | None:
    """Prove that no move breaks the guess. Return the assumptions that were needed, or None on failure.

    The conjunction of all assumptions may be huge. So an assumption is applied only once a counterexample
    has shown that it is needed.
    """
    used = set()
    for cluster in guess.clusters:
        variables.diagrams.poll_limits()
        is_broken = ~variables.rename_to_after(cluster)
        harmful_moves = intersect_and_forget(transitions, cluster & is_broken, variables.after)
        while harmful_moves.satisfiable():
            variables.diagrams.poll_limits()
            state = variables.pick_state(harmful_moves)
            assumption = next((each for each in assumed if not (state & each).satisfiable()), None)
            if assumption is None:
                return None
            used.add(assumption)
            harmful_moves &= assumption
    return used


def _find_sample(relation: TransitionRelation, start: Bdd) -> Bdd:
    """Return some reachable states."""
    states = start
    for _ in range(_SAMPLE_STEPS):
        if states.node_count() > _MAX_SAMPLE_NODES:
            break
        states |= relation.find_successors(states)
    return states


def _find_domains(variables: Variables, transitions: Bdd, start: Bdd) -> Invariant:
    """Return the invariant that each group has one of the codes that it can ever get.

    This is a reachability analysis in which the groups take their codes independently of each other. It ends
    when no move leads out of the domains, which is the proof.
    """
    diagrams, start_codes = variables.diagrams, variables.read_codes(start)
    domains = {group: variables.match_code(group, code) for group, code in start_codes.items()}
    known, within = set(start_codes.items()), start
    # The successors of each choice are kept apart, since their union may be far larger than all of them.
    while (outside := variables.find_successors_by_choice(transitions, within) & ~within).satisfiable():
        while outside.satisfiable():
            diagrams.poll_limits()
            for group, code in variables.read_codes(outside).items() - known:
                known.add((group, code))
                domains[group] |= variables.match_code(group, code)
            within = reduce(and_, reversed(domains.values()))
            outside &= ~within
    return make_invariant(diagrams, domains.values())


class _Guesser:
    """Lists properties that hold in a sample of the reachable states."""

    def __init__(self, variables: Variables, start: Bdd, sample: Bdd) -> None:
        self._diagrams, self._start, self._sample = variables.diagrams, start, sample
        tables: dict[object, dict[tuple[Symbol, ...], list[Bdd]]] = defaultdict(lambda: defaultdict(list))
        for group in variables.bits_by_group:
            for code, fluent in enumerate(variables.groups[group].group.members, 1):
                holds, arguments = variables.match_code(group, code), fluent.symbol.arguments
                for size in range(min(len(arguments), _MAX_KEY_ARGUMENTS) + 1):
                    for positions in combinations(range(len(arguments)), size):
                        kind = fluent.family, fluent.symbol.name, len(arguments), positions
                        tables[kind][tuple(arguments[position] for position in positions)].append(holds)
        self._tables: list[_FluentsByKey] = list(tables.values())

    def list_guesses(self) -> Iterator[list[Bdd]]:
        """Yield each guess as a list of its parts. Those about one kind come first."""
        for table in self._tables:
            counts = (self._match_start_count(fluents) for fluents in table.values())
            at_most_one = (self._match_counts(fluents, range(2)) for fluents in table.values())
            yield from filter(None, map(self._check_on_sample, (counts, at_most_one)))

        occupied = [
            {key: self._diagrams.unite_all(fluents) for key, fluents in table.items()}
            for table in self._tables
        ]
        covered = [dict(by_key) for by_key in occupied]
        for (first, first_cover), (second, second_cover) in combinations(
            zip(occupied, covered, strict=True), 2
        ):
            keys = [key for key in first if key in second]
            if mutexes := self._check_on_sample(~(first[key] & second[key]) for key in keys):
                yield mutexes
                for key in keys:
                    first_cover[key] |= second[key]
                    second_cover[key] |= first[key]
        yield from filter(None, (self._check_on_sample(cover.values()) for cover in covered))

    def _check_on_sample(self, parts: Iterable[Bdd]) -> list[Bdd] | None:
        """Return the parts as a list, or None as soon as one is false in some state of the sample."""
        checked = []
        for part in parts:
            self._diagrams.poll_limits()
            if (self._sample & ~part).satisfiable():
                return None
            checked.append(part)
        return checked

    def _match_start_count(self, fluents: Sequence[Bdd]) -> Bdd:
        """Return the states in which as many of the fluents hold as at the start."""
        count = sum((self._start & fluent).satisfiable() for fluent in fluents)
        return self._match_counts(fluents, range(count, count + 1))

    def _match_counts(self, fluents: Sequence[Bdd], counts: range) -> Bdd:
        """Return the states in which the number of the fluents that hold is in a range."""
        nothing = self._diagrams.nothing
        # Item n has the states in which n of the fluents so far hold. The BDDs grow from the bottom up.
        exactly = [self._diagrams.everything] + [nothing] * counts[-1]
        for fluent in reversed(fluents):
            exactly = [
                fluent.ite(one_less, same)
                for one_less, same in zip([nothing, *exactly], exactly, strict=False)
            ]
            self._diagrams.poll_limits()
        return self._diagrams.unite_all(exactly[counts.start :])
