"""Store a group of fluents of which at most one holds, such as a piece's places, as one binary number.

The groups are a guess from the start. The circuit checks it in every state, and a wrong one is taken back.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from tileplan.engines.circuit.gates import FALSE, Gates, Wire
from tileplan.engines.circuit.grounding import Fluent
from tileplan.engines.circuit.machine import WORD

Guess = tuple[str, int, tuple[int, ...]]
"""Fluents of this name and arity exclude each other if they agree in the arguments at these places."""

_MOST_PLACES = 2


class _Group(NamedTuple):
    members: Sequence[Fluent]
    guess: Guess | None = None

    @property
    def bits(self) -> int:
        return len(self.members).bit_length()  # 0 stands for none of them


class Packing:
    """How a state's fluents become bits."""

    def __init__(self, fluents: Sequence[Fluent], true: Set[str], wrong: Set[Guess]) -> None:
        """`true` has the keys of those that hold at the start."""
        alone = [_Group([fluent]) for fluent in fluents]
        self._groups = min(alone, _guessed_groups(fluents, true, wrong), key=_words_for)
        self.words = _words_for(self._groups)
        start = self.bits = 0
        for group in self._groups:
            code = sum(code for code, fluent in enumerate(group.members, 1) if fluent.key in true)
            start |= code << self.bits
            self.bits += group.bits
        self.start = np.array([[(start >> WORD * word) % 2**WORD] for word in range(self.words)], np.uint64)

    def unpack(self, gates: Gates, bits: Iterable[Wire]) -> dict[int, Wire]:
        """The wire of each fluent's atom before the step."""
        wires, unread = {}, iter(bits)
        for group in self._groups:
            spells = _decode(gates, list(islice(unread, group.bits)))
            wires.update({fluent.before: spells[code] for code, fluent in enumerate(group.members, 1)})
        return wires

    def pack(self, gates: Gates, wires: Mapping[int, Wire]) -> tuple[list[Wire], dict[Guess, Wire]]:
        """The words after the step, bit by bit, and for each guess whether it fails there."""
        bits: list[Wire] = []
        clashes: dict[Guess, Wire] = {}
        for group in self._groups:
            members = [wires[fluent.after] for fluent in group.members]
            bits += _encode(gates, members)
            if group.guess:
                clashes[group.guess] = gates.either(
                    clashes.get(group.guess, FALSE), gates.several_of(members)
                )
        return bits + [FALSE] * (self.words * WORD - self.bits), clashes


def _guessed_groups(fluents: Sequence[Fluent], true: Set[str], wrong: Set[Guess]) -> list[_Group]:
    families: dict[tuple[str, str, int], list[Fluent]] = defaultdict(list)
    for fluent in fluents:
        families[fluent.family, fluent.symbol.name, len(fluent.symbol.arguments)].append(fluent)
    groups: list[_Group] = []
    for (_, name, arity), family in families.items():
        sizes = range(min(arity, _MOST_PLACES + 1))
        for places in (places for size in sizes for places in combinations(range(arity), size)):
            parts = defaultdict(list)
            for fluent in family:
                parts[tuple(fluent.symbol.arguments[place] for place in places)].append(fluent)
            is_likely = all(sum(each.key in true for each in part) == 1 for part in parts.values())
            if is_likely and (guess := (name, arity, places)) not in wrong:
                groups += (_Group(part, guess) for part in parts.values())
                break
        else:
            groups += (_Group([fluent]) for fluent in family)
    return groups


def _words_for(groups: Sequence[_Group]) -> int:
    return max(1, -(-sum(group.bits for group in groups) // WORD))


def _decode(gates: Gates, bits: Sequence[Wire]) -> list[Wire]:
    """For each number from 0, whether the bits spell it."""
    if len(bits) == 1:
        return [bits[0] ^ 1, bits[0]]
    low, high = _decode(gates, bits[: len(bits) // 2]), _decode(gates, bits[len(bits) // 2 :])
    return [gates.both(lower, higher) for higher in high for lower in low]


def _encode(gates: Gates, members: Sequence[Wire]) -> list[Wire]:
    """The bits of the number of the one true member, from 1."""
    wires, bits = [FALSE, *members], []
    while len(wires) > 1:
        bits.append(gates.any_of(wires[1::2]))
        wires = [gates.any_of(wires[even : even + 2]) for even in range(0, len(wires), 2)]
    return bits
