"""The predicates of the skeleton, ``planning.lp``, and the timing of a game that is built on it."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from clingo import Control, Number, SymbolType

from tileplan.lp.expressions import Range, Term
from tileplan.lp.statements import Predicate, Rule, find_constants, find_defined, parse_rules
from tileplan.lp.terms import get_ground_atoms
from tileplan.lp.timing import Timing, has_variable_times
from tileplan.model.source import AspFile, AspSource, Constants

ACTION, DO, HOLDS, NEEDS = ("action", 1), ("do", 2), ("holds", 2), ("needs", 2)
QUERY, SKIPS, TUNED, TURN, WON = ("query", 1), ("skips", 1), ("tuned", 0), ("turn", 1), ("won", 1)
ENDS, INERTIAL, INIT, UPPER_CASE = ("ends", 2), ("inertial", 1), ("init", 1), ("upper_case", 1)

OUTCOME = frozenset({ACTION, DO, HOLDS, SKIPS, TURN, WON})
"""Along a plan, these predicates are the same with a game's tuning and without it."""

LEVEL = "the level"
"""The name under which a level's facts are analysed."""


def timing_of(source: AspSource) -> Timing:
    """Analyse the skeleton and the files, with those facts of the level that may have a time."""
    return _analyse(source._replace(history=()))


@lru_cache(maxsize=8)
def _analyse(source: AspSource) -> Timing:
    rules = parse_rules(source.files)
    names = {name.lstrip("-") for name, _ in find_defined(rule for rule in rules if rule.parameter)}
    if facts := [fact for fact in source.facts if fact.partition("(")[0].lstrip("-") in names]:
        rules += parse_rules([AspFile(LEVEL, "".join(f"{fact}.\n" for fact in facts))])
    # The horizon counts as unknown, so that one analysis serves for every level and budget.
    values = find_constants(source.files) | source.all_constants
    constants = tuple(each for each in values.items() if each[0] != source.horizon_name)
    timing = _analyse_without_ranges(rules, constants)
    if has_variable_times(timing):
        return Timing(rules, _evaluator(constants), _argument_ranges(source))
    return timing


@lru_cache(maxsize=8)
def _analyse_without_ranges(rules: Sequence[Rule], constants: Constants) -> Timing:
    return Timing(rules, _evaluator(constants))


def _evaluator(constants: Constants) -> Callable[[Term], int | None]:
    """Return a function that has clingo's grounder evaluate a term of these constants."""
    names = {name for name, _ in constants}
    definitions = "".join(f"#const {name} = {value}." for name, value in constants)

    @cache
    def evaluate(term: Term) -> int | None:
        if not term.names <= names:
            return None
        # clingo.parse_term would be simpler, but it crashes on some divisions by zero.
        control = Control(["--warn=none"])
        control.add("base", [], f"{definitions} value({term.text}).")
        control.ground([("base", [])])
        values = [atom.symbol.arguments[0] for atom in control.symbolic_atoms]
        return values[0].number if len(values) == 1 and values[0].type == SymbolType.Number else None

    return evaluate


def _argument_ranges(source: AspSource) -> Callable[[Predicate, int], Range]:
    """Return a function that tells the least and the greatest number in an argument, at the start."""
    control = Control(["--warn=none", *source.arguments])
    for text in (source.fact_text, *(file.text for file in source.files)):
        control.add("base", [], text)
    control.ground([("base", []), ("check", [Number(0)])])

    @cache
    def argument_range(predicate: Predicate, position: int) -> Range:
        values = [atom.symbol.arguments[position] for atom in get_ground_atoms(control, predicate)]
        if not values or any(value.type != SymbolType.Number for value in values):
            return Range()
        return Range(min(values).number, max(values).number)

    return argument_range
