"""Run a circuit on many states at once. A wire's value is a plane: words with a bit for each state."""

import operator
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.gates import FALSE, INPUT, OR, TRUE, XOR, Gates, Wire

Words = NDArray[np.uint64]
Indices = NDArray[np.intp]

WORD = 64
_SWAPS = [(np.uint64(span), np.uint64((2**WORD - 1) // (2**span + 1))) for span in (32, 16, 8, 4, 2, 1)]
_BITS_OF_A_BYTE = np.array([1 << bit for bit in range(8)], np.uint8)[:, None]

# On planes of fewer words, a gate is faster on Python's integers than on arrays.
_WIDE = 256
_ON_INTEGERS = (operator.and_, operator.or_, operator.xor)
_ON_ARRAYS = (np.bitwise_and, np.bitwise_or, np.bitwise_xor)

Instruction = tuple[int, int, int, int]
"""An operation, its two operands and its result: first as wires, then as registers."""


def transpose(words: Words) -> None:
    """In each 64 rows, swap bit j of row i with bit i of row j. The array must be contiguous."""
    scratch = np.empty(words.size // 2, np.uint64)
    for span, mask in _SWAPS:
        pairs = words.reshape(-1, 2, int(span) * words.shape[-1])
        low, high = pairs[:, 0], pairs[:, 1]
        swapped = np.right_shift(low, span, scratch.reshape(low.shape))
        swapped ^= high
        swapped &= mask
        high ^= swapped
        swapped <<= span
        low ^= swapped


def flags(plane: Words) -> NDArray[np.bool_]:
    """A truth value for each state."""
    octets = np.ascontiguousarray(plane.astype("<u8").view(np.uint8).reshape(-1, 8).T)
    return (octets[:, None, :] & _BITS_OF_A_BYTE).astype(np.bool_).reshape(-1)


def first_states(count: int, width: int) -> Words:
    """The plane that is true in the first `count` states."""
    rows, rest = divmod(count, width)
    plane = np.full(width, (1 << rows) - 1, np.uint64)
    if rest:
        plane[:rest] = (2 << rows) - 1
    return plane


class Block(NamedTuple):
    """It runs once, and again for as long as `again` has a bit set."""

    instructions: list[Instruction]
    again: int = FALSE


class Machine:
    def __init__(self, gates: Gates, inputs: Sequence[Wire], outputs: Sequence[Wire]) -> None:
        given = [FALSE, TRUE, *inputs]
        self._blocks, self._outputs, self.registers = _allocate(_blocks(gates, outputs), given, outputs)
        self.size = sum(len(block.instructions) for block in self._blocks)
        self._arrays = np.empty(0, np.uint64)

    def run(self, inputs: Words) -> Words:
        """A plane for each output, given one for each input."""
        return self._on_integers(inputs) if inputs.shape[1] < _WIDE else self._on_arrays(inputs)

    def _on_integers(self, inputs: Words) -> Words:
        width = inputs.shape[1]
        data, size = inputs.tobytes(), width * WORD // 8
        planes = [0, (1 << width * WORD) - 1]
        planes += [
            int.from_bytes(data[start : start + size], "little") for start in range(0, len(data), size)
        ]
        planes += [0] * (self.registers - len(planes))
        operations = _ON_INTEGERS
        for instructions, again in self._blocks:
            while True:
                for operation, a, b, result in instructions:
                    planes[result] = operations[operation](planes[a], planes[b])
                if not planes[again]:
                    break
        found = bytearray().join([planes[output].to_bytes(size, "little") for output in self._outputs])
        return np.frombuffer(found, np.uint64).reshape(-1, width)

    def _on_arrays(self, inputs: Words) -> Words:
        count, width = inputs.shape
        stride = width + 8 - width % 8  # rows begin on cache lines, and not all on the same few
        if len(self._arrays) < (size := self.registers * stride) + 8:
            self._arrays = np.empty(size + 8, np.uint64)
        table = self._arrays[-self._arrays.ctypes.data // 8 % 8 :][:size].reshape(-1, stride)[:, :width]
        table[FALSE], table[TRUE], table[2 : 2 + count] = 0, 2**WORD - 1, inputs
        planes: list[Any] = list(table)
        operations = _ON_ARRAYS
        for instructions, again in self._blocks:
            while True:
                for operation, a, b, result in instructions:
                    operations[operation](planes[a], planes[b], planes[result])
                if not planes[again].any():
                    break
        return table[self._outputs]


def _needed(circuit: Gates, outputs: Sequence[Wire]) -> list[bool]:
    needed = [False] * len(circuit.gates)
    loops = {loop.gates.stop - 1: loop for loop in circuit.loops}
    for wire in outputs:
        needed[wire >> 1] = True
    for number in reversed(range(len(needed))):
        if (loop := loops.get(number)) and any(needed[loop.gates.start : loop.gates.stop]):
            for wire in (loop.changed, *(wire for pair in loop.feedback for wire in pair)):
                needed[wire >> 1] = True
        if needed[number]:
            _, a, b = circuit.gates[number]
            needed[a >> 1] = needed[b >> 1] = True
    return needed


def _blocks(circuit: Gates, outputs: Sequence[Wire]) -> list[Block]:
    """The gates that the outputs need, with a NOT wherever a negation is first read."""
    needed, negated = _needed(circuit, outputs), {TRUE}

    def negations(*wires: Wire) -> Iterator[Instruction]:
        for wire in wires:
            if wire & 1 and wire not in negated:
                negated.add(wire)
                yield XOR, wire ^ 1, TRUE, wire

    def instructions(numbers: range) -> list[Instruction]:
        found: list[Instruction] = []
        for number in numbers:
            operation, a, b = circuit.gates[number]
            if needed[number] and operation != INPUT:
                if (a | b) & 1:
                    found += negations(a, b)
                found.append((operation, a, b, 2 * number))
        return found

    blocks: list[Block] = []
    done = 0
    for numbers, feedback, changed in circuit.loops:
        if needed[numbers.start]:
            reset = [(OR, FALSE, FALSE, fed) for fed, _ in feedback]
            blocks.append(Block(instructions(range(done, numbers.start)) + reset))
            body = [*instructions(numbers), *negations(changed, *(result for _, result in feedback))]
            blocks.append(Block(body + [(OR, result, fed, fed) for fed, result in feedback], changed))
            done = numbers.stop
    return [*blocks, Block([*instructions(range(done, len(needed))), *negations(*outputs)])]


def _allocate(
    blocks: Sequence[Block], given: Sequence[Wire], outputs: Sequence[Wire]
) -> tuple[list[Block], list[int], int]:
    """Give each wire a register for as long as it is read, so that the planes stay in the cache."""
    last_read: dict[Wire, int] = {}
    clock = 0
    for instructions, again in blocks:
        older = set()
        if again:
            made = {result for _, _, b, result in instructions if result != b}
            older = {wire for _, a, b, _ in instructions for wire in (a, b)} - made | {again}
        for _, a, b, _ in instructions:
            last_read[a] = last_read[b] = clock = clock + 1
        last_read.update(dict.fromkeys(older, clock := clock + 1))  # a loop reads them again
    last_read.update(dict.fromkeys([FALSE, TRUE, *outputs], -1))

    register = {wire: number for number, wire in enumerate(given)}
    count, clock = len(given), 0
    free: list[int] = []
    allocated = []
    for instructions, again in blocks:
        renamed = []
        for operation, a, b, result in instructions:
            clock += 1
            if last_read[a] == clock:
                free.append(register[a])
            if last_read[b] == clock and a != b:
                free.append(register[b])
            if result not in register:
                register[result] = free.pop() if free else (count := count + 1) - 1
            renamed.append((operation, register[a], register[b], register[result]))
        clock += 1
        allocated.append(Block(renamed, register[again]))
    return allocated, [register[wire] for wire in outputs], count
