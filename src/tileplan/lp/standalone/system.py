"""Make the transition system of a standalone program, or say which rule stands in the way.

A single-shot program is first translated into an incremental one. From there on, the analysis is the one for
the skeleton's games: `Timing` finds the steps that each rule reads, and `RuleInvariance` proves that the rule
does the same in every step. Unlike those games, a standalone program may have choices of its own.

The step has one more input than the state and the choices, which says whether it is the last step:

    query(t) :- _last.          % added to step(t), with _last as an external atom
"""

from collections.abc import Mapping, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from clingo.ast import ASTType

from tileplan.errors import NoCircuit
from tileplan.lp.dependencies import find_branching_predicates, find_dependencies
from tileplan.lp.parser import find_names, rename
from tileplan.lp.selection import keep_relevant, make_no_circuit_error
from tileplan.lp.skeleton import QUERY
from tileplan.lp.standalone.normal_form import Normalizer
from tileplan.lp.standalone.parsing import ParsedProgram, derive_rules, format_rule, parse_program
from tileplan.lp.standalone.times import ProgramTimes
from tileplan.lp.standalone.translation import translate
from tileplan.lp.statements import Predicate, Rule, find_defined, find_read, negate
from tileplan.lp.timing import TimeArgument, Timing
from tileplan.lp.transition_system import RuleInvariance, TransitionSystem, make_transition_system
from tileplan.lp.values import Evaluator, make_evaluator, make_range_finder
from tileplan.model.source import StandaloneProgram, format_constant_options


class StandaloneSystem(NamedTuple):
    """The transition system of a standalone program, with what relates it to the program."""

    transition_system: TransitionSystem
    fact_text: str
    last_step_atom: str
    """The name of the external atom that is true if the step is the last."""
    time_arguments: Mapping[Predicate, TimeArgument]
    horizon_offset: int
    """The horizon is the number of steps plus this."""
    first_horizon: int
    """The system covers the horizons from this one on. The few below it must be left to clingo."""
    projected_predicates: Set[Predicate]
    """Predicates with a time, such that answer sets count as different if they differ in one of these."""
    lacks_shown_atoms: bool
    """Whether some shown atoms were left out, since no rule needs them."""
    can_ground_at_once: bool
    """Whether the unchanged program means the same if all its steps are grounded in one call."""


@lru_cache(maxsize=2)
def build_system(program: StandaloneProgram, with_shown_atoms: bool = False) -> StandaloneSystem:
    """Return the program's transition system, or raise NoCircuit with a rule that does not fit one.

    The system has only the rules that decide which answer sets there are, unless `with_shown_atoms` is set.
    """
    horizon = program.horizon_name
    parsed = parse_program(program.files, program.constants, horizon is None)
    _require_supported_directives(parsed)
    times, is_last = ProgramTimes(parsed, horizon is None, horizon), f"{parsed.prefix}last"
    shown = _find_shown_predicates(parsed, times)
    rules = [*parsed.rules, *(parsed.shown_term_rules if with_shown_atoms else ())]
    wanted = shown if with_shown_atoms and parsed.shown_predicates is not None else set()

    constants: Mapping[str, str]
    if horizon is None:
        _require_usual_query_and_parameters(parsed)
        rules += derive_rules([(None, f"query({parsed.prefix}t) :- {is_last}.")], "step", f"{parsed.prefix}t")
        timed = find_defined(rule for rule in rules if rule.parameter)
        facts_as_rules: Set[Predicate] = timed | set(map(negate, timed))
        rules += parsed.make_fact_rules(sorted(facts_as_rules))
        constants, horizon_offset, first_horizon = parsed.constants, 0, 1
    else:
        form = Normalizer(parsed, horizon, times.positions).normalize(rules)
        relevant_rules = _select_rules(form.rules, wanted, parsed.facts.keys())
        translation = translate(form, relevant_rules, times.find_chosen_predicates(), parsed.prefix, is_last)
        rules, horizon_offset, first_horizon = list(translation.rules), *translation[1:]
        constants, facts_as_rules = form.constants, form.rewritten_facts

    evaluate = make_evaluator(tuple(constants.items()))
    timing = Timing(rules, evaluate)
    if horizon is None and timing.has_unbounded_variable_times():
        texts = [file.text for file in program.files]
        arguments = format_constant_options(dict(program.constants))
        timing = Timing(rules, evaluate, make_range_finder(texts, arguments))
    for rule, reason in timing.non_causal_rules.items():
        raise _make_error(rule, reason)
    defined = find_defined(rules) | parsed.facts.keys()
    analyses = [
        RuleInvariance(rule, timing, defined) for rule in _select_rules(rules, wanted, parsed.facts.keys())
    ]
    for analysis in analyses:
        if analysis.unsupported_reason:
            raise _make_error(analysis.rule, analysis.unsupported_reason)
    system = make_transition_system(analyses, timing, None, {}, constants, parsed.prefix)

    kept = find_defined(system.rules)
    # All answer sets of one horizon have the same countdown, so two of them cannot differ in that alone.
    countdown = {(f"{parsed.prefix}left", 2)}
    return StandaloneSystem(
        system,
        parsed.format_facts(left_out=facts_as_rules),
        is_last,
        timing.time_arguments,
        horizon_offset,
        first_horizon,
        projected_predicates=(shown | countdown) & kept & timing.time_arguments.keys(),
        lacks_shown_atoms=parsed.shown_predicates is not None and not shown <= kept,
        can_ground_at_once=horizon is not None or _has_causal_directives(parsed, rules, evaluate),
    )


def _make_error(rule: Rule, reason: str) -> NoCircuit:
    """Return the error for a rule. The reason must not name a parameter that the user has not written."""
    if rule.parameter != rule.origin.parameter:
        reason = rename(reason, {rule.parameter: "its own"})
    return make_no_circuit_error(rule, reason)


def _select_rules(rules: Sequence[Rule], wanted: Set[Predicate], facts: Set[Predicate]) -> list[Rule]:
    """Return the rules that decide which answer sets there are, and those that define the `wanted` atoms."""
    constrained = find_read(rule for rule in rules if rule.is_constraint_or_choice)
    chosen = find_defined(rule for rule in rules if rule.is_choice)
    opposed = {negate(predicate) for predicate in facts}
    decisive = constrained | chosen | opposed | find_branching_predicates(rules)
    return keep_relevant(rules, find_dependencies(decisive | wanted, rules))


def _require_supported_directives(parsed: ParsedProgram) -> None:
    """Raise NoCircuit for a directive that affects the answer sets. An external that is false does not."""
    for file, statement in parsed.list_directives(ASTType.Edge, ASTType.External):
        if statement.ast.ast_type == ASTType.Edge:
            raise make_no_circuit_error(Rule(file, statement), "is an #edge directive")
        if str(statement.ast.external_type) != "false":
            raise make_no_circuit_error(Rule(file, statement), "declares an #external that is not false")


def _require_usual_query_and_parameters(parsed: ParsedProgram) -> None:
    """Raise NoCircuit if an incremental program defines ``query/1``, or confuses the step with a constant."""
    names = parsed.constants.keys() | find_names(" ".join(parsed.constants.values()))
    for rule in (*parsed.rules, *parsed.make_fact_rules([QUERY])):
        if QUERY in rule.head_predicates:
            raise make_no_circuit_error(rule, "defines query/1")
        if rule.parameter in names:
            raise make_no_circuit_error(rule, f"has the parameter {rule.parameter}, which a #const uses too")


def _has_causal_directives(parsed: ParsedProgram, rules: Sequence[Rule], evaluate: Evaluator) -> bool:
    """Return whether each ``#show``, ``#minimize`` and ``#project`` of an incremental program is causal.

    If the steps are grounded one by one, a directive sees only the atoms that have been grounded so far. In
    one call, ``#minimize { 1, T : move(T) }.`` in ``base`` would see the moves of all steps. A shown term
    must also have a time: if two calls of the grounder show the same term, ``--project`` sees two terms.
    """
    has_project = parsed.list_directives(ASTType.ProjectAtom, ASTType.ProjectSignature)
    if has_project or not parsed.has_rules_for_all_shown_terms:
        return False
    constraints = derive_rules(
        (Rule(file, statement), format_rule("#false", map(str, statement.ast.body)))
        for file, statement in parsed.list_directives(ASTType.Minimize)
    )
    directives = [*constraints, *parsed.shown_term_rules]
    timing = Timing([*rules, *directives], evaluate)
    return set(directives).isdisjoint(timing.non_causal_rules.keys() | timing.cumulative_constraints)


def _find_shown_predicates(parsed: ParsedProgram, times: ProgramTimes) -> set[Predicate]:
    """Return the predicates with a time whose atoms certainly tell answer sets apart under ``--project``."""
    if parsed.list_directives(ASTType.ProjectAtom, ASTType.ProjectSignature):
        return set()
    if parsed.shown_predicates is None:
        return {(name, arity) for name, arity in times.positions if not name.startswith("_")}
    if not parsed.has_rules_for_all_shown_terms:
        return set()
    shown = {(name, arity) for name, arity in parsed.shown_predicates if not name.startswith("_")}
    # The head of a term's rule can stand in for the term only if nothing else shows the same term.
    for name, arity in find_defined(parsed.shown_term_rules):
        shown_name = name.removeprefix(parsed.shown_term_prefix)
        if not shown_name.startswith("_") and (shown_name, arity) not in parsed.shown_predicates:
            shown.add((name, arity))
        shown.discard((shown_name, arity))
    return shown & times.positions.keys()
