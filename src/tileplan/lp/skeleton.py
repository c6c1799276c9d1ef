"""Name the predicates of the skeleton, ``planning.lp``, and run the timing analysis on a game that uses it.

The header of ``planning.lp`` says what its predicates mean.
"""

from collections.abc import Sequence
from functools import lru_cache

from tileplan.lp.statements import Rule, find_constants, find_defined, parse_rules
from tileplan.lp.timing import Timing
from tileplan.lp.values import make_evaluator, make_range_finder
from tileplan.model.source import AspFile, AspSource, Constants, get_fact_name

ACTION, DO, HOLDS, NEEDS = ("action", 1), ("do", 2), ("holds", 2), ("needs", 2)
QUERY, SKIPS, TUNED, TURN, WON = ("query", 1), ("skips", 1), ("tuned", 0), ("turn", 1), ("won", 1)
ENDS, INERTIAL, INIT = ("ends", 2), ("inertial", 1), ("init", 1)
UPPER_CASE = ("upper_case", 1)
"""A game defines ``upper_case(t)`` to have the action of step t written in upper case, as a push is."""

OUTCOME = frozenset({ACTION, DO, HOLDS, SKIPS, TURN, WON})
"""The predicates that describe a plan and its states. A game's tuning must not change them along a plan."""

LEVEL = "the level"
"""The file name that a level's facts get when they are analysed as rules."""


def analyse_timing(source: AspSource) -> Timing:
    """Return the timing of the source's files, and of those facts whose predicates a step defines too."""
    return _analyse(source._replace(history=()))  # The history does not matter, and would defeat the cache.


@lru_cache(maxsize=8)
def _analyse(source: AspSource) -> Timing:
    rules = parse_rules(source.files)
    timed_names = {name.lstrip("-") for name, _ in find_defined(rule for rule in rules if rule.parameter)}
    if facts := [fact for fact in source.facts if get_fact_name(fact) in timed_names]:
        rules += parse_rules([AspFile(LEVEL, "".join(f"{fact}.\n" for fact in facts))])
    # The horizon counts as unknown, so that one analysis is valid for every level and budget.
    values = find_constants(source.files) | source.all_constants
    constants = tuple((name, value) for name, value in values.items() if name != source.horizon_name)
    timing = _analyse_without_ranges(rules, constants)
    # Finding the values that the facts' arguments take means grounding, so it is done only if it may help.
    if timing.has_unbounded_variable_times():
        texts = source.fact_text, *(file.text for file in source.files)
        return Timing(rules, make_evaluator(constants), make_range_finder(texts, source.arguments))
    return timing


@lru_cache(maxsize=8)
def _analyse_without_ranges(rules: Sequence[Rule], constants: Constants) -> Timing:
    return Timing(rules, make_evaluator(constants))
