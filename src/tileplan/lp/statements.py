"""An encoding's rules: what each defines, what it reads, and how it mentions the time."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import NamedTuple

Predicate = tuple[str, int]

ACTION, DO, HOLDS, NEEDS = ("action", 1), ("do", 2), ("holds", 2), ("needs", 2)
QUERY, SKIPS, TUNED, TURN, WON = ("query", 1), ("skips", 1), ("tuned", 0), ("turn", 1), ("won", 1)
ENDS, INERTIAL, INIT, UPPER_CASE = ("ends", 2), ("inertial", 1), ("init", 1), ("upper_case", 1)

CHOICE = "makes a choice other than the action"
CLOCK = "looks at the clock"

_WORD = re.compile(r'"(?:\\.|[^"\\])*"|[\w\'#@]+\(?')  # in a statement as clingo prints it


class Atom(NamedTuple):
    predicate: Predicate
    arguments: tuple[str, ...]
    is_required: bool
    """Whether it stands in the body by itself, under no negation, aggregate or condition."""
    place: int | None
    """Which argument is the time: t, or t minus `lag`."""
    lag: int


class Statement(NamedTuple):
    where: str
    """Its file and its line."""
    written: str
    begin: int
    """Its offset in the file."""
    part: str
    parameter: str
    head: str
    body: tuple[str, ...]
    defines: Atom | None
    """None in a constraint."""
    reads: tuple[Atom, ...]
    fault: str | None
    """Why no circuit can hold it, as far as the statement alone shows."""
    time_limits: tuple[str, ...] = ()
    """Comparisons such as ``t <= Last``, apart from the body. They do no harm if the time never tips them."""

    @property
    def origin(self) -> str:
        return f"{self.where}: {self.written}"

    @property
    def atoms(self) -> tuple[Atom, ...]:
        return (self.defines, *self.reads) if self.defines else self.reads

    @property
    def text(self) -> str:
        return _rule(self.head, self.body)

    def at(self, time: int, clock: int) -> str:
        """With `time` in its atoms, and `clock` in its time limits."""
        body = [
            *(self._with(time, each) for each in self.body),
            *(self._with(clock, each) for each in self.time_limits),
        ]
        return _rule(self._with(time, self.head), body)

    def tipping(self, head: str, time: int, first: int, last: int) -> Iterator[str]:
        """Rules for `head`, which is grounded if a time limit is met at one end of the clock only."""
        body = [self._with(time, each) for each in self.body]
        for limit in self.time_limits:
            early, late = self._with(first, limit), self._with(last, limit)
            yield _rule(head, [*body, early, f"not {late}"])
            yield _rule(head, [*body, late, f"not {early}"])

    def _with(self, time: int, text: str) -> str:
        return _WORD.sub(lambda word: str(time) if word[0] == self.parameter else word[0], text)

    def mentions(self, word: str) -> int:
        return words(self.text).count(word)


def words(text: str) -> list[str]:
    return _WORD.findall(text)


def _rule(head: str, body: Sequence[str]) -> str:
    return f"{head} :- {'; '.join(body)}." if body else f"{head}."


def defined_by(statements: Iterable[Statement]) -> set[Predicate]:
    return {each.defines.predicate for each in statements if each.defines}


def read_by(statements: Iterable[Statement]) -> set[Predicate]:
    return {atom.predicate for each in statements for atom in each.reads}


def downstream(
    seeds: Set[Predicate], statements: Sequence[Statement], stop: Set[Predicate]
) -> set[Predicate]:
    """The seeds, and all that depends on them by a way that avoids `stop`."""
    return _closure(seeds, [(read, head) for head, read in _dependencies(statements) if head not in stop])


def upstream(seeds: Set[Predicate], statements: Sequence[Statement]) -> set[Predicate]:
    """The seeds, and all that they depend on."""
    return _closure(seeds, _dependencies(statements))


def may_branch(statements: Sequence[Statement]) -> set[Predicate]:
    """What can add or remove an answer set though nothing reads it: a loop through negation, -p with p."""
    found: set[Predicate] = set()
    for each in statements:
        negated = {atom.predicate for atom in each.reads if not atom.is_required}
        for name, arity in defined_by([each]):
            if name.startswith("-"):
                found |= {(name, arity), (name[1:], arity)}
            if negated and (name, arity) in upstream(negated, statements):
                found.add((name, arity))
    return found


def _dependencies(statements: Sequence[Statement]) -> list[tuple[Predicate, Predicate]]:
    return [
        (each.defines.predicate, atom.predicate) for each in statements if each.defines for atom in each.reads
    ]


def _closure(seeds: Set[Predicate], arrows: Sequence[tuple[Predicate, Predicate]]) -> set[Predicate]:
    known = set(seeds)
    while new := {target for source, target in arrows if source in known} - known:
        known |= new
    return known
