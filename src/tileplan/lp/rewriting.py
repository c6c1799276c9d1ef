"""Rewrite a user's rules so that grounding them step by step gives the answers of grounding them at once.

A *guard* makes a rule stop applying after the win, so that a plan also solves every longer horizon. Only the
rules that can rule out a plan or repeat it get one, so the facts that other rules derive stay facts::

    :- do(u, t).                    :- not won(t-1), do(u, t).

A *copy* keeps the grounder from defining an earlier atom again. It is grounded between the steps::

    p(t) :- q(t) : p(t-1).          p(t) :- q(t) : _was_p(t-1).

A rule that is the same in every step moves to ``base``::

    slow(two).                      #program base. slow(two). #program step(t).

Every rewrite keeps the lines of its file. Where some rule is not causal, nothing is rewritten, and the
program is grounded anew for each horizon.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from tileplan.errors import UsageError
from tileplan.lp.dependencies import find_branching_predicates, find_dependents
from tileplan.lp.parser import Edit, apply_edits
from tileplan.lp.program import CHECKPOINT_EVERY, Encoding
from tileplan.lp.skeleton import DO, LEVEL, NEEDS, SKIPS, TURN, timing_of
from tileplan.lp.statements import Predicate, Rule, find_defined, find_read, parse_rules, write_atom
from tileplan.lp.timing import TimeArgument, Timing
from tileplan.model.source import SKELETON, AspFile, AspSource

Edits = Mapping[tuple[str, str], Sequence[Edit]]
"""The edits for each file, by its name and its text."""


def rewrite(source: AspSource, more: Edits | None = None) -> Encoding:
    """Return the texts to ground for a game, with `more` edits made as well."""
    edits: dict[tuple[str, str], list[Edit]] = defaultdict(list)
    encoding = Encoding(())
    # A built-in game's rules are analysed only for the checkpoints of a long history.
    if source.has_user_rules or len(source.history) > CHECKPOINT_EVERY:
        ours, encoding = _rewrite(timing_of(source), source.files, source.private_prefix)
        edits.update((file, list(each)) for file, each in ours.items())
    for file, each in (more or {}).items():
        edits[file] += each
    return encoding._replace(texts=tuple(apply_edits(file.text, edits[file.key]) for file in source.files))


def reads_all_steps(source: AspSource) -> bool:
    """Return whether some rule would read later steps if all steps were grounded in one call."""
    timing = timing_of(source)
    return bool(timing.obstacles or timing.cumulative_constraints)


def add_guards(source: AspSource) -> tuple[AspFile, ...]:
    """Return the files with their guards and no other change."""
    guards = _guards(timing_of(source), source.files)
    return tuple(file._replace(text=apply_edits(file.text, guards[file.key])) for file in source.files)


@lru_cache(maxsize=8)
def _rewrite(timing: Timing, files: Sequence[AspFile], prefix: str) -> tuple[Edits, Encoding]:
    if timing.obstacles:
        return {}, Encoding((), is_one_shot=True)
    edits, copied = _guards(timing, files), set[Predicate]()
    for rule in timing.static_rules:
        begin, end = rule.node.begin, rule.node.end
        back = f" #program {rule.part}({rule.parameter})."
        edits[rule.file.key] += (begin, begin, "#program base. "), (end, end, back)
    for rule in _users_rules(timing, files):
        atoms = timing.atoms_to_copy(rule)
        copied.update(atom.predicate for atom in atoms)
        for begin in {rule.node.locate(atom.ast.location.begin) for atom in atoms}:
            name = re.compile(r"[\w']").search(rule.node.code, begin - rule.node.begin)
            assert name is not None
            at = rule.node.begin + name.start()
            edits[rule.file.key].append((at, at, f"{prefix}was_"))
    copies = {predicate: timing.time_arguments[predicate] for predicate in sorted(copied)}
    return edits, Encoding(
        (),
        copies="\n".join(_copy_rules(copies, prefix)),
        is_stepwise=bool(copies or timing.cumulative_constraints),
        state=_state_rules(timing, copies, prefix),
    )


def _users_rules(timing: Timing, files: Sequence[AspFile]) -> list[Rule]:
    users = {file.key for file in files if file.has_user_rules}
    return [rule for rule in timing.rules if rule.file.key in users and timing.is_in_a_step(rule)]


def _guards(timing: Timing, files: Sequence[AspFile]) -> dict[tuple[str, str], list[Edit]]:
    in_steps, readings = list(filter(timing.is_in_a_step, timing.rules)), timing.readings
    risky = {NEEDS} | find_branching_predicates(
        in_steps, lambda atom: atom not in readings or not readings[atom].is_earlier
    )
    edits = defaultdict(list)
    for rule in _users_rules(timing, files):
        if rule.restricts or rule.defines & risky:
            edits[rule.file.key].append(rule.node.add_condition(f"not won({rule.parameter}-1)"))
    return edits


def _copy_rules(copies: Mapping[Predicate, TimeArgument], prefix: str) -> Iterator[str]:
    """Yield the rules that make the copies. Those of step 0 are in ``base``, for ``check(0)`` to read."""
    for predicate, (position, offset) in copies.items():
        for part, time in (("base", "T"), (f"{prefix}copy({prefix}t)", f"{prefix}t+({offset})")):
            copy, original = (write_atom(predicate, position, time, each) for each in (f"{prefix}was_", ""))
            yield f"#program {part}. {copy} :- {original}."


def _state_rules(timing: Timing, copies: Mapping[Predicate, TimeArgument], prefix: str) -> str:
    """Return rules that derive ``_state(Atom, t)`` for each atom that the steps after t may read.

    The result is empty if some rule may read the whole past.
    """
    depths = timing.lookback(timing.rules)
    if math.inf in depths.values():
        return ""
    rules = [f"#program {prefix}state({prefix}t)."]
    for predicate, depth in depths.items():
        position, offset = timing.time_arguments[predicate]
        times = f"T = {prefix}t+({offset - int(depth) + 1})..{prefix}t+({offset})"
        for version in ("", f"{prefix}was_") if predicate in copies else ("",):
            atom = write_atom(predicate, position, "T", version)
            rules.append(f"{prefix}state({atom}, {prefix}t) :- {atom}, {times}.")
    return "\n".join(rules)


@lru_cache(maxsize=8)
def restrict_choice(skeleton: str, prefix: str) -> str:
    """Return the skeleton's text, changed so that a step can choose only the actions that it is offered."""
    edits = []
    for rule in parse_rules([AspFile(SKELETON, skeleton)]):
        for head in rule.heads:
            if rule.is_choice and head.predicate == DO:
                action, time = head.arguments
                offered = f"{prefix}offered({action.text}, {time.text})"
                edits.append(rule.node.add_element_condition(head.ast, offered))
    assert edits, "the skeleton has no choice rule for do/2"
    return apply_edits(skeleton, edits)


def extract_causal_part(source: AspSource) -> AspSource:
    """Return the game without the rules that are not causal, and without all that depends on them.

    Every plan of the game is a legal line of play in what is left. So a line that is illegal there is illegal
    in the game, however it goes on.
    """
    while source.has_user_rules and (timing := timing_of(source)).obstacles:
        # A line of play fixes do and turn, so what depends on them stays known.
        unknown = find_dependents(find_defined(timing.obstacles), timing.rules, stop={DO, TURN})
        dropped = [
            rule
            for rule in timing.rules
            if rule in timing.obstacles or (rule.defines | find_read([rule])) & unknown
            if rule.defines.isdisjoint({DO, TURN}) or rule.file.name == LEVEL
        ]
        if not dropped:
            raise UsageError(
                "a plan cannot be replayed where the choice of an action may look at a later step"
            )
        source = _without(source, dropped)
        if SKIPS in unknown:
            may_skip = AspFile("", "#program step(t). { skips(t) }.", has_user_rules=True)
            source = source._replace(files=(*source.files, may_skip))
    return source


def _without(source: AspSource, rules: Sequence[Rule]) -> AspSource:
    removals = defaultdict(list)
    for rule in rules:
        removals[rule.file.key].append(rule.node.remove())
    of_the_level = (rule for rule in rules if rule.file.name == LEVEL)
    facts = {rule.file.text[rule.node.begin : rule.node.end - 1] for rule in of_the_level}
    return source._replace(
        files=tuple(file._replace(text=apply_edits(file.text, removals[file.key])) for file in source.files),
        facts=tuple(fact for fact in source.facts if fact not in facts),
    )
