"""Describe a state by its fluents, and a move by the fluents that it changes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from clingo import Symbol

from tileplan.lp.terms import get_name, to_point
from tileplan.model.game import DIRECTIONS, OFFSETS
from tileplan.model.scene import Point

FLUENTS_LABEL = "Holds: "
"""The beginning of the note that lists fluents below a picture."""
_MAX_LISTED_FLUENTS = 4

_FluentsByName = dict[str, list[Symbol]]


def describe_fluents(fluents: Iterable[Symbol]) -> str:
    """Return the note that lists the fluents, such as "Holds: has_key on(3)"."""
    return FLUENTS_LABEL + " ".join(map(str, fluents))


def is_visible(atom: Symbol) -> bool:
    """Return whether an atom is shown to a player. ``do``, ``turn`` and atoms such as ``-p`` are not."""
    return bool(get_name(atom)) and atom.positive and atom.name not in ("do", "turn")


def describe_changes(before: Sequence[Symbol], after: Sequence[Symbol]) -> str:
    """Return what a move changes, such as "hero goes left; now has_key; no longer key((1,2))"."""
    ended, begun = _find_changes(before, after)
    events = []
    for name, (start, end) in _find_replacements(ended, begun).items():
        # A replaced fluent is never listed under "no longer". The new one is a move, or is under "now".
        del ended[name]
        if start and end:
            events.append(f"{name} goes {_describe_direction(start, end)}")
            del begun[name]
    for label, groups in (("now", begun), ("no longer", ended)):
        if fluents := [str(fluent) for group in groups.values() for fluent in group]:
            event = f"{label} {', '.join(fluents[:_MAX_LISTED_FLUENTS])}"
            if len(fluents) > _MAX_LISTED_FLUENTS:
                event += f" and {len(fluents) - _MAX_LISTED_FLUENTS} more"
            events.append(event)
    return "; ".join(events) or "nothing changes"


def list_main_events(before: Sequence[Symbol], after: Sequence[Symbol]) -> list[str]:
    """Return a move's main events: what is pushed, and which fluents without arguments become true."""
    ended, begun = _find_changes(before, after)
    moves = _find_replacements(ended, begun)
    entered = {end for _, end in moves.values()}
    vacated = {start for start, _ in moves.values()}
    # A thing is pushed if another enters its cell. Two things that change places do not push each other.
    pushed = [
        name for name, (start, end) in moves.items() if start and start in entered and end not in vacated
    ]
    flags = [name for name, group in begun.items() if name and not group[0].arguments]
    return [*(f"pushing the {name}" for name in pushed), *(f"now {name}" for name in flags)]


def _find_changes(before: Sequence[Symbol], after: Sequence[Symbol]) -> tuple[_FluentsByName, _FluentsByName]:
    """Return the fluents that become false, and those that become true."""
    return _group_by_name(set(before) - set(after)), _group_by_name(set(after) - set(before))


def _group_by_name(fluents: Iterable[Symbol]) -> _FluentsByName:
    groups = defaultdict(list)
    for fluent in sorted(fluents):
        groups[get_name(fluent)].append(fluent)
    return groups


def _find_replacements(
    ended: _FluentsByName, begun: _FluentsByName
) -> dict[str, tuple[Point | None, Point | None]]:
    """Return the old and the new cell for each name of which exactly one fluent ends and one begins."""
    return {
        name: (_get_cell(ended[name][0]), _get_cell(begun[name][0]))
        for name in sorted(ended.keys() & begun.keys())
        if len(ended[name]) == len(begun[name]) == 1
    }


def _get_cell(fluent: Symbol) -> Point | None:
    """Return the cell of a fluent such as ``box((2,3))``, or None for a fluent of another form."""
    return to_point(fluent.arguments[0]) if get_name(fluent) and len(fluent.arguments) == 1 else None


def _describe_direction(start: Point, end: Point) -> str:
    """Return a word such as "left" if the cells are neighbours, and otherwise words such as "to (2,3)"."""
    (start_x, start_y), (end_x, end_y) = start, end
    for letter, offset in OFFSETS.items():
        if offset == (end_x - start_x, end_y - start_y):
            return DIRECTIONS[letter]
    return f"to ({end_x},{end_y})"
