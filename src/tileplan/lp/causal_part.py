"""Relax a game to its causal rules, which can be simulated step by step."""

from collections import defaultdict
from collections.abc import Sequence

from tileplan.errors import UsageError
from tileplan.lp.dependencies import downstream
from tileplan.lp.layout import edited
from tileplan.lp.skeleton import DO, LEVEL, SKIPS, TURN, timing_of
from tileplan.lp.statements import Rule, defined_by, read_by
from tileplan.model.source import File, Source


def causal_part(source: Source) -> Source:
    """Return the game without the rules that are not causal, and without all that depends on them.

    Every plan of the game is a legal line of play in what is left. So a line that is illegal there is illegal
    in the game, however it goes on.
    """
    while source.is_foreign and (timing := timing_of(source)).obstacles:
        # A line of play fixes do and turn, so what depends on them stays known.
        unknown = downstream(defined_by(timing.obstacles), timing.rules, stop={DO, TURN})
        dropped = [
            rule
            for rule in timing.rules
            if rule in timing.obstacles or (rule.defines | read_by([rule])) & unknown
            if rule.defines.isdisjoint({DO, TURN}) or rule.file.name == LEVEL
        ]
        if not dropped:
            raise UsageError(
                "a plan cannot be replayed where the choice of an action may look at a later step"
            )
        source = _without(source, dropped)
        if SKIPS in unknown:
            may_skip = File("", "#program step(t). { skips(t) }.", needs_guards=True)
            source = source._replace(files=(*source.files, may_skip))
    return source


def _without(source: Source, rules: Sequence[Rule]) -> Source:
    removals = defaultdict(list)
    for rule in rules:
        removals[rule.file.key].append(rule.node.remove())
    of_the_level = (rule for rule in rules if rule.file.name == LEVEL)
    facts = {rule.file.text[rule.node.begin : rule.node.end - 1] for rule in of_the_level}
    return source._replace(
        files=tuple(file._replace(text=edited(file.text, removals[file.key])) for file in source.files),
        facts=tuple(fact for fact in source.facts if fact not in facts),
    )
