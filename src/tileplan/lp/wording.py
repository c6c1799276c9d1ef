"""Tell a state by its fluents, and a move by those that it changes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from clingo import Symbol

from tileplan.lp.terms import cell_of, get_name
from tileplan.model.game import DIRECTIONS, OFFSETS

HOLDING = "Holds: "
_MOST_NAMED = 4


def describe_fluents(fluents: Iterable[Symbol]) -> str:
    return HOLDING + " ".join(map(str, fluents))


def worth_telling(atom: Symbol) -> bool:
    """Return whether a player should hear of an atom of the state. The action and what is false go unsaid."""
    return bool(get_name(atom)) and atom.positive and atom.name not in ("do", "turn")


def changes(before: Sequence[Symbol], after: Sequence[Symbol]) -> str:
    ended, begun = _by_name(set(before) - set(after)), _by_name(set(after) - set(before))
    events = []
    for name in sorted(ended.keys() & begun.keys()):
        if len(ended[name]) == len(begun[name]) == 1:
            way = _way(ended[name][0], begun[name][0])
            events += [f"{name} goes {way}"] * bool(way)
            del ended[name]
            if way:
                del begun[name]
    for label, groups in (("now", begun), ("no longer", ended)):
        if fluents := [str(fluent) for group in groups.values() for fluent in group]:
            more = f" and {len(fluents) - _MOST_NAMED} more" * (len(fluents) > _MOST_NAMED)
            events.append(f"{label} {', '.join(fluents[:_MOST_NAMED])}{more}")
    return "; ".join(events) or "nothing changes"


def highlights(before: Sequence[Symbol], after: Sequence[Symbol]) -> list[str]:
    """Only what is pushed, and the fluents without arguments that begin to hold."""
    ended, begun = _by_name(set(before) - set(after)), _by_name(set(after) - set(before))
    moves = {
        name: (cell_of(ended[name][0]), cell_of(begun[name][0]))
        for name in sorted(ended.keys() & begun.keys())
        if len(ended[name]) == len(begun[name]) == 1
    }
    entered = {end for _, end in moves.values()}
    # Two things that change places do not push each other.
    left = {start for start, _ in moves.values()}
    pushed = [name for name, (start, end) in moves.items() if start and start in entered and end not in left]
    flags = [name for name, group in begun.items() if name and not group[0].arguments]
    return [*(f"pushing the {name}" for name in pushed), *(f"now {name}" for name in flags)]


def _by_name(fluents: Iterable[Symbol]) -> dict[str, list[Symbol]]:
    found = defaultdict(list)
    for fluent in sorted(fluents):
        found[get_name(fluent)].append(fluent)
    return found


def _way(old: Symbol, new: Symbol) -> str:
    if (start := cell_of(old)) is None or (end := cell_of(new)) is None:
        return ""
    offset = end[0] - start[0], end[1] - start[1]
    ways = (DIRECTIONS[letter] for letter in OFFSETS if OFFSETS[letter] == offset)
    return next(ways, f"to ({end[0]},{end[1]})")
