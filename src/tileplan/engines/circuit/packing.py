"""Store a group of fluents of which at most one holds, such as a piece's places, as one binary number.

The groups are a guess from the start. The circuit checks it in every state, and a wrong one is taken back.
"""

from collections import defaultdict
from collections.abc import Sequence, Set
from itertools import combinations
from typing import NamedTuple

from clingo import Symbol, SymbolType

from tileplan.engines.circuit.bits import WORD
from tileplan.engines.circuit.gates import FALSE, Gates, Wire

Guess = tuple[str, int, tuple[int, ...]]
"""Fluents of this name and arity exclude each other if they agree in the arguments at these places."""

_MOST_ARGUMENTS = 6


class Group(NamedTuple):
    members: Sequence[int]
    guess: Guess | None = None

    @property
    def bits(self) -> int:
        return len(self.members).bit_length()  # 0 stands for none of them


def groups_of(fluents: Sequence[Symbol], true_at_start: Set[int], wrong: Set[Guess]) -> list[Group]:
    """Every fluent's number is in one group."""
    alone = [Group([number]) for number in range(len(fluents))]
    families: dict[tuple[str, int], dict[int, list[Symbol]]] = defaultdict(dict)
    for number, fluent in enumerate(fluents):
        if fluent.type == SymbolType.Function and len(arguments := fluent.arguments) <= _MOST_ARGUMENTS:
            families[fluent.name, len(arguments)][number] = arguments
    groups: list[Group] = []
    for (name, arity), family in families.items():
        for places in (places for size in range(arity) for places in combinations(range(arity), size)):
            parts = defaultdict(list)
            for number, arguments in family.items():
                parts[tuple(arguments[place] for place in places)].append(number)
            guess = name, arity, places
            if guess not in wrong and all(len(true_at_start & set(part)) == 1 for part in parts.values()):
                groups += (Group(part, guess) for part in parts.values())
                break
    grouped = {number for group in groups for number in group.members}
    groups += (group for group in alone if group.members[0] not in grouped)
    return groups if words_for(groups) < words_for(alone) else alone


def words_for(groups: Sequence[Group]) -> int:
    return max(1, -(-sum(group.bits for group in groups) // WORD))


def decode(gates: Gates, bits: Sequence[Wire]) -> list[Wire]:
    """For each number from 0, whether the bits spell it."""
    if len(bits) == 1:
        return [bits[0] ^ 1, bits[0]]
    low, high = decode(gates, bits[: len(bits) // 2]), decode(gates, bits[len(bits) // 2 :])
    return [gates.both(lower, higher) for higher in high for lower in low]


def encode(gates: Gates, members: Sequence[Wire]) -> list[Wire]:
    """The bits of the number of the one true member, from 1."""
    wires, bits = [FALSE, *members], []
    while len(wires) > 1:
        bits.append(gates.any_of(wires[1::2]))
        wires = [gates.any_of(wires[even : even + 2]) for even in range(0, len(wires), 2)]
    return bits
