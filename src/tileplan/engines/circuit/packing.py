"""Pack the fluents of a state into few bits.

A mutex group is a set of fluents of which at most one holds, such as the positions of one piece. Such a group
is stored as one binary number: 0 if no member holds, and otherwise the number of the member, counted from 1.
So 63 positions take 6 bits.

The groups are guessed from the start state. The circuit engine checks them in every state that it stores, and
if a state refutes one, the search starts again without it. The symbolic engine proves them beforehand.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from tileplan.engines.circuit.evaluation import WORD_BITS, count_words
from tileplan.engines.circuit.gates import FALSE, Circuit, Wire
from tileplan.engines.circuit.grounding import GroundFluent

MutexCandidate = tuple[str, int, tuple[int, ...]]
"""A name, an arity and some argument positions. The guess is that fluents of this name and arity exclude each
other if they agree at those positions. For example, ``("at", 2, (0,))`` says that at most one
``at(Robot, Cell)`` holds for each robot.
"""

_MAX_AGREEING_ARGUMENTS = 2
"""The most argument positions that a MutexCandidate has."""


class MutexGroup(NamedTuple):
    """Fluents that are stored as one number. A fluent in no mutex group is a group by itself."""

    members: Sequence[GroundFluent]
    candidate: MutexCandidate | None = None
    """The guess on which the group rests, if any."""

    @property
    def bit_count(self) -> int:
        """The number of bits that the group takes in a stored state."""
        return len(self.members).bit_length()


class StatePacking:
    """The layout of a stored state, with the gates that translate between its bits and the fluents."""

    def __init__(
        self,
        fluents: Sequence[GroundFluent],
        start_keys: Set[str],
        refuted: Set[MutexCandidate],
        wants_all_groups: bool = False,
    ) -> None:
        """Choose the layout. `start_keys` has the keys of the fluents that hold at the start.

        `wants_all_groups` is for a caller that has a use for `mutex_groups` besides saving room.
        """
        self.groups = _guess_groups(fluents, start_keys, refuted, allows_empty=wants_all_groups)
        if not wants_all_groups:
            # Groups cost gates, so they are used only if they save a whole word.
            ungrouped = [MutexGroup([fluent]) for fluent in fluents]
            self.groups = min(ungrouped, self.groups, key=_count_state_words)
        self.word_count = _count_state_words(self.groups)
        self.start_codes = [
            sum(code for code, fluent in enumerate(group.members, 1) if fluent.key in start_keys)
            for group in self.groups
        ]
        """The number that is stored for each group at the start."""
        start = self.bit_count = 0
        for group, code in zip(self.groups, self.start_codes, strict=True):
            start |= code << self.bit_count
            self.bit_count += group.bit_count
        words = [(start >> WORD_BITS * word) % 2**WORD_BITS for word in range(self.word_count)]
        self.start = np.array(words, np.uint64).reshape(-1, 1)
        """The packed start state, as one column of words."""

    @property
    def mutex_groups(self) -> list[list[int]]:
        """The atoms of the stored fluents before the step, in groups of which at most one member holds."""
        return [[fluent.before for fluent in group.members] for group in self.groups]

    def unpack(self, circuit: Circuit, bits: Iterable[Wire]) -> dict[int, Wire]:
        """Add gates that decode a state's bits, and return a wire for each fluent's atom before the step."""
        wires, unread = {}, iter(bits)
        for group in self.groups:
            has_code = circuit.add_decoder(list(islice(unread, group.bit_count)))
            wires.update({fluent.before: has_code[code] for code, fluent in enumerate(group.members, 1)})
        return wires

    def pack(
        self, circuit: Circuit, wires: Mapping[int, Wire]
    ) -> tuple[list[Wire], dict[MutexCandidate, Wire]]:
        """Add gates that encode the state after the step, given the wire of each atom.

        Return the state's bits, padded to whole words, and for each guess a wire that says it is refuted.
        """
        bits: list[Wire] = []
        is_refuted: dict[MutexCandidate, Wire] = {}
        for group in self.groups:
            members = [wires[fluent.after] for fluent in group.members]
            bits += _encode(circuit, members)
            if group.candidate:
                by_other_groups = is_refuted.get(group.candidate, FALSE)
                is_refuted[group.candidate] = circuit.add_or(
                    by_other_groups, circuit.add_at_least_two(members)
                )
        return bits + [FALSE] * (self.word_count * WORD_BITS - self.bit_count), is_refuted


def _guess_groups(
    fluents: Sequence[GroundFluent], start_keys: Set[str], refuted: Set[MutexCandidate], allows_empty: bool
) -> list[MutexGroup]:
    """Divide the fluents into groups, so that exactly one member of each guessed group holds at the start.

    For the fluents of each family, name and arity, the first candidate that fits is taken. Those with fewer
    positions, and so with larger groups, are tried first. With `allows_empty`, a candidate also fits if none
    of these fluents holds at the start, as with those that remember the last action.
    """
    fluents_by_kind: dict[tuple[str, str, int], list[GroundFluent]] = defaultdict(list)
    for fluent in fluents:
        fluents_by_kind[fluent.family, fluent.symbol.name, len(fluent.symbol.arguments)].append(fluent)
    groups: list[MutexGroup] = []
    for (_, name, arity), same_kind in fluents_by_kind.items():
        sizes = range(min(arity, _MAX_AGREEING_ARGUMENTS + 1))
        for positions in (positions for size in sizes for positions in combinations(range(arity), size)):
            parts = defaultdict(list)
            for fluent in same_kind:
                parts[tuple(fluent.symbol.arguments[position] for position in positions)].append(fluent)
            counts = {sum(fluent.key in start_keys for fluent in part) for part in parts.values()}
            fits_start = counts == {1} or (allows_empty and counts == {0})
            if fits_start and (candidate := (name, arity, positions)) not in refuted:
                groups += (MutexGroup(part, candidate) for part in parts.values())
                break
        else:
            groups += (MutexGroup([fluent]) for fluent in same_kind)
    return groups


def _count_state_words(groups: Sequence[MutexGroup]) -> int:
    return max(1, count_words(sum(group.bit_count for group in groups)))


def _encode(circuit: Circuit, members: Sequence[Wire]) -> list[Wire]:
    """Return the bits, lowest first, of the number of the one true member. Members are counted from 1."""
    has_value, bits = [FALSE, *members], []
    while len(has_value) > 1:
        # The lowest bit is set if the number is odd. An OR of the wires 2n and 2n + 1 then drops that bit.
        bits.append(circuit.add_any(has_value[1::2]))
        has_value = [circuit.add_any(has_value[even : even + 2]) for even in range(0, len(has_value), 2)]
    return bits
