"""Choose the rules of a game on the skeleton that make up its transition system.

The game itself is the encoding with `tuned` false, and each of its rules must be alike in all steps. Of the
tuning, the constraints and the rules for `needs` are added if they are alike too, and the rest is left out.
Where the tuning is mandatory, `tuned` is a fact like any other.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence, Set
from functools import lru_cache

from tileplan.errors import NoCircuit
from tileplan.lp.base import find_fact_predicates
from tileplan.lp.dependencies import find_branching_predicates, find_dependencies, find_dependents
from tileplan.lp.skeleton import DO, ENDS, INERTIAL, INIT, LEVEL, NEEDS, OUTCOME, QUERY, TUNED, timing_of
from tileplan.lp.statements import Predicate, Rule, find_constants, find_defined, find_read
from tileplan.lp.timing import Timing
from tileplan.lp.transition_system import CHOICE, Roles, RuleInStep, TransitionSystem, make_transition_system
from tileplan.model.source import AspFile, AspSource, Tuning
from tileplan.printable import make_printable

_FRAME = {ENDS, INERTIAL, INIT}


def build_transition_system(source: AspSource) -> TransitionSystem:
    """Return the game's transition system, or raise NoCircuit with the first rule that does not fit one."""
    facts = find_fact_predicates(source.facts)
    return _select(timing_of(source), source.files, facts, source.tuning, source.private_prefix)


def make_no_circuit_error(rule: Rule, irregularity: str) -> NoCircuit:
    """Return the error for a rule that the circuit engine cannot run."""
    cause = f"the circuit engine cannot run a rule that {irregularity}"
    # The facts of a level are analysed apart from their file, so their lines are not known.
    where, text = rule.node.origin(rule.file)
    origin = f"{LEVEL if rule.file.name == LEVEL else where}: {text}"
    return NoCircuit(
        make_printable(f"{cause}; use --engine asp ({origin})"), reason=make_printable(f"{cause} ({origin})")
    )


@lru_cache(maxsize=8)
def _select(
    timing: Timing, files: Sequence[AspFile], facts: Set[Predicate], mode: Tuning, prefix: str
) -> TransitionSystem:
    skeleton = files[0].text
    own = [rule for rule in timing.rules if rule.file.text != skeleton]
    has_mandatory_tuning = mode == "on" or TUNED in find_defined(own) | facts
    # The skeleton's rule for needs(N-1, t) is left out where `needs` only serves to prune the search.
    carries_needs = NEEDS in find_read(own) or (has_mandatory_tuning and mode != "on")
    rules = [
        *own,
        *(rule for rule in timing.rules if rule.file.text == skeleton and _is_kept(rule, carries_needs)),
    ]
    defined = find_defined(timing.rules) | facts
    in_step = {rule: RuleInStep(rule, timing, defined) for rule in rules}

    only_tuned = set() if has_mandatory_tuning else _predicates_of_the_tuning(rules, facts)
    plain = [rule for rule in rules if rule.requires().isdisjoint(only_tuned)]
    live = find_dependencies(
        OUTCOME | find_read(rule for rule in plain if rule.restricts) | find_branching_predicates(rules),
        plain,
    )
    game = [rule for rule in plain if rule.restricts or rule.defines & live]
    for rule in game:
        if irregularity := in_step[rule].irregularity:
            raise make_no_circuit_error(rule, irregularity)
        if DO in rule.defines:
            raise make_no_circuit_error(rule, CHOICE)

    tuning = (
        None
        if has_mandatory_tuning or mode == "off"
        else _usable_tuning(in_step, set(game), only_tuned, live)
    )
    has_distance = mode == "on" or (tuning is not None and NEEDS not in live | facts)
    roles = Roles("action", "do", "turn", "won", "needs" if has_distance else None)
    chosen = [in_step[rule] for rule in (*game, *(tuning or ()))]
    return make_transition_system(
        chosen, timing, roles, dict.fromkeys(tuning or (), "tuned"), find_constants(files), prefix
    )


def _is_kept(rule: Rule, carries_needs: bool) -> bool:
    """Return whether a rule of the skeleton belongs in the transition system."""
    # The search itself chooses the action and asks for the win.
    if rule.is_directive or rule.is_choice or QUERY in find_read([rule]):
        return False
    return carries_needs or NEEDS not in rule.defines


def _usable_tuning(
    in_step: Mapping[Rule, RuleInStep], game: Set[Rule], only_tuned: Set[Predicate], live: Set[Predicate]
) -> list[Rule] | None:
    """Return the rules that may be added to the game. The result is None if the tuning changes its states."""

    def differs(rule: Rule) -> bool:
        """Return whether the rule's head can mean something else here than in the tuned encoding."""
        return bool(
            in_step[rule].irregularity
            or (in_step[rule].clock_tests and rule not in game)
            or (rule.requires() & only_tuned and rule.defines & live)
            or any(atom.predicate == TUNED and atom not in rule.scope.conditions for atom in rule.reads)
            or rule.mentions("tuning")
        )

    differing = set(filter(differs, in_step))
    changed = find_defined(differing) - {TUNED}
    if changed & (OUTCOME | _FRAME):
        return None
    changed = find_dependents(changed, in_step, stop=OUTCOME)
    others = (rule for rule in in_step if rule not in game and rule not in differing)
    # The search stops at a win, so it has no use for the skeleton's constraint on the distance of one.
    usable = [rule for rule in others if find_read([rule]).isdisjoint({NEEDS, *changed})]
    wanted = find_dependencies({NEEDS} | find_read(rule for rule in usable if rule.restricts), usable)
    return [rule for rule in usable if rule.restricts or rule.defines & wanted]


def _predicates_of_the_tuning(rules: Sequence[Rule], facts: Set[Predicate]) -> set[Predicate]:
    """Return the predicates that hold nowhere unless `tuned` does."""
    only_tuned = find_defined(rules) - facts
    missing, waiting_for = Counter[Rule](), defaultdict(list)
    for rule in rules:
        for predicate in rule.requires() & only_tuned:
            missing[rule] += 1
            waiting_for[predicate].append(rule)
    applicable = [rule for rule in rules if not missing[rule]]
    while applicable:
        for predicate in (applicable.pop().defines & only_tuned) - {TUNED}:
            only_tuned.remove(predicate)
            missing.subtract(waiting_for[predicate])
            applicable += (rule for rule in waiting_for[predicate] if not missing[rule])
    return only_tuned
