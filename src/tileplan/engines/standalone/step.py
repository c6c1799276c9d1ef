"""The circuit for one step of a standalone program.

A game on the skeleton has a goal atom, and play ends when it holds. A standalone program only knows whether a
step is the last one, and any of its rules may depend on that. So those rules are wired twice. A move *wins*
if it is legal as the last step, and it *continues* if it is legal as an earlier step. It may do both.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set

from tileplan.engines.circuit.gates import FALSE, TRUE, Circuit, Wire
from tileplan.engines.circuit.goals import list_goal_literals
from tileplan.engines.circuit.grounding import VIOLATED, GroundBody, GroundFluent
from tileplan.engines.circuit.packing import MutexCandidate, StatePacking
from tileplan.engines.circuit.step import StepCircuit
from tileplan.engines.circuit.wiring import (
    CircuitState,
    GroundRules,
    NegationLoop,
    RuleTranslator,
    WiredStep,
    list_literals,
    sort_by_dependency,
)
from tileplan.engines.standalone.choices import Choice, GuessSolver
from tileplan.engines.standalone.guessing import GUESS, GroundProgram, RuleSimplifier
from tileplan.lp.dependencies import find_reachable
from tileplan.lp.statements import Predicate
from tileplan.lp.terms import get_predicate

MAX_CHOICES = 20_000
"""With more choices in a step, trying each in every state would be slower than clingo's search."""
_MAX_SPECIALIZED_CHOICES = 100
"""Up to this many choices, each may get its own copy of the step's gates. More would take too long."""


class UndecidedLoop(Exception):
    """A loop through negation makes a choice, so the atoms of its predicates have to be guessed."""

    def __init__(self, predicates: Set[Predicate]) -> None:
        self.predicates = predicates


class ProgramCircuit(StepCircuit):
    """The step of a standalone program. The name of a choice is its index in `guesses_by_choice`."""

    def __init__(
        self,
        ground: GroundProgram,
        refuted: Set[MutexCandidate],
        guessed_loops: Set[Predicate],
        forgets_last_choice: bool = False,
    ) -> None:
        """Build the circuit, or raise NoCircuit. `guessed_loops` has the predicates of loops that choose.

        With `forgets_last_choice`, the circuit is a relaxation: it lacks the fluents that only record the
        last choice, and the constraints that read them. So it allows every plan, and perhaps more.
        """
        self._ground = ground
        self._start_atoms, is_legal = _solve_start(ground)
        self._guessed = ground.chosen_atoms & ground.step_rules.keys() | _find_loop_atoms(
            ground, guessed_loops
        )
        self._rules: GroundRules = ground.apply_guesses(ground.step_rules, self._guessed)
        self.guesses_by_choice: list[Choice] = []
        self.guessed_symbols = ground.find_symbols(self._guessed)
        start_keys = frozenset(
            fluent.key for fluent in ground.fluents if fluent.at_start in self._start_atoms
        )
        forgotten = self.find_records_of_last_choice() if forgets_last_choice else set()
        self._rules = _remove_dependents(forgotten, self._rules)

        def make_packing(fluents: Sequence[GroundFluent], keys: Set[str]) -> StatePacking:
            stored = [fluent for fluent in fluents if fluent.before not in forgotten]
            return StatePacking(stored, keys, refuted, wants_all_groups=True)

        super().__init__(ground, CircuitState(start_keys, is_legal, is_won=False), make_packing, {})

    def find_records_of_last_choice(self) -> set[int]:
        """Return the atoms of the state that only record the last choice, and that only constraints need.

        An example is ``move(D, t-1)``, if it is read by nothing but ``:- move(D, t), move(D, t-1).``
        """
        fluents, rules = self._ground.fluents, self._rules
        derived = {fluent.after for fluent in fluents} - self._guessed
        depends_on_state = _find_dependents({fluent.before for fluent in fluents}, rules) & derived
        depends_on_guesses = _find_dependents({atom + GUESS for atom in self._guessed}, rules)
        families = defaultdict(list)
        for fluent in fluents:
            if fluent.before and not fluent.family.startswith(self._ground.system.prefix):
                families[fluent.family].append(fluent)
        records = set[int]()
        for family in families.values():
            before, after = {fluent.before for fluent in family}, {fluent.after for fluent in family}
            is_record = after.isdisjoint(depends_on_state) and not after.isdisjoint(depends_on_guesses)
            if is_record and derived.isdisjoint(_find_dependents(before, rules)):
                records |= before
        return records

    def has_distinct_plans(self) -> bool:
        """Return whether all sequences of choices are sure to differ in what the program shows.

        Two sequences first differ in some step, which both begin in the same state. So it is enough that no
        two choices in one state show the same atoms.
        """
        ground, projected = self._ground, self._ground.standalone.projected_predicates
        symbols = ground.find_symbols(ground.step_rules.keys())
        shown = [atom for atom, symbol in symbols.items() if get_predicate(symbol) in projected]
        return self._guessed <= set(shown) or not self._make_solver().can_choices_agree_on(shown)

    def _make_solver(self) -> GuessSolver:
        inputs = [*self._packing.mutex_groups, [self._ground.is_last]]
        read = set(map(abs, list_literals([body for bodies in self._rules.values() for body in bodies])))
        return GuessSolver(self._rules, self._guessed, self._start_atoms & read, inputs)

    def _wire_step(self, circuit: Circuit, state_wires: Mapping[int, Wire]) -> WiredStep:
        choices, guess_wires = self._wire_choices(circuit)
        is_used = circuit.add_any(choices.values())  # no choice is set in the padding of a bit vector
        self._common_rules, self._last_step_rules = self._split_rules(state_wires.keys())
        given = {**dict.fromkeys(self._start_atoms, TRUE), **state_wires, **guess_wires}
        return self._wire_rules(circuit, self._common_rules, given, is_used)._replace(choices=choices)

    def _wire_each_choice(
        self, circuit: Circuit, state_wires: Mapping[int, Wire], is_used: Wire
    ) -> Sequence[WiredStep]:
        if self.loops or not 0 < len(self.guesses_by_choice) <= _MAX_SPECIALIZED_CHOICES:
            return ()
        rules = self._common_rules
        varying = _find_dependents({VIOLATED, *(atom + GUESS for atom in self._guessed)}, rules)
        given = {**dict.fromkeys(self._start_atoms, TRUE), **state_wires}
        fixed_rules = {atom: bodies for atom, bodies in rules.items() if atom not in varying}
        given, _ = RuleTranslator(fixed_rules, circuit, given).translate()
        simplifier = RuleSimplifier({atom: bodies for atom, bodies in rules.items() if atom in varying})
        steps = []
        for choice in self.guesses_by_choice:
            guesses = {atom + GUESS for atom in choice}
            remaining_rules = simplifier.remove_impossible_rules(guesses)
            steps.append(
                self._wire_rules(circuit, remaining_rules, given | dict.fromkeys(guesses, TRUE), is_used)
            )
        return steps

    def _wire_rules(
        self, circuit: Circuit, common_rules: GroundRules, given: Mapping[int, Wire], is_used: Wire
    ) -> WiredStep:
        """Add the gates for the common rules once, and those for the other rules twice."""
        common, loops = RuleTranslator(common_rules, circuit, given).translate()
        is_violated = common.pop(VIOLATED, FALSE)
        is_allowed = circuit.add_and(is_used, is_violated ^ 1)
        loops = [NegationLoop(atoms, circuit.add_and(is_used, wire)) for atoms, wire in loops]

        def wire_rest(is_last: Wire) -> tuple[dict[int, Wire], Wire]:
            """Return the wire of each atom, and the wire that says that the move is legal."""
            inputs = {**common, self._ground.is_last: is_last}
            wires, more_loops = RuleTranslator(self._last_step_rules, circuit, inputs).translate()
            loops.extend(NegationLoop(atoms, circuit.add_and(is_allowed, wire)) for atoms, wire in more_loops)
            return wires, circuit.add_and(is_allowed, wires.get(VIOLATED, FALSE) ^ 1)

        (_, wins), (wires, continues) = wire_rest(TRUE), wire_rest(FALSE)
        wires |= {atom: given.get(atom + GUESS, FALSE) for atom in self._guessed}
        is_legal = circuit.add_or(wins, continues)
        return WiredStep(defaultdict(lambda: FALSE, wires), {}, is_legal, wins, continues, is_violated, loops)

    def _wire_choices(self, circuit: Circuit) -> tuple[dict[str, Wire], dict[int, Wire]]:
        """List the choices, and return an input for each. A guess is the OR of the choices that have it."""
        if (listed := self._make_solver().list_choices(MAX_CHOICES)) is None:
            reason = f"leaves more than {MAX_CHOICES:,} ways to choose in one step"
            raise self._ground.make_error(self._guessed, reason)
        self.guesses_by_choice = listed
        choices, inputs_by_guess = {}, defaultdict(list)
        for number, guesses in enumerate(self.guesses_by_choice):
            choices[str(number)] = wire = circuit.add_input()
            for atom in guesses:
                inputs_by_guess[atom + GUESS].append(wire)
        if not choices:  # a search needs at least one choice, so it gets one that is never legal
            choices["none"] = circuit.add_input()
            self._rules = {VIOLATED: [[]]}
        return choices, {guess: circuit.add_any(inputs) for guess, inputs in inputs_by_guess.items()}

    def _split_rules(self, state_atoms: Set[int]) -> tuple[GroundRules, GroundRules]:
        """Return the rules that are the same in the last step and in any other, and then the rest.

        A constraint that depends only on the guesses is left out, since every listed choice satisfies it.
        """
        definitions = {atom: bodies for atom, bodies in self._rules.items() if atom != VIOLATED}
        depends_on_last = _find_dependents({self._ground.is_last}, definitions)
        depends_on_state = _find_dependents(state_atoms, definitions)
        common: dict[int, list[GroundBody]] = {VIOLATED: []}
        rest: dict[int, list[GroundBody]] = {VIOLATED: []}
        for atom, bodies in definitions.items():
            (rest if atom in depends_on_last else common)[atom] = list(bodies)
        for body in self._rules.get(VIOLATED, ()):
            atoms = set(map(abs, list_literals([body])))
            if atoms & depends_on_last:
                rest[VIOLATED].append(body)
            elif atoms & depends_on_state or not self.guesses_by_choice:
                common[VIOLATED].append(body)
        return common, rest

    def _list_goal_literals(self) -> list[tuple[int, bool]]:
        violating = list_literals(self._last_step_rules[VIOLATED])
        return list_goal_literals(self._ground, (-literal for literal in violating))

    def make_loop_error(self, loop: Sequence[int]) -> Exception:
        return UndecidedLoop(set(map(get_predicate, self._ground.find_symbols(set(loop)).values())))


def _find_dependents(atoms: Set[int], rules: GroundRules) -> set[int]:
    """Return the given atoms and all that depend on them."""
    edges = ((abs(literal), head) for head, bodies in rules.items() for literal in list_literals(bodies))
    return find_reachable(atoms, edges)


def _remove_dependents(atoms: Set[int], rules: GroundRules) -> dict[int, Sequence[GroundBody]]:
    """Return the rules without the definitions and the constraints that depend on the given atoms."""
    if not atoms:
        return dict(rules)
    removed = _find_dependents(atoms, rules)
    constraints = [
        body for body in rules.get(VIOLATED, ()) if removed.isdisjoint(map(abs, list_literals([body])))
    ]
    return {atom: bodies for atom, bodies in rules.items() if atom not in removed} | {VIOLATED: constraints}


def _solve_start(ground: GroundProgram) -> tuple[frozenset[int], bool]:
    """Return the atoms that hold at the start, and whether it has an answer set at all.

    Raise NoCircuit if it has several.
    """
    facts = frozenset(atom for atom, bodies in ground.start_rules.items() if [] in bodies) - {VIOLATED}
    rules = {atom: bodies for atom, bodies in ground.start_rules.items() if atom not in facts}
    if not rules:
        return facts, True
    guessed = ground.chosen_atoms & rules.keys()
    solver = GuessSolver(ground.apply_guesses(rules, guessed), guessed, facts, input_groups=[])
    match solver.list_two_answer_sets():
        case [first, second]:
            raise ground.make_error(first ^ second, "leaves a choice before the first step")
        case [atoms]:
            return facts | atoms, True
    return facts, False


def _find_loop_atoms(ground: GroundProgram, predicates: Set[Predicate]) -> set[int]:
    """Return all atoms of the step's loops through negation that have an atom of one of the predicates."""
    if not predicates:
        return set()
    order = sort_by_dependency(ground.step_rules)
    loops = list(filter(order.is_loop_through_negation, order.components))
    symbols = ground.find_symbols({atom for loop in loops for atom in loop})
    wanted = {atom for atom, symbol in symbols.items() if get_predicate(symbol) in predicates}
    return {atom for loop in loops if not wanted.isdisjoint(loop) for atom in loop}
