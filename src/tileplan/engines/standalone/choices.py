"""Ask clingo about the ground start or step of a standalone program: which guesses can pass its checks?

A *choice* is one set of guessed atoms that are true together. The circuit needs a fixed list of choices, and
tries each in every state. The list must have every choice that is legal in some state that the search stores.
So clingo may choose the state's atoms freely, apart from the mutex groups, which hold in all stored states.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set

from clingo import Backend, Control, Function, Number, Symbol

from tileplan.engines.circuit.grounding import VIOLATED, WeightBody
from tileplan.engines.circuit.wiring import GroundRules
from tileplan.engines.standalone.guessing import GUESS

Choice = frozenset[int]


class GuessSolver:
    """Solves ground rules that read guesses, over all values of their other inputs."""

    def __init__(
        self,
        rules: GroundRules,
        guessed: Set[int],
        true_atoms: Set[int],
        input_groups: Sequence[Sequence[int]],
    ) -> None:
        """Store the rules. The `true_atoms` are given. At most one atom of each input group holds."""
        self._rules, self._guessed = rules, sorted(guessed)
        self._true_atoms, self._input_groups = true_atoms, input_groups

    def list_two_answer_sets(self) -> list[frozenset[int]]:
        """Return the derived atoms of two answer sets, or of fewer if there are no more."""
        control, atom_by_symbol = self._make_control(sorted(self._rules.keys() - {VIOLATED}), limit=2)
        return _read_models(control, atom_by_symbol)

    def list_choices(self, limit: int) -> list[Choice] | None:
        """Return the choices that are legal for some value of the inputs, or None if there are too many."""
        control, guess_by_symbol = self._make_control([atom + GUESS for atom in self._guessed], limit + 1)
        if not control.solve().exhausted:  # counting the answer sets is much faster than reading them
            return None
        found = _read_models(control, guess_by_symbol)
        return sorted((frozenset(guess - GUESS for guess in guesses) for guesses in found), key=sorted)

    def _make_control(self, reported: Sequence[int], limit: int) -> tuple[Control, dict[Symbol, int]]:
        """Return a solver for up to `limit` answer sets that differ in the `reported` atoms.

        Only those atoms have symbols in its models. The second result maps the symbols back to the atoms.
        """
        control = Control([f"--models={limit}", "--project=project"])
        control.enable_cleanup = False
        atom_by_symbol = {Function("atom", [Number(number)]): atom for number, atom in enumerate(reported)}
        with control.backend() as backend:
            named = {atom: backend.add_atom(symbol) for symbol, atom in atom_by_symbol.items()}
            self._add_rules(backend, self._add_inputs(backend, named))
            backend.add_project(list(named.values()))
        return control, atom_by_symbol

    def can_choices_agree_on(self, compared: Sequence[int]) -> bool:
        """Return whether two different choices, for the same inputs, can give these atoms the same values."""
        control = Control()
        with control.backend() as backend:
            inputs = self._add_inputs(backend, {})
            first, second = self._add_rules(backend, inputs), self._add_rules(backend, inputs)
            differ = backend.add_atom()
            for one, other in ((first, second), (second, first)):
                for atom in compared:
                    backend.add_rule([], [one[atom], -other[atom]])
                for atom in self._guessed:
                    backend.add_rule([differ], [one[atom + GUESS], -other[atom + GUESS]])
            backend.add_rule([], [-differ])
        return bool(control.solve().satisfiable)

    def _add_inputs(self, backend: Backend, named: Mapping[int, int]) -> dict[int, int]:
        """Add the given atoms and the free inputs. Return clingo's atoms for these and the `named` ones."""
        atoms = defaultdict(backend.add_atom, named)
        for atom in self._true_atoms:
            backend.add_rule([atoms[atom]])
        for group in self._input_groups:
            members = [atoms[atom] for atom in group]
            backend.add_rule(members, choice=True)
            if len(members) > 1:
                backend.add_weight_rule([], 2, [(member, 1) for member in members])
        return dict(atoms)

    def _add_rules(self, backend: Backend, inputs: Mapping[int, int]) -> dict[int, int]:
        """Add a copy of the rules with guesses of its own, and return clingo's atom for each of ours."""
        atoms = defaultdict(backend.add_atom, inputs)

        def convert(literal: int) -> int:
            return atoms[literal] if literal > 0 else -atoms[-literal]

        backend.add_rule([atoms[atom + GUESS] for atom in self._guessed], choice=True)
        for atom, bodies in self._rules.items():
            head = [] if atom == VIOLATED else [atoms[atom]]
            for body in bodies:
                if isinstance(body, WeightBody):
                    terms = [(convert(literal), weight) for literal, weight in body.terms]
                    backend.add_weight_rule(head, body.bound, terms)
                else:
                    backend.add_rule(head, list(map(convert, body)))
        return atoms


def _read_models(control: Control, atom_by_symbol: Mapping[Symbol, int]) -> list[frozenset[int]]:
    with control.solve(yield_=True) as models:
        return [frozenset(atom_by_symbol[symbol] for symbol in model.symbols(atoms=True)) for model in models]
