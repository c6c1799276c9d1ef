"""Tell the rules that are the same at any time from those that look at the clock or at the past."""

from collections.abc import Iterable, Sequence, Set

from tileplan.lp.statements import (
    CHOICE,
    CLOCK,
    DO,
    HOLDS,
    QUERY,
    WON,
    Atom,
    Predicate,
    Statement,
    defined_by,
    downstream,
)


class Timing:
    def __init__(self, statements: Sequence[Statement], facts: Set[Predicate]) -> None:
        self._parameters = {each.parameter for each in statements}
        self._places = {DO: 1}  # which argument is the time, in each predicate that a step defines
        for each in statements:
            if each.defines and each.defines.place is not None:
                self._places.setdefault(each.defines.predicate, each.defines.place)
        base = [each for each in statements if not each.parameter]
        # To look one of these up at t is to read the clock.
        self.timetables = {QUERY, *facts} | defined_by(
            each for each in base if each.defines and not self._is_at_start(each.defines)
        )
        looks_back = defined_by(each for each in statements if any(atom.lag for atom in each.reads))
        state = {HOLDS, WON}
        self._beyond_the_state = downstream((looks_back | {DO}) - state, statements, stop=state)

    def fault(self, statement: Statement) -> str | None:
        """What the statement does that no circuit can."""
        head, now = statement.defines, statement.parameter
        if statement.fault:
            return statement.fault
        if statement.part == "const":
            return CLOCK if any(map(statement.mentions, self._parameters)) else None
        if head and head.predicate == DO:
            return CHOICE
        if not now:
            return None
        if head and (head.place is None or head.lag):
            return f"defines {head.predicate[0]} at a time other than {now}"
        return next(filter(None, (self._misreading(atom, now) for atom in statement.atoms)), None)

    def carried(self, statements: Iterable[Statement]) -> dict[Predicate, int]:
        """What they read at t-1, with the place of the time. Nothing follows a win, so won(t-1) is false."""
        earlier = {atom.predicate for each in statements for atom in each.reads if atom.lag} - {WON}
        return {predicate: place for predicate, place in self._places.items() if predicate in earlier}

    def _misreading(self, atom: Atom, now: str) -> str | None:
        predicate = atom.predicate
        if atom.place is not None and predicate in self.timetables:
            return CLOCK
        if predicate not in self._places or (atom.place is None and self._is_at_start(atom)):
            return None
        if atom.place != self._places[predicate]:
            return f"looks at {predicate[0]} at a time other than {now} or {now}-1"
        if atom.lag > 1:
            return f"looks at {now}-{atom.lag}"
        if atom.lag and predicate == DO:
            return "looks at an earlier action"
        if atom.lag and predicate in self._beyond_the_state:
            return f"looks at {predicate[0]} at {now}-1, and so at an earlier action or state"
        return None

    def _is_at_start(self, atom: Atom) -> bool:
        return atom.predicate in self._places and atom.arguments[self._places[atom.predicate]] == "0"
