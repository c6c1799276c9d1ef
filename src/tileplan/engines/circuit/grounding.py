"""Ground the start of a game, and one step from any state, into plain lists of numbers.

The rules come from `tileplan.lp.transition_system`, with a number in place of ``t``. Time 0 is the start,
time 1 is an arbitrary state, and time 2, which the code calls ``now``, is the state that follows it. If the
rules look more than one step back, there are more times between the start and ``now``.

    holds(light, t) :- do(press, t), not holds(light, t-1).     % as written
    holds(light, 2) :- do(press, 2), not holds(light, 1).       % grounded

No rule defines the atoms of time 1, so the grounder would take them for false. They are to be the inputs of
the circuit, so this module declares each of them external:

    #external holds(light, 1).                                  % added

It takes a first grounding to find out which atoms those are: see `_find_possible_fluents`. In the second
grounding, an observer collects the ground rules. There an atom is a positive number, and ``not`` makes it
negative. The number 0 stands for an atom that cannot hold.
"""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import NamedTuple, Self

from clingo import Control, Function, Number, Observer, Symbol, SymbolType

from tileplan.errors import NoCircuit, add_fields
from tileplan.lp.selection import build_transition_system, make_no_circuit_error
from tileplan.lp.statements import Predicate, Rule
from tileplan.lp.terms import get_ground_atoms, get_predicate
from tileplan.lp.transition_system import DEPENDS_ON_STEP_NUMBER, Roles, StatePredicate, TransitionSystem
from tileplan.model.source import AspSource

START_TIME = 0
VIOLATED = 1 << 31
"""The atom that stands as the head of every constraint: ``:- a, b.`` is stored as ``violated :- a, b.``"""

FIRST_FLUENT_LIMIT = 1024
"""At first, the step has inputs for about this many fluents. A fluent without one is "beyond the limit"."""
FLUENT_LIMIT_GROWTH = 4
"""The limit grows by this factor whenever the search meets a fluent beyond it."""
_RULES_PER_FLUENT = 4
"""A user's game is allowed this many ground rules for each fluent of the limit."""


class WeightBody(NamedTuple):
    """A body that holds if the weights of its true literals add up to at least the bound."""

    bound: int
    terms: Sequence[tuple[int, int]]
    """Each term is a literal and its weight, which is never negative."""


GroundBody = Sequence[int] | WeightBody
"""The body of a ground rule: a conjunction of literals, or a sum."""


class GroundFluent(NamedTuple):
    """One Boolean variable of the state. It says whether an atom held a certain number of steps ago."""

    family: str
    """The predicate and that number of steps, such as ``'holds/2 1 '``. The key begins with it."""
    symbol: Symbol
    """The atom without its time. For an atom such as ``holds(box(3), T)``, it is just ``box(3)``."""
    key: str
    """A name that is unique to the fluent, and stays the same when the step is grounded again."""
    at_start: int
    """The atom that gives the fluent's value at the start."""
    before: int
    """The atom for its value before the step. It is 0 beyond the limit, even if the fluent can hold."""
    after: int
    """The atom for its value after the step."""


class GroundAction(NamedTuple):
    """An action, with the two atoms that connect it to the circuit."""

    term: str
    chosen: int
    """The external atom by which the search tries the action."""
    occurs: int
    """The action's ``do`` atom. It holds if the action is chosen, unless this step takes no action."""


def _make_family_name(predicate: Predicate, lag: int) -> str:
    """Return the family of the fluents that say what held `lag` steps ago. Their keys begin with it."""
    name, arity = predicate
    return f"{name}/{arity} {lag} "


def split_fluent_key(key: str) -> tuple[Predicate, int, str]:
    """Return the predicate, the lag and the text of the arguments, without the time, in a fluent's key."""
    signature, lag, arguments = key.split(" ", 2)
    name, _, arity = signature.partition("/")
    return (name, int(arity)), int(lag), arguments


class StepSource(NamedTuple):
    """All that is needed to ground a transition system."""

    system: TransitionSystem
    fact_text: str
    arguments: Sequence[str]
    """The options that give clingo the values of constants."""
    choice_inputs: str
    """The statements for the external atoms by which the search steers a step."""
    last_step: int
    """The last step that a plan may take."""
    rules_per_fluent: int | None
    """The ground rules that are allowed for each fluent of the limit, or None if they need no limit."""


class GroundSystem(Observer):
    """The ground rules of the start and of one step, and the fluents that connect them.

    The step has inputs for only a limited number of fluents, since a game with a counter has infinitely many.
    """

    def __init__(self, source: StepSource, fluent_limit: int) -> None:
        """Ground the system, or raise NoCircuit if its steps turn out not to be alike."""
        self._fluent_limit = fluent_limit
        self._bodies: dict[int, list[GroundBody]] = defaultdict(list)
        """The rules that have been observed in the current call of the grounder."""
        self._is_grounding_step = False
        system = self.system = source.system
        inputs = _find_possible_fluents(source, fluent_limit)
        control = self._control = _make_control(source, self)

        _ground(control, "start", [source.fact_text, *system.start.definitions, *system.start.constraints])
        self.start_rules = dict(self._bodies)
        """The bodies of the rules for each atom of the start."""
        self._bodies, self._is_grounding_step = defaultdict(list), True
        externals = [*(f"#external {atom}." for atom in inputs), source.choice_inputs]
        _ground(control, "step", [*externals, *system.step.definitions, *system.step.constraints])
        self.step_rules = dict(self._bodies)
        """The bodies of the rules for each atom of the step."""

        input_set = set(inputs)
        self.fluents = [fluent for state in system.state for fluent in self._list_fluents(state, input_set)]

    @property
    def has_all_fluents(self) -> bool:
        """Whether every fluent is within the limit, so that the step can be run on any state."""
        return all(fluent.before for fluent in self.fluents)

    @abstractmethod
    def ground_more_fluents(self) -> Self:
        """Return the same step, grounded again with a higher limit on the fluents."""

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        """Store a rule whose body is a conjunction. The grounder calls this."""
        # The grounder adds a rule with a disjunctive head where an aggregate or a condition may be on a loop.
        # We ignore it: the other rules either satisfy it or leave an atom undecided, which raises NoCircuit.
        if len(head) < 2:
            self._bodies[head[0] if head else VIOLATED].append(body)

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        """Store a rule whose body is a sum, and make its weights positive. The grounder calls this.

        For example:

            a :- #sum { 3 : b; -2 : c } >= 1.        % as given
            a :- #sum { 3 : b; 2 : not c } >= 3.     % as stored
        """
        terms = [(literal, weight) if weight > 0 else (-literal, -weight) for literal, weight in body]
        bound = lower_bound - sum(weight for _, weight in body if weight < 0)
        self._bodies[head[0] if head else VIOLATED].append(WeightBody(bound, terms))

    def get_atom(self, name: str, time: int, *arguments: Symbol) -> int:
        """Return the number of the atom ``name(arguments, time)``, or 0 if it cannot hold."""
        atom = self._control.symbolic_atoms[Function(name, [*arguments, Number(time)])]
        return 0 if atom is None else atom.literal

    def find_symbols(self, atoms: Set[int]) -> dict[int, Symbol]:
        """Return the symbols of the given atoms. An auxiliary atom of the grounder has none."""
        return {atom.literal: atom.symbol for atom in self._control.symbolic_atoms if atom.literal in atoms}

    def _list_fluents(self, state: StatePredicate, inputs: Set[Symbol]) -> Iterator[GroundFluent]:
        """Yield the fluents of one predicate, by matching up its atoms of different times.

        A rule that reads ``holds(light, t-L)`` needs a fluent with lag L. With lag 1, ``holds(light, 0)``,
        ``holds(light, 1)`` and ``holds(light, 2)`` are its atoms at the start, before the step and after it.
        """
        now, (signed_name, _) = self.system.now, state.predicate
        # For each lag and arguments, the fluent's atoms at the start, before the step and after it.
        atoms_by_fluent: dict[tuple[int, tuple[Symbol, ...]], list[int]] = defaultdict(lambda: [0, 0, 0])
        for atom in get_ground_atoms(self._control, state.predicate):
            symbol = atom.symbol
            other_arguments = list(symbol.arguments)
            time = other_arguments.pop(state.position).number - state.offset
            if START_TIME < time < now and symbol not in inputs:
                continue  # the atom is not an input of the step
            # The lag of the fluent that has this atom in each of those three places, or 0 if none has.
            lags = (1 - time, 0, 0) if time <= START_TIME else (0, now - time, now - time + 1)
            for place, lag in enumerate(lags):
                if 1 <= lag <= state.depth:
                    atoms_by_fluent[lag, tuple(other_arguments)][place] = atom.literal
        for (lag, arguments), atoms in atoms_by_fluent.items():
            if len(arguments) == 1 and arguments[0].type == SymbolType.Function and arguments[0].name:
                [symbol] = arguments
            else:
                symbol = Function(signed_name.lstrip("-"), arguments)
            family = _make_family_name(state.predicate, lag)
            yield GroundFluent(family, symbol, family + ",".join(map(str, arguments)), *atoms)


class GroundStep(GroundSystem):
    """The ground start and step of a game on the skeleton, with the atoms that the search sets and reads."""

    def __init__(self, source: AspSource, fluent_limit: int | None = None) -> None:
        """Ground the source, or raise NoCircuit if it has a rule that no circuit can run."""
        self._source, system = source, build_transition_system(source)
        assert system.roles is not None
        roles = self.roles = system.roles
        inputs, arguments = _write_action_inputs(system, roles), source.untuned.arguments
        rules_per_fluent = _RULES_PER_FLUENT if source.has_user_rules else None
        super().__init__(
            StepSource(system, source.fact_text, arguments, inputs, source.horizon, rules_per_fluent),
            fluent_limit or FIRST_FLUENT_LIMIT,
        )
        choices = get_ground_atoms(self._control, (f"{system.prefix}chosen", 1))
        self.actions = [
            GroundAction(str(term), chosen, self.get_atom(roles.occurs, system.now, term))
            for term, chosen in sorted((atom.symbol.arguments[0], atom.literal) for atom in choices)
        ]
        self.needs_atoms = dict(self._list_needs(roles.distance)) if roles.distance else {}
        """For each N, the atom ``needs(N, now)``, which says that a win is at least N steps away."""

    def ground_more_fluents(self) -> Self:
        return type(self)(self._source, FLUENT_LIMIT_GROWTH * self._fluent_limit)

    def make_loop_error(self, loop: Iterable[int]) -> NoCircuit:
        """Return the error for a loop through negation that leaves some of its atoms undecided.

        The error quotes the rule that is most likely to have caused the loop.
        """
        on_loop = set(map(get_predicate, self.find_symbols(set(loop)).values()))
        skeleton = self._source.files[0]

        def rank(rule: Rule) -> tuple[bool, ...]:
            """Return a key that is greater for a rule that is more likely to be the cause."""
            read_from_loop = [atom for atom in rule.reads if atom.predicate in on_loop]
            return (
                bool(rule.head_predicates & on_loop),
                rule.file.text != skeleton.text,
                any(not atom.is_monotone for atom in read_from_loop),
                bool(read_from_loop),
            )

        return make_no_circuit_error(max(self.system.rules, key=rank), "is on a loop through negation")

    def _list_needs(self, name: str) -> Iterator[tuple[int, int]]:
        """Yield each number N for which ``name(N, now)`` may hold, with that atom."""
        for atom in get_ground_atoms(self._control, (name, 2)):
            distance, time = atom.symbol.arguments
            if time == Number(self.system.now) and distance.type == SymbolType.Number:
                yield distance.number, atom.literal


def _find_possible_fluents(source: StepSource, fluent_limit: int) -> list[Symbol]:
    """Return the atoms that may hold in some state before the step, as far as the limit allows.

    This is a relaxed reachability analysis, which the grounder carries out: whatever may hold at the start or
    after a step may also hold before a step. Time 1 then depends on time 2, a loop that the real step lacks,
    and loops change how aggregates are grounded. So only the atoms are kept, and the step is grounded again.

    The same grounding checks that the steps are alike, and raises NoCircuit if they are not.
    """
    system = source.system
    limiter = _FluentLimiter(fluent_limit)
    if source.rules_per_fluent is not None:
        limiter = _FluentAndRuleLimiter(fluent_limit, source.rules_per_fluent * fluent_limit)
    control = _make_control(source, limiter)
    _ground(control, "start", [source.fact_text, *system.start.definitions])
    step = [*_write_state_inputs(system), source.choice_inputs, *system.step.definitions]
    _ground(control, "step", [*step, *_write_time_checks(system, source.last_step)], limiter)
    for atom in get_ground_atoms(control, (f"{system.prefix}differs", 1)):
        [index] = atom.symbol.arguments
        raise make_no_circuit_error(system.uncounted_comparisons[index.number].rule, DEPENDS_ON_STEP_NUMBER)
    inputs = []
    for state in system.state:
        for atom in get_ground_atoms(control, state.predicate):
            symbol = atom.symbol
            if START_TIME < symbol.arguments[state.position].number - state.offset < system.now:
                inputs.append(symbol)
    return inputs


def _write_state_inputs(system: TransitionSystem) -> Iterator[str]:
    """Yield the statements that make the grounder find each atom that may hold before a step.

    For ``holds/2``, they are these two:

        #external holds(X0, 1) : holds(X0, 0).
        #external holds(X0, 1) : holds(X0, 2), _ = @admit(holds(X0, 1)).

    ``@admit`` calls `_FluentLimiter.admit`, which makes the condition fail once the limit is reached.
    """
    for state in system.state:
        for lag in range(1, state.depth + 1):
            before, after = state.format_atom(system.now - lag), state.format_atom(system.now - lag + 1)
            # A fluent with a greater lag is an older copy of one that has already been admitted.
            condition = f"{after}, _ = @admit({before})" if lag == 1 else after
            yield f"#external {before} : {state.format_atom(1 - lag)}."
            yield f"#external {before} : {condition}."


def _write_action_inputs(system: TransitionSystem, roles: Roles) -> str:
    """Return the statements that replace the skeleton's choice rule by one external atom for each action.

    The search then makes the choice, in place of a solver:

        { do(A, t) : action(A) } = 1 :- turn(t).        % the choice rule

        #external _chosen(A) : action(A).               % its replacement
        do(A, 2) :- _chosen(A), action(A), turn(2).
    """
    now, chosen = system.now, f"{system.prefix}chosen(A)"
    external = f"#external {chosen} : {roles.action}(A)."
    return f"{external} {roles.occurs}(A, {now}) :- {chosen}, {roles.action}(A), {roles.acts}({now})."


def _write_time_checks(system: TransitionSystem, horizon: int) -> Iterator[str]:
    """Yield rules that derive ``_differs(N)`` if the Nth comparison of ``t`` changes its result over time.

    They try the comparison in the first step and in the last. With a horizon of 20:

        :- do(press, t), last(L), t > L.                            % as written

        _differs(0) :- do(press, 2), last(L), 1 > L, not 20 > L.    % its checks
        _differs(0) :- do(press, 2), last(L), 20 > L, not 1 > L.
    """
    for number, comparison in enumerate(system.uncounted_comparisons):
        for body in comparison.format_violations(system.now, horizon):
            yield f"{system.prefix}differs({number}) :- {body}."


class _FluentLimiter(Observer):
    """Stops the grounder from finding more fluents than the limit. It discards the ground rules."""

    def __init__(self, fluent_limit: int) -> None:
        self._fluent_limit = fluent_limit
        self._admitted: set[Symbol] = set()

    def admit(self, fluent: Symbol) -> list[Symbol]:
        """Return the values of the term ``@admit(fluent)``: one if it is within the limit, and else none."""
        if len(self._admitted) < self._fluent_limit:
            self._admitted.add(fluent)
        return [fluent] if fluent in self._admitted else []


class _FluentAndRuleLimiter(_FluentLimiter):
    """Also stops admitting fluents once there are too many ground rules.

    A user's rule may combine fluents, as in the sum of two counters. Then a few fluents that cannot really
    hold are enough to make very many ground rules.
    """

    def __init__(self, fluent_limit: int, rule_limit: int) -> None:
        super().__init__(fluent_limit)
        self._rules_left = rule_limit

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        """Count a ground rule, unless it is a fact. The grounder calls this."""
        if body:
            self._rules_left -= 1
        if self._rules_left < 0:
            self._fluent_limit = 0


def _make_control(source: StepSource, observer: Observer) -> Control:
    """Return a silent Control whose ground rules go to the observer, in place of clingo's solver."""
    control = Control(["--warn=none", *source.arguments], logger=lambda *_: None)
    control.register_observer(observer, replace=True)
    return control


def _ground(control: Control, part: str, lines: Iterable[str], context: object = None) -> None:
    """Add the lines as a program part, and ground it. Terms such as ``@admit`` call methods of `context`."""
    try:
        control.add(part, [], "\n".join(lines))
        control.ground([(part, [])], context)
    except RuntimeError:
        # Rewriting a comparison with t makes a rule unsafe if only that comparison bound a variable.
        reason = "the circuit engine cannot ground one of these steps by itself"
        raise add_fields(NoCircuit(f"{reason}; use --engine asp"), reason) from None
