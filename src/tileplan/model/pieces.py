"""Describe what a move does to the pieces, and how two plans differ in what they do to them.

A game lists the pieces of a state as `PlacedPiece` values. It leaves out the player, and whatever changes by
itself from turn to turn. Comparing the lists of two states shows which pieces leave a cell and which appear
on one. `engines.strategies` groups the plans by those changes.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from tileplan.model.game import DIRECTIONS, OFFSETS, PlacedPiece
from tileplan.printable import format_repeated, make_printable

_DIRECTION_BY_OFFSET = {offset: DIRECTIONS[letter] for letter, offset in OFFSETS.items()}


class PieceChanges(NamedTuple):
    """The pieces that leave their cells in one move, and those that appear on a cell."""

    leaving: frozenset[PlacedPiece]
    appearing: frozenset[PlacedPiece]

    def __bool__(self) -> bool:
        return bool(self.leaving or self.appearing)


class _Event(NamedTuple):
    """One piece goes from one cell to another. A removed piece has no `after`, an added one no `before`."""

    before: PlacedPiece | None
    after: PlacedPiece | None


class _Chain(NamedTuple):
    """Events that one plan has and another lacks, such as two kicks of the same block.

    Each event begins on the cell where the one before it has left the piece.
    """

    events: tuple[_Event, ...]
    is_in_both_plans: bool
    """Whether the other plan has these events too, only less often."""


def describe_differences(plan: Sequence[PieceChanges], other_plan: Sequence[PieceChanges]) -> list[str]:
    """Return phrases for what a plan does to the pieces and the other plan does not, and the reverse.

    An example is "kicks the block at row 6, column 3 down, not right".
    """
    events, other_events = _list_events(plan), _list_events(other_plan)
    extra, omitted = _find_extra_chains(events, other_events), _find_extra_chains(other_events, events)
    phrases = []
    for chain, copies in extra.items():
        phrase = _conjugate(_describe_chain(chain))
        replaced = next((other for other in omitted if _is_alternative(chain, other)), None)
        if chain.is_in_both_plans:
            phrases.append(f"{phrase}, {_format_times(copies)} more")
        elif replaced and copies == omitted[replaced] == 1:
            del omitted[replaced]
            phrases.append(f"{phrase}, not {_describe_directions(replaced)}")
        else:
            phrases.append(phrase if copies == 1 else f"{phrase}, on {copies} occasions")
    for chain, copies in omitted.items():
        if chain.is_in_both_plans:
            phrases.append(f"{_conjugate(_describe_chain(chain))}, {_format_times(copies)} less")
        else:
            phrases.append(f"does not {_describe_chain(chain)}")
    return list(map(make_printable, phrases))


def _list_events(plan: Sequence[PieceChanges]) -> list[_Event]:
    """Return the events of a plan in order, without those for which the game has no words."""
    events = [event for changes in plan for event in _match_pieces(changes)]
    return [event for event in events if _get_verb(event)]


def _match_pieces(changes: PieceChanges) -> Iterator[_Event]:
    """Yield the events of one move. A piece that leaves and one that appears may be one piece that moves."""
    leaving = sorted(changes.leaving)
    for after in sorted(changes.appearing):
        origins = [piece for piece in leaving if piece.name == after.name and piece.cell and after.cell]
        arrivals = [piece for piece in changes.appearing if piece.name == after.name]
        # A piece that the game can also add, such as a light, is taken to move only if that is unambiguous.
        if origins and (not after.verbs.add or len(origins) == len(arrivals) == 1):
            before = min(origins, key=lambda origin: sum(map(abs, _measure_offset(origin, after))))
            leaving.remove(before)
            yield _Event(before, after)
        else:
            yield _Event(None, after)
    yield from (_Event(before, None) for before in leaving)


def _find_extra_chains(events: Sequence[_Event], other_events: Sequence[_Event]) -> Counter[_Chain]:
    """Return the events that `other_events` lacks or has less often. They are joined into chains."""
    unmatched = Counter(other_events)
    chains: list[_Chain] = []
    for event in events:
        if unmatched[event]:
            unmatched[event] -= 1
            continue
        is_in_both_plans = event in unmatched  # a Counter keeps the keys whose count has fallen to 0
        for index, chain in enumerate(chains):
            ends_at_event = _is_move(chain.events[-1]) and chain.events[-1].after == event.before
            if _is_move(event) and ends_at_event and chain.is_in_both_plans == is_in_both_plans:
                chains[index] = chain._replace(events=(*chain.events, event))
                break
        else:
            chains.append(_Chain((event,), is_in_both_plans))
    return Counter(chains)


def _is_move(event: _Event) -> bool:
    return event.before is not None and event.after is not None


def _is_alternative(chain: _Chain, other: _Chain) -> bool:
    """Return whether the chains of two plans move the same piece from the same cell in different ways."""
    first, other_first = chain.events[0], other.events[0]
    are_moves = _is_move(first) and _is_move(other_first)
    return are_moves and first.before == other_first.before and not other.is_in_both_plans


def _get_verb(event: _Event) -> str:
    before, after = event
    if before is None:
        assert after is not None
        return after.verbs.add
    return before.verbs.remove if after is None else before.verbs.move


def _describe_chain(chain: _Chain) -> str:
    """Return words such as "kick the block at row 6, column 3 down" or "take the key"."""
    event = chain.events[0]
    piece = event.before or event.after
    assert piece is not None
    phrase = _get_verb(event).format(f"{piece.name} at {piece.place}" if piece.place else piece.name)
    return f"{phrase} {_describe_directions(chain)}" if _is_move(event) else phrase


def _describe_directions(chain: _Chain) -> str:
    """Return words such as "down twice then left". A move past the next cell is "to row 2, column 5"."""
    directions = (
        _DIRECTION_BY_OFFSET.get(_measure_offset(before, after), f"to {after.place}")
        for before, after in chain.events
        if before and after
    )
    return " then ".join(format_repeated(words, len(list(run))) for words, run in groupby(directions))


def _measure_offset(before: PlacedPiece, after: PlacedPiece) -> tuple[int, int]:
    assert before.cell and after.cell
    (x, y), (new_x, new_y) = before.cell, after.cell
    return new_x - x, new_y - y


def _conjugate(phrase: str) -> str:
    """Turn a phrase such as "push the box" into "pushes the box"."""
    verb, _, rest = phrase.partition(" ")
    return f"{verb}{'es' if verb.endswith('h') else 's'} {rest}"


def _format_times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")
