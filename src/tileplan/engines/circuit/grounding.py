"""Ground a transition system's start, and one step from any state, as plain lists of numbers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import NamedTuple

from clingo import Control, Function, Number, Observer, Symbol, SymbolType

from tileplan.errors import NoCircuit
from tileplan.lp.selection import build_transition_system, make_no_circuit_error
from tileplan.lp.statements import Predicate, Rule
from tileplan.lp.terms import get_ground_atoms
from tileplan.lp.transition_system import CLOCK, StatePredicate, TransitionSystem
from tileplan.model.source import AspSource

START = 0
BROKEN = 1 << 31
"""The atom that stands as the head of every constraint."""

_FIRST_FLUENTS = 1024
_RULES_PER_FLUENT = 4


class Sum(NamedTuple):
    """A body that holds if the weights of its true literals reach the bound."""

    bound: int
    terms: Sequence[tuple[int, int]]


Body = Sequence[int] | Sum


class Fluent(NamedTuple):
    """One bit of the state: whether an atom held some steps ago. Each of its atoms is 0 if it cannot hold."""

    family: str
    """It names the predicate and the number of steps."""
    symbol: Symbol
    """The atom without its time. For one such as ``holds(box(3), T)``, it is just ``box(3)``."""
    key: str
    """It tells the fluent from all others, in any grounding."""
    at_start: int
    before: int
    after: int


def make_family_name(predicate: Predicate, lag: int = 1) -> str:
    """Return the family of the fluents that tell what held `lag` steps ago. Their keys begin with it."""
    return f"{predicate[0]}/{predicate[1]} {lag} "


class Action(NamedTuple):
    """An action's term, the external atom that offers it, and the atom that says it occurs."""

    term: str
    chosen: int
    done: int


class GroundStep(Observer):
    """The rules for each atom, and the atoms that the search asks about."""

    def __init__(self, source: AspSource, most_fluents: int = 0) -> None:
        most_fluents = most_fluents or _FIRST_FLUENTS
        self._source, self._most_fluents = source, most_fluents
        self._bodies: dict[int, list[Body]] = defaultdict(list)
        system = self.system = build_transition_system(source)
        fluents = _possible_fluents(source, system, most_fluents)
        control = self._control = _control(source, self)
        _ground(control, "start", [source.fact_text, *system.start.definitions, *system.start.constraints])
        self.start, self._bodies = dict(self._bodies), defaultdict(list)
        externals = (f"#external {fluent}." for fluent in fluents)
        _ground(
            control, "step", [*externals, _choice(system), *system.step.definitions, *system.step.constraints]
        )
        self.step = dict(self._bodies)

        possible = set(fluents)
        self.fluents = [fluent for state in system.state for fluent in self._fluents(state, possible)]
        """Those with no atom `before` lie beyond `most_fluents`."""
        choices = get_ground_atoms(control, (f"{system.prefix}chosen", 1))
        self.actions = [
            Action(str(term), chosen, self._atom(system.roles.occurs, term, Number(system.now)))
            for term, chosen in sorted((atom.symbol.arguments[0], atom.literal) for atom in choices)
        ]
        self.needs = dict(self._needs(system.roles.distance)) if system.roles.distance else {}

    @property
    def is_whole(self) -> bool:
        """Whether it has found every fluent."""
        return all(fluent.before for fluent in self.fluents)

    def wider(self) -> "GroundStep":
        """Return the same step, with room for more fluents."""
        return GroundStep(self._source, 4 * self._most_fluents)

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        # The grounder adds a disjunction in case an aggregate or a condition is on a loop. Its other rules
        # make that disjunction true, so it matters only where they leave an atom undecided.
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

    def blame_loop(self, loop: Iterable[int]) -> NoCircuit:
        """Return the refusal for a loop through negation that leaves its atoms undecided."""
        wanted = set(loop)
        symbols = (atom.symbol for atom in self._control.symbolic_atoms if atom.literal in wanted)
        on_loop = {("-" * symbol.negative + symbol.name, len(symbol.arguments)) for symbol in symbols}

        def suspicion(rule: Rule) -> tuple[bool, ...]:
            back = [atom for atom in rule.reads if atom.predicate in on_loop]
            is_negated = any(not atom.is_monotone for atom in back)
            return (
                bool(rule.defines & on_loop),
                rule.file.text != self._source.files[0].text,
                is_negated,
                bool(back),
            )

        return make_no_circuit_error(max(self.system.rules, key=suspicion), "is on a loop through negation")

    def _fluents(self, state: StatePredicate, possible: Set[Symbol]) -> Iterator[Fluent]:
        now, name = self.system.now, state.predicate[0].lstrip("-")
        found: dict[tuple[int, tuple[Symbol, ...]], list[int]] = defaultdict(lambda: [0, 0, 0])
        for atom in get_ground_atoms(self._control, state.predicate):
            others = list((symbol := atom.symbol).arguments)
            step = others.pop(state.position).number - state.offset
            # An atom tells a fluent of the start, or one before the step and one after it.
            lags = (1 - step, 0, 0) if step <= START else (0, now - step, now - step + 1)
            if step in range(1, now) and symbol not in possible:
                continue
            for column, lag in enumerate(lags):
                if 1 <= lag <= state.depth:
                    found[lag, tuple(others)][column] = atom.literal
        for (lag, rest), atoms in found.items():
            is_one_term = len(rest) == 1 and rest[0].type == SymbolType.Function and rest[0].name
            symbol, family = (
                rest[0] if is_one_term else Function(name, rest),
                make_family_name(state.predicate, lag),
            )
            yield Fluent(family, symbol, family + ",".join(map(str, rest)), *atoms)

    def _needs(self, name: str) -> Iterator[tuple[int, int]]:
        for atom in get_ground_atoms(self._control, (name, 2)):
            distance, time = atom.symbol.arguments
            if time == Number(self.system.now) and distance.type == time.type:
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


def _possible_fluents(source: AspSource, system: TransitionSystem, most: int) -> list[Symbol]:
    """Return the atoms of all states. What may hold after a step may hold before one, and so on to the end.

    The grounder sees loops through the time here, and translates aggregates for that. So the step itself
    is grounded afterwards, by itself.
    """
    admission = (_WaryAdmission if source.has_user_rules else _Admission)(most)
    control = _control(source, admission)
    _ground(control, "start", [source.fact_text, *system.start.definitions])
    step = [*_feedback(system), _choice(system), *system.step.definitions]
    for number, limit in enumerate(system.time_limits):
        step += (
            f"{system.prefix}differs({number}) :- {body}."
            for body in limit.violations(system.now, source.horizon)
        )
    _ground(control, "step", step, admission)
    for atom in get_ground_atoms(control, (f"{system.prefix}differs", 1)):
        raise make_no_circuit_error(system.time_limits[atom.symbol.arguments[0].number].rule, CLOCK)
    return [
        symbol
        for state in system.state
        for atom in get_ground_atoms(control, state.predicate)
        if START < (symbol := atom.symbol).arguments[state.position].number - state.offset < system.now
    ]


def _feedback(system: TransitionSystem) -> Iterator[str]:
    for state in system.state:
        for lag in range(1, state.depth + 1):
            before, after = state.atom(system.now - lag), state.atom(system.now - lag + 1)
            yield f"#external {before} : {state.atom(1 - lag)}."
            yield f"#external {before} : {after}" + (f", _ = @admit({before})." if lag == 1 else ".")


def _choice(system: TransitionSystem) -> str:
    """Return rules by which an external atom for each action says whether the step has that action."""
    chosen, (action, occurs, acts, *_) = f"{system.prefix}chosen(A)", system.roles
    now = system.now
    return f"#external {chosen} : {action}(A). {occurs}(A, {now}) :- {chosen}, {action}(A), {acts}({now})."


def _control(source: AspSource, observer: Observer) -> Control:
    control = Control(["--warn=none", *source.untuned.arguments], logger=lambda *_: None)
    control.register_observer(observer, replace=True)
    return control


def _ground(control: Control, part: str, lines: Iterable[str], context: object = None) -> None:
    try:
        control.add(part, [], "\n".join(lines))
        control.ground([(part, [])], context)
    except RuntimeError:
        # A comparison with the step may have been all that bound a variable.
        reason = "the circuit engine cannot ground one of these steps by itself"
        raise NoCircuit(f"{reason}; use --engine asp", reason=reason) from None
