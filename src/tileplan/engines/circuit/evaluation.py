"""Run a circuit on many sets of inputs at once, by bit slicing.

The value of a wire is a bit vector: a row of 64-bit words, with one bit for each set of inputs. One bitwise
operation on two rows then evaluates a gate for all of them. The width of a vector is its number of words.

A circuit is first compiled into a list of instructions, each of which computes one bit vector from two
others. The vectors are stored in numbered registers, and a register is used again once its value is no longer
needed.
"""

import operator
from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.gates import FALSE, INPUT, OR, TRUE, XOR, Circuit, Wire

Words = NDArray[np.uint64]
Indices = NDArray[np.intp]
Instruction = tuple[int, int, int, int]
"""An operation, its two operands and its result. The last three are wires at first, and later registers."""

WORD_BITS = 64

_MIN_ARRAY_WIDTH = 256
"""On vectors of fewer words than this, a gate is faster on Python's integers than on numpy's arrays."""
# The functions for AND, OR and XOR, in that order.
_INTEGER_OPERATIONS = (operator.and_, operator.or_, operator.xor)
_ARRAY_OPERATIONS = (np.bitwise_and, np.bitwise_or, np.bitwise_xor)
_CACHE_LINE_WORDS = 8

_TRANSPOSE_ROUNDS = [
    (np.uint64(span), np.uint64((2**WORD_BITS - 1) // (2**span + 1))) for span in (32, 16, 8, 4, 2, 1)
]
"""For each round, a number of bits, and a mask with runs of that many ones and zeros: 0x0F0F... for 4."""
_BIT_MASKS = np.array([1 << bit for bit in range(8)], np.uint8)[:, None]


class _InstructionBlock(NamedTuple):
    """Instructions that run once, and then again for as long as `repeat_while` has any bit set."""

    instructions: list[Instruction]
    repeat_while: int = FALSE


class CompiledCircuit:
    """A circuit that is ready to run, with a fixed order of inputs and of outputs."""

    def __init__(self, circuit: Circuit, inputs: Sequence[Wire], outputs: Sequence[Wire]) -> None:
        blocks, given = _compile_blocks(circuit, outputs), [FALSE, TRUE, *inputs]
        self._blocks, self._outputs, self.register_count = _allocate_registers(blocks, given, outputs)
        self.instruction_count = sum(len(block.instructions) for block in self._blocks)
        self.instructions_run = 0
        """The number of instructions that have been run so far, with each round of a loop counted."""
        self._memory = np.empty(0, np.uint64)
        """The storage for the registers as arrays, which is kept from one run to the next."""

    def run(self, inputs: Words) -> Words:
        """Return a row with the bit vector of each output, given a row for each input."""
        _, width = inputs.shape
        return self._run_on_integers(inputs) if width < _MIN_ARRAY_WIDTH else self._run_on_arrays(inputs)

    def _run_on_integers(self, inputs: Words) -> Words:
        _, width = inputs.shape
        data, size = inputs.tobytes(), width * WORD_BITS // 8
        registers = [0, (1 << width * WORD_BITS) - 1]  # FALSE and TRUE
        registers += [
            int.from_bytes(data[start : start + size], "little") for start in range(0, len(data), size)
        ]
        registers += [0] * (self.register_count - len(registers))
        operations = _INTEGER_OPERATIONS
        for instructions, repeat_while in self._blocks:
            while True:
                for operation, a, b, result in instructions:
                    registers[result] = operations[operation](registers[a], registers[b])
                self.instructions_run += len(instructions)
                if not registers[repeat_while]:
                    break
        outputs = bytearray().join([registers[output].to_bytes(size, "little") for output in self._outputs])
        return np.frombuffer(outputs, np.uint64).reshape(-1, width)

    def _run_on_arrays(self, inputs: Words) -> Words:
        count, width = inputs.shape
        table = self._make_register_table(width)
        table[FALSE], table[TRUE], table[2 : 2 + count] = 0, 2**WORD_BITS - 1, inputs
        registers: list[Any] = list(table)
        operations = _ARRAY_OPERATIONS
        for instructions, repeat_while in self._blocks:
            while True:
                for operation, a, b, result in instructions:
                    operations[operation](registers[a], registers[b], registers[result])
                self.instructions_run += len(instructions)
                if not registers[repeat_while].any():
                    break
        return table[self._outputs]

    def _make_register_table(self, width: int) -> Words:
        """Return an uninitialized array with a row for each register. Each row begins on a cache line."""
        # Always pad: rows that lie a power of two apart would compete for the same few places in the cache.
        stride = width + _CACHE_LINE_WORDS - width % _CACHE_LINE_WORDS
        size = self.register_count * stride
        if len(self._memory) < size + _CACHE_LINE_WORDS:
            self._memory = np.empty(size + _CACHE_LINE_WORDS, np.uint64)
        address_in_words = self._memory.ctypes.data // self._memory.itemsize
        start = -address_in_words % _CACHE_LINE_WORDS
        return self._memory[start : start + size].reshape(-1, stride)[:, :width]


def find_needed_gates(circuit: Circuit, outputs: Sequence[Wire], given: Container[int] = ()) -> list[bool]:
    """Return for each gate whether some output depends on it. The `given` gates count as inputs."""
    is_needed = [False] * len(circuit.gates)
    loop_by_last_gate = {loop.gates.stop - 1: loop for loop in circuit.loops}
    for wire in outputs:
        is_needed[wire >> 1] = True
    for gate in reversed(range(len(is_needed))):
        if (loop := loop_by_last_gate.get(gate)) and any(is_needed[loop.gates.start : loop.gates.stop]):
            for wire in (loop.changed, *(wire for pair in loop.feedback for wire in pair)):
                is_needed[wire >> 1] = True
        if is_needed[gate] and gate not in given:
            _, a, b = circuit.gates[gate]
            is_needed[a >> 1] = is_needed[b >> 1] = True
    return is_needed


def _compile_blocks(circuit: Circuit, outputs: Sequence[Wire]) -> list[_InstructionBlock]:
    """Return instructions for the gates that the outputs need. Each feedback loop is a block of its own."""
    is_needed, computed_negations = find_needed_gates(circuit, outputs), {TRUE}

    def compile_negations(*wires: Wire) -> Iterator[Instruction]:
        """Yield a NOT, which is an XOR with TRUE, for each negated wire that is read for the first time."""
        for wire in wires:
            if wire & 1 and wire not in computed_negations:
                computed_negations.add(wire)
                yield XOR, wire ^ 1, TRUE, wire

    def compile_gates(gates: range) -> list[Instruction]:
        instructions: list[Instruction] = []
        for gate in gates:
            operation, a, b = circuit.gates[gate]
            if is_needed[gate] and operation != INPUT:
                if (a | b) & 1:
                    instructions += compile_negations(a, b)
                instructions.append((operation, a, b, 2 * gate))
        return instructions

    blocks: list[_InstructionBlock] = []
    next_gate = 0
    for gates, feedback, changed in circuit.loops:
        if is_needed[gates.start]:
            # Set the loop's inputs to false before the loop, and OR each result into its input after a round.
            resets = [(OR, FALSE, FALSE, loop_input) for loop_input, _ in feedback]
            blocks.append(_InstructionBlock(compile_gates(range(next_gate, gates.start)) + resets))
            body = [*compile_gates(gates), *compile_negations(changed, *(result for _, result in feedback))]
            updates = [(OR, result, loop_input, loop_input) for loop_input, result in feedback]
            blocks.append(_InstructionBlock(body + updates, repeat_while=changed))
            next_gate = gates.stop
    rest = [*compile_gates(range(next_gate, len(is_needed))), *compile_negations(*outputs)]
    return [*blocks, _InstructionBlock(rest)]


def _find_last_reads(blocks: Sequence[_InstructionBlock], outputs: Sequence[Wire]) -> dict[Wire, int]:
    """Return for each wire the position at which it is last read, or -1 if it must be kept to the end.

    Positions are counted from 1. Each instruction takes one, and the end of each block takes one too.
    """
    last_read: dict[Wire, int] = {}
    position = 0
    for instructions, repeat_while in blocks:
        for _, a, b, _ in instructions:
            position += 1
            last_read[a] = last_read[b] = position
        position += 1
        if repeat_while != FALSE:
            # The next round reads the loop's inputs and the wires from before the loop again.
            # An instruction that writes to its own operand only updates one of the loop's inputs.
            computed = {result for _, _, b, result in instructions if result != b}
            operands = {wire for _, a, b, _ in instructions for wire in (a, b)}
            last_read.update(dict.fromkeys((operands - computed) | {repeat_while}, position))
    last_read.update(dict.fromkeys([FALSE, TRUE, *outputs], -1))
    return last_read


def _allocate_registers(
    blocks: Sequence[_InstructionBlock], given: Sequence[Wire], outputs: Sequence[Wire]
) -> tuple[list[_InstructionBlock], list[int], int]:
    """Return the blocks and the outputs with registers in place of wires, and the number of registers.

    The `given` wires get the first registers. This is linear-scan allocation: a register is free again after
    the last read of its wire, so that there are few registers and they stay in the processor's cache.
    """
    last_read = _find_last_reads(blocks, outputs)
    register = {wire: number for number, wire in enumerate(given)}
    register_count, position = len(given), 0
    free: list[int] = []
    allocated = []
    for instructions, repeat_while in blocks:
        renamed = []
        for operation, a, b, result in instructions:
            position += 1
            if last_read[a] == position:
                free.append(register[a])
            if last_read[b] == position and a != b:
                free.append(register[b])
            if result not in register:
                if free:
                    register[result] = free.pop()
                else:
                    register[result] = register_count
                    register_count += 1
            renamed.append((operation, register[a], register[b], register[result]))
        position += 1
        allocated.append(_InstructionBlock(renamed, register[repeat_while]))
    return allocated, [register[wire] for wire in outputs], register_count


def transpose_bits(words: Words) -> None:
    """Swap bit j of row i with bit i of row j, in place, within each group of 64 rows and each column.

    This turns 64 stored states into 64 bit vectors, and back. The array must be contiguous. Each round swaps
    blocks of half the size of the round before, so six rounds transpose 64 by 64 bits.
    """
    scratch = np.empty(words.size // 2, np.uint64)
    for span, mask in _TRANSPOSE_ROUNDS:
        pairs = words.reshape(-1, 2, int(span) * words.shape[-1])
        low, high = pairs[:, 0], pairs[:, 1]
        difference = np.right_shift(low, span, scratch.reshape(low.shape))
        difference ^= high
        difference &= mask
        high ^= difference
        difference <<= span
        low ^= difference


def make_bit_vectors(columns: Words) -> Words:
    """Return a bit vector for each bit of the stored states, given one column of words for each state."""
    word_count, count = columns.shape
    vectors = np.zeros((word_count * WORD_BITS, count_words(count)), np.uint64)
    vectors.reshape(word_count, -1)[:, :count] = columns
    transpose_bits(vectors)
    return vectors


def unpack_bits(vector: Words) -> NDArray[np.bool_]:
    """Return a bit vector as an array of truth values: bit 0 of each word, then bit 1 of each, and so on.

    That is the order in which `transpose_bits` puts the states of a batch.
    """
    octets = np.ascontiguousarray(vector.astype("<u8").view(np.uint8).reshape(-1, 8).T)
    return (octets[:, None, :] & _BIT_MASKS).astype(np.bool_).reshape(-1)


def make_prefix_mask(count: int, width: int) -> Words:
    """Return the bit vector of `width` words whose first `count` bits are set, in `unpack_bits`'s order."""
    bits_per_word, longer_words = divmod(count, width)
    vector = np.full(width, (1 << bits_per_word) - 1, np.uint64)
    if longer_words:
        vector[:longer_words] = (2 << bits_per_word) - 1
    return vector


def count_words(bits: int) -> int:
    """Return the number of words that it takes to hold so many bits."""
    return (bits + WORD_BITS - 1) // WORD_BITS
