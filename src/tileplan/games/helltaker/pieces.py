"""The pieces of a Helltaker level: where they are in a state, and what the level is like without each."""

from collections.abc import Iterator

from tileplan.games.helltaker.rules import HelltakerRules, HelltakerState, list_cells
from tileplan.model.game import Piece, PieceVerbs, PlacedPiece, describe_cell

_BLOCK_VERBS = PieceVerbs(move="kick {}", remove="remove {}")
_MOB_VERBS = PieceVerbs(move="kick {}", remove="kill {}")
_LOCK_VERBS = PieceVerbs(move="move {}", remove="open {}")
_KEY_IN_HAND = PlacedPiece("the key", PieceVerbs(add="take {}", remove="lose {}"))


def locate_pieces(rules: HelltakerRules, state: HelltakerState) -> Iterator[PlacedPiece]:
    """Yield the blocks, the mobs and the locks of a state, and the key if the hero has it."""
    _, blocks, mobs, locks, has_key, _ = state
    kinds = (
        ("the block", _BLOCK_VERBS, blocks),
        ("the mob", _MOB_VERBS, mobs),
        ("the lock", _LOCK_VERBS, locks),
    )
    for name, verbs, bit_set in kinds:
        for x, y in map(rules.get_point, list_cells(bit_set)):
            yield PlacedPiece(name, verbs, (x, y), describe_cell(y + 1, x + 1))
    if has_key:
        yield _KEY_IN_HAND


def remove_each_piece(
    rules: HelltakerRules, start: HelltakerState
) -> Iterator[tuple[Piece, HelltakerRules, HelltakerState]]:
    """Yield ``(piece, rules, start)`` for the level without each piece. A sole demoness always stays."""
    hero, blocks, mobs, locks, has_key, flipped = start
    for kind, bit_set in (("block", blocks), ("mob", mobs), ("lock", locks)):
        for cell in list_cells(bit_set):
            others = ~(1 << cell)
            new_start = hero, blocks & others, mobs & others, locks & others, has_key, flipped
            yield _make_piece(rules, kind, cell), rules, new_start
    for cell in sorted(rules.keys):
        yield _make_piece(rules, "key", cell), rules._replace(keys=rules.keys - {cell}), start
    for cell in sorted(rules.spikes):
        yield _make_piece(rules, "spikes", cell), rules._replace(spikes=rules.spikes - {cell}), start
    raised, lowered = rules.traps
    for cell in sorted(rules.all_traps):
        yield (
            _make_piece(rules, "trap", cell),
            rules._replace(traps=(raised - {cell}, lowered - {cell})),
            start,
        )
    if len(rules.demonesses) > 1:
        for cell in sorted(rules.demonesses):
            new_rules = rules._replace(demonesses=rules.demonesses - {cell}, floor=rules.floor | {cell})
            yield _make_piece(rules, "demoness", cell), new_rules, start


def remove_each_wall(
    rules: HelltakerRules, start: HelltakerState
) -> Iterator[tuple[Piece, HelltakerRules, HelltakerState]]:
    """Yield ``(wall, rules, start)`` for the level with floor in place of each wall beside the floor."""
    for cell in sorted(rules.walls):
        if any(cell + offset in rules.floor for offset in rules.offsets.values()):
            yield _make_piece(rules, "wall", cell), rules._replace(floor=rules.floor | {cell}), start


def _make_piece(rules: HelltakerRules, kind: str, cell: int) -> Piece:
    x, y = rules.get_point(cell)
    return Piece(f"{kind} at {describe_cell(y + 1, x + 1)}", [(x, y)])
