"""Select the rules of a game that make up its transition system, which the circuit engine runs.

The *tuning* is the rules that depend on the atom ``tuned``, and normally only makes solving faster. The *game
rules* are those that apply while ``tuned`` is false and that can affect a plan. Each of them must be
time-invariant, or else the engine cannot run the game. From the tuning, the constraints and the rules for the
lower bound ``needs/2`` are added if they are time-invariant too, and the rest is left out.

The tuning is *mandatory* if it is set to "on", or if the game or the level defines ``tuned`` itself. Then
``tuned`` is an atom like any other, and the tuning belongs to the game rules.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence, Set
from functools import lru_cache

from tileplan.errors import NoCircuit, add_fields
from tileplan.lp.base import find_fact_predicates
from tileplan.lp.dependencies import find_branching_predicates, find_dependencies, find_dependents
from tileplan.lp.skeleton import DO, ENDS, INERTIAL, INIT, LEVEL, NEEDS, OUTCOME, QUERY, TUNED, analyse_timing
from tileplan.lp.statements import Predicate, Rule, find_constants, find_defined, find_read
from tileplan.lp.timing import Timing
from tileplan.lp.transition_system import (
    MAKES_A_CHOICE,
    Roles,
    RuleInvariance,
    TransitionSystem,
    make_transition_system,
)
from tileplan.model.source import AspFile, AspSource, Tuning
from tileplan.printable import make_printable

_FRAME_PREDICATES = {ENDS, INERTIAL, INIT}
"""The predicates from which the skeleton derives ``holds/2``."""


def build_transition_system(source: AspSource) -> TransitionSystem:
    """Return the game's transition system, or raise NoCircuit with the first rule that does not fit one."""
    facts = find_fact_predicates(source.facts)
    return _build(analyse_timing(source), source.files, facts, source.tuning, source.private_prefix)


def make_no_circuit_error(rule: Rule, reason: str) -> NoCircuit:
    """Return the error for a rule that the circuit engine cannot run. `reason` continues "a rule that"."""
    cause, rule = f"the circuit engine cannot run a rule that {reason}", rule.origin
    if rule.file.name == LEVEL:
        # The facts of a level are analysed apart from their file, so their lines are not known.
        origin = f"{LEVEL}: {rule.statement.format_text(rule.file)}"
    else:
        origin = rule.statement.cite(rule.file)
    error = NoCircuit(make_printable(f"{cause}; use --engine asp ({origin})"))
    return add_fields(error, make_printable(f"{cause} ({origin})"))


@lru_cache(maxsize=8)
def _build(
    timing: Timing, files: Sequence[AspFile], facts: Set[Predicate], tuning: Tuning, prefix: str
) -> TransitionSystem:
    """Return the transition system. `facts` is only the facts' predicates, so levels share a cache entry."""
    skeleton = files[0].text
    skeleton_rules = [rule for rule in timing.rules if rule.file.text == skeleton]
    other_rules = [rule for rule in timing.rules if rule.file.text != skeleton]
    has_mandatory_tuning = tuning == "on" or TUNED in find_defined(other_rules) | facts
    # The skeleton's rule for needs(N-1, t) is kept only if the game reads needs/2 or defines tuned itself.
    keeps_needs = NEEDS in find_read(other_rules) or (has_mandatory_tuning and tuning != "on")
    rules = [*other_rules, *(rule for rule in skeleton_rules if _is_skeleton_rule_kept(rule, keeps_needs))]
    defined = find_defined(timing.rules) | facts
    invariance = {rule: RuleInvariance(rule, timing, defined) for rule in rules}

    tuning_only = set() if has_mandatory_tuning else _find_tuning_only_predicates(rules, facts)
    untuned_rules = [rule for rule in rules if rule.required_predicates.isdisjoint(tuning_only)]
    constrained = find_read(rule for rule in untuned_rules if rule.is_constraint_or_choice)
    relevant = find_dependencies(OUTCOME | constrained | find_branching_predicates(rules), untuned_rules)
    game_rules = keep_relevant(untuned_rules, relevant)
    for rule in game_rules:
        if reason := MAKES_A_CHOICE if rule.is_choice else invariance[rule].unsupported_reason:
            raise make_no_circuit_error(rule, reason)
        if DO in rule.head_predicates:
            raise make_no_circuit_error(rule, MAKES_A_CHOICE)

    tuning_rules = None
    if not has_mandatory_tuning and tuning != "off":
        tuning_rules = _select_tuning_rules(invariance, set(game_rules), tuning_only, relevant)
    has_distance = tuning == "on" or (tuning_rules is not None and NEEDS not in relevant | facts)
    roles = Roles("action", "do", "turn", "won", "needs" if has_distance else None)
    selected = [invariance[rule] for rule in (*game_rules, *(tuning_rules or ()))]
    assumed_literals = dict.fromkeys(tuning_rules or (), "tuned")
    return make_transition_system(selected, timing, roles, assumed_literals, find_constants(files), prefix)


def _is_skeleton_rule_kept(rule: Rule, keeps_needs: bool) -> bool:
    """Return whether a rule of the skeleton belongs in the transition system."""
    # The search itself chooses the action and asks for the win.
    if rule.is_directive or rule.is_choice or QUERY in rule.read_predicates:
        return False
    return keeps_needs or NEEDS not in rule.head_predicates


def keep_relevant(rules: Sequence[Rule], relevant: Set[Predicate]) -> list[Rule]:
    """Return the constraints, the choices, and the rules that define a relevant predicate."""
    return [rule for rule in rules if rule.is_constraint_or_choice or rule.head_predicates & relevant]


def _select_tuning_rules(
    invariance: Mapping[Rule, RuleInvariance],
    game_rules: Set[Rule],
    tuning_only: Set[Predicate],
    relevant: Set[Predicate],
) -> list[Rule] | None:
    """Return the tuning's rules that can be added to the game, or None if it may change the game's states.

    `relevant` has the predicates that the game rules need.
    """

    def may_differ(rule: Rule) -> bool:
        """Return whether the rule may derive other atoms in the transition system than it does in clingo."""
        return bool(
            invariance[rule].unsupported_reason
            or rule.is_choice
            or (invariance[rule].step_comparisons and rule not in game_rules)
            or (rule.required_predicates & tuning_only and rule.head_predicates & relevant)
            or any(atom.predicate == TUNED and atom not in rule.scope.conditions for atom in rule.reads)
            or rule.mentions("tuning")
        )

    differing_rules = set(filter(may_differ, invariance))
    changed = find_defined(differing_rules) - {TUNED}
    if changed & (OUTCOME | _FRAME_PREDICATES):
        return None
    # The search stops at a win, so it has no use for the skeleton's constraint on needs/2 at a win.
    excluded = {NEEDS} | find_dependents(changed, invariance, stop=OUTCOME)
    candidates = (rule for rule in invariance if rule not in game_rules and rule not in differing_rules)
    usable = [rule for rule in candidates if rule.read_predicates.isdisjoint(excluded)]
    constrained = find_read(rule for rule in usable if rule.is_constraint_or_choice)
    return keep_relevant(usable, find_dependencies({NEEDS} | constrained, usable))


def _find_tuning_only_predicates(rules: Sequence[Rule], facts: Set[Predicate]) -> set[Predicate]:
    """Return the predicates whose atoms can be true only if ``tuned`` is.

    This is forward chaining: a rule can apply once all the predicates that it requires can hold, and then its
    heads can hold too. The result is the predicates that are not reached in this way without ``tuned``.
    """
    unreached = find_defined(rules) - facts
    missing_count, rules_requiring = Counter[Rule](), defaultdict(list)
    for rule in rules:
        for predicate in rule.required_predicates & unreached:
            missing_count[rule] += 1
            rules_requiring[predicate].append(rule)
    applicable = [rule for rule in rules if not missing_count[rule]]
    while applicable:
        for predicate in (applicable.pop().head_predicates & unreached) - {TUNED}:
            unreached.remove(predicate)
            missing_count.subtract(rules_requiring[predicate])
            applicable += (rule for rule in rules_requiring[predicate] if not missing_count[rule])
    return unreached
