"""Ground one step, from any state, as plain lists of numbers.

Time 0 is the start. Time 1 stands for any state, so its atoms are external. Time 2 is what follows.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from clingo import Control, Function, Number, Observer, Symbol, SymbolicAtom

from tileplan.engines.circuit.selection import Selection, refusal, select
from tileplan.lp.base import predicates_in
from tileplan.lp.parsing import statements_of
from tileplan.lp.statements import CLOCK, HOLDS, NEEDS, Predicate, Statement
from tileplan.model.source import Source

START, BEFORE, AFTER = 0, 1, 2
BROKEN = 1 << 31
"""The atom that stands as the head of every constraint."""

_FIRST_FLUENTS = 1024
_RULES_PER_FLUENT = 4
_CHOICE = f"#external _chosen(A) : action(A). do(A, {AFTER}) :- _chosen(A), action(A), turn({AFTER})."


class Sum(NamedTuple):
    """A body that holds if the weights of its true literals reach the bound."""

    bound: int
    terms: Sequence[tuple[int, int]]


Body = Sequence[int] | Sum


class Fluent(NamedTuple):
    """One bit of the state. Its atom at each time is 0 if it cannot hold then."""

    symbol: Symbol
    key: str
    """It tells the fluent from all others, in any grounding."""
    at_start: int
    before: int
    after: int


def key_of(predicate: Predicate, symbol: Symbol | str) -> str:
    return f"{predicate[0]}/{predicate[1]} {symbol}"


class Action(NamedTuple):
    term: str
    chosen: int
    done: int


class GroundStep(Observer):
    """The rules for each atom, and the atoms that the search asks about."""

    def __init__(self, source: Source, most_fluents: int = 0) -> None:
        most_fluents = most_fluents or _FIRST_FLUENTS
        self._source, self._most_fluents = source, most_fluents
        self._bodies: dict[int, list[Body]] = defaultdict(list)
        self.selection, fluents = _possible_fluents(source, most_fluents)
        statements = [*self.selection.game, *self.selection.tuning]
        control = self._control = _control(source, self)
        _ground(control, "start", [source.fact_text, *_start(statements)])
        self.start, self._bodies = dict(self._bodies), defaultdict(list)
        externals = (f"#external {fluent}." for fluent in fluents)
        _ground(control, "step", [*externals, _CHOICE, *_step(statements)])
        self.step = dict(self._bodies)

        self.fluents = list(self._fluents(set(fluents)))
        """Those with no atom `before` lie beyond `most_fluents`."""
        choices = sorted(
            (atom.symbol.arguments[0], atom.literal) for atom in _atoms_of(control, ("_chosen", 1))
        )
        self.actions = [
            Action(str(term), chosen, self._atom("do", term, Number(AFTER))) for term, chosen in choices
        ]
        self.needs = dict(self._needs()) if self.selection.has_bound else {}

    @property
    def is_whole(self) -> bool:
        """Whether it has found every fluent."""
        return all(fluent.before for fluent in self.fluents)

    def wider(self) -> "GroundStep":
        """The same step, with room for more fluents."""
        return GroundStep(self._source, 4 * self._most_fluents)

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        # The grounder adds a disjunction in case an aggregate or a condition is on a loop. If it is,
        # its other rules form a loop through negation. If it is not, they say all.
        if len(head) < 2:
            self._bodies[head[0] if head else BROKEN].append(body)

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        terms = [(literal, weight) if weight > 0 else (-literal, -weight) for literal, weight in body]
        bound = lower_bound - sum(weight for _, weight in body if weight < 0)
        self._bodies[head[0] if head else BROKEN].append(Sum(bound, terms))

    def _atom(self, name: str, *arguments: Symbol) -> int:
        found = self._control.symbolic_atoms[Function(name, arguments)]
        return 0 if found is None else found.literal

    def timed(self, name: str, time: int) -> int:
        return self._atom(name, Number(time))

    def predicates_of(self, atoms: Iterable[int]) -> set[Predicate]:
        wanted = set(atoms)
        symbols = (atom.symbol for atom in self._control.symbolic_atoms if atom.literal in wanted)
        return {("-" * symbol.negative + symbol.name, len(symbol.arguments)) for symbol in symbols}

    def _fluents(self, possible: Set[Symbol]) -> Iterator[Fluent]:
        for (name, arity), place in self.selection.carried.items():
            found: dict[tuple[Symbol, ...], list[int]] = defaultdict(lambda: [0, 0, 0])
            for atom in _atoms_of(self._control, (name, arity)):
                arguments = list((symbol := atom.symbol).arguments)
                time = arguments.pop(place).number
                if time != BEFORE or symbol in possible:
                    found[tuple(arguments)][time] = atom.literal
            for rest, atoms in found.items():
                symbol = rest[0] if (name, arity) == HOLDS else Function(name, rest)
                yield Fluent(symbol, key_of((name, arity), symbol), *atoms)

    def _needs(self) -> Iterator[tuple[int, int]]:
        for atom in _atoms_of(self._control, NEEDS):
            distance, time = atom.symbol.arguments
            if time == Number(AFTER) and distance.type == time.type:
                yield distance.number, atom.literal


class _Admission(Observer):
    """Lets the grounder find only so many fluents, since a counter has no end."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._admitted: set[Symbol] = set()

    def admit(self, fluent: Symbol) -> list[Symbol]:
        if len(self._admitted) < self._room:
            self._admitted.add(fluent)
        return [fluent] * (fluent in self._admitted)


class _WaryAdmission(_Admission):
    """Where rules add fluents to each other, a few that cannot really hold make very many ground rules."""

    def __init__(self, room: int) -> None:
        super().__init__(room)
        self._rules_left = _RULES_PER_FLUENT * room

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self._rules_left -= bool(body)
        if self._rules_left < 0:
            self._room = 0


def _possible_fluents(source: Source, most: int) -> tuple[Selection, list[Symbol]]:
    """What may hold after a step may hold before one. The grounder follows that to its end.

    It sees loops through the time there, and translates aggregates for that. So the step is grounded again.
    """
    skeleton, game = statements_of(source.files[:1]), statements_of(source.files[1:])
    selection = select(skeleton, game, predicates_in(source.fact_text), source.tuning)
    admission = (_WaryAdmission if source.is_foreign else _Admission)(most)
    control = _control(source, admission)
    rules = [each for each in (*selection.game, *selection.tuning) if each.defines or each.part == "const"]
    _ground(control, "start", [source.fact_text, *_start(rules)])
    step = [*_feedback(selection.carried), _CHOICE, *_step(rules)]
    for number, statement in enumerate(selection.game):
        step += statement.tipping(f"_tipped({number})", AFTER, first=1, last=max(1, source.horizon))
    _ground(control, "step", step, admission)
    for tipped in _atoms_of(control, ("_tipped", 1)):
        raise refusal(selection.game[tipped.symbol.arguments[0].number], CLOCK)
    return selection, [
        symbol
        for predicate, place in selection.carried.items()
        for atom in _atoms_of(control, predicate)
        if (symbol := atom.symbol).arguments[place].number == BEFORE
    ]


def _atoms_of(control: Control, predicate: Predicate) -> Iterator[SymbolicAtom]:
    name, arity = predicate
    return control.symbolic_atoms.by_signature(name.removeprefix("-"), arity, not name.startswith("-"))


def _feedback(carried: Mapping[Predicate, int]) -> Iterator[str]:
    for (name, arity), place in carried.items():
        start, before, after = (
            f"{name}({','.join(str(time) if index == place else f'X{index}' for index in range(arity))})"
            for time in (START, BEFORE, AFTER)
        )
        yield f"#external {before} : {start}."
        yield f"#external {before} : {after}, _ = @admit({before})."


def _start(statements: Sequence[Statement]) -> list[str]:
    return [each.at(START, clock=0) for each in statements if each.part != "step"]


def _step(statements: Sequence[Statement]) -> list[str]:
    return [each.at(AFTER, clock=1) for each in statements if each.parameter]


def _control(source: Source, observer: Observer) -> Control:
    control = Control(["--warn=none", *source.untuned.arguments])
    control.register_observer(observer, replace=True)
    return control


def _ground(control: Control, part: str, lines: Iterable[str], context: object = None) -> None:
    control.add(part, [], "\n".join(lines))
    control.ground([(part, [])], context)
