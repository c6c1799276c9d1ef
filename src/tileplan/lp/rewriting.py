"""Rewrite the text of ASP files, while every rule stays on its line so that errors can still be located.

`rewrite` makes three changes to a user's rules, so that grounding them step by step gives the same plans as
grounding them all at once. If some rule is not causal, it changes nothing, and the program has to be grounded
anew for each horizon.

A *guard* makes a rule stop applying after the win, so that a plan is still found when the horizon exceeds its
cost. Only rules that can remove or add an answer set get a guard, so that other rules still derive facts::

    :- do(u, t).                                        % before
    :- not won(t-1), do(u, t).                          % after

Some rules read a *copy* of an earlier step's atom, since the grounder would define the atom itself again (see
`Timing.find_atoms_to_copy`). Step 0 is copied in ``base``, and each later step just after it is grounded::

    p(t) :- q(t) : p(t-1).                              % before
    p(t) :- q(t) : _was_p(t-1).                         % after
    #program _copy(_t). _was_p(_t+(0)) :- p(_t+(0)).    % added

A rule that is the same in every step *moves to base*, since each step would define its head again::

    slow(two).                                          % before
    #program base. slow(two). #program step(t).         % after

The other two rewrites, `restrict_choice` and `extract_causal_part`, are used to replay moves.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from tileplan.errors import UsageError
from tileplan.lp.dependencies import find_branching_predicates, find_dependents
from tileplan.lp.parser import Edit, apply_edits
from tileplan.lp.program import Encoding
from tileplan.lp.skeleton import DO, LEVEL, NEEDS, SKIPS, TURN, analyse_timing
from tileplan.lp.statements import Predicate, Rule, RuleAtom, find_defined, format_atom, parse_rules
from tileplan.lp.timing import TimeArgument, Timing
from tileplan.model.source import SKELETON, AspFile, AspSource

_SOLVE_INTERVAL = 4
"""The `Encoding.solve_interval` for a user's rules."""

EditsByFile = Mapping[tuple[str, str], Sequence[Edit]]
"""The edits to make in each file, by the file's `key`."""


def edit_files(files: Sequence[AspFile], *edit_sets: EditsByFile) -> tuple[AspFile, ...]:
    """Return the files with the edits of all the sets made."""
    edited = []
    for file in files:
        edits = (edit for edit_set in edit_sets for edit in edit_set.get(file.key, ()))
        edited.append(file._replace(text=apply_edits(file.text, edits)))
    return tuple(edited)


def rewrite(source: AspSource, *extra_edits: EditsByFile) -> Encoding:
    """Return the encoding that has the guards, the copies, the moves to base and any `extra_edits`."""
    edits, encoding = _prepare_rewrite(analyse_timing(source), source.files, source.private_prefix)
    return encoding._replace(texts=tuple(file.text for file in edit_files(source.files, edits, *extra_edits)))


def add_guards(source: AspSource) -> tuple[AspFile, ...]:
    """Return the files with their guards and no other change."""
    return edit_files(source.files, _make_guards(analyse_timing(source), source.files))


def reads_all_steps(source: AspSource) -> bool:
    """Return whether a rule is not causal, or would read later steps if all were grounded in one call."""
    timing = analyse_timing(source)
    return bool(timing.non_causal_rules or timing.cumulative_constraints)


@lru_cache(maxsize=8)
def _prepare_rewrite(timing: Timing, files: Sequence[AspFile], prefix: str) -> tuple[EditsByFile, Encoding]:
    """Return the edits that `rewrite` makes, and its encoding without the texts."""
    if timing.non_causal_rules:
        return {}, Encoding((), is_single_shot=True)
    edits = _make_guards(timing, files)
    for rule in timing.static_rules:
        edits[rule.file.key] += _move_to_base(rule)
    copied: set[Predicate] = set()
    for rule in _list_user_step_rules(timing, files):
        atoms = timing.find_atoms_to_copy(rule)
        copied.update(atom.predicate for atom in atoms)
        # The members of a pool share their name, so they give the same edit.
        edits[rule.file.key] += {_prefix_name(rule, atom, f"{prefix}was_") for atom in atoms}
    copies = {predicate: timing.time_arguments[predicate] for predicate in sorted(copied)}
    return edits, Encoding(
        (),
        copy_rules="\n".join(_make_copy_rules(copies, prefix)),
        is_stepwise=bool(copies or timing.cumulative_constraints),
        solve_interval=_SOLVE_INTERVAL,
        state_rules=_make_state_rules(timing, copies, prefix),
    )


def _list_user_step_rules(timing: Timing, files: Sequence[AspFile]) -> list[Rule]:
    """Return the user's rules that are grounded anew for each step."""
    user_files = {file.key for file in files if file.needs_guards}
    return [rule for rule in timing.rules if rule.file.key in user_files and timing.is_step_rule(rule)]


def _make_guards(timing: Timing, files: Sequence[AspFile]) -> dict[tuple[str, str], list[Edit]]:
    """Return the edits that add ``not won(t-1)`` to each user rule that could remove or add an answer set."""

    def may_be_in_same_step(atom: RuleAtom) -> bool:
        return atom not in timing.atom_times or not timing.atom_times[atom].is_earlier

    step_rules = list(filter(timing.is_step_rule, timing.rules))
    # A rule for needs/2 can rule out a plan too, since the skeleton forbids needs(N, t) with N > 0 at a win.
    guarded_heads = {NEEDS} | find_branching_predicates(step_rules, may_be_in_same_step)
    edits = defaultdict(list)
    for rule in _list_user_step_rules(timing, files):
        if rule.is_constraint_or_choice or rule.head_predicates & guarded_heads:
            edits[rule.file.key].append(rule.statement.add_condition(f"not won({rule.parameter}-1)"))
    return edits


def _move_to_base(rule: Rule) -> list[Edit]:
    """Return the edits that switch to the part ``base`` before a rule, and back after it."""
    begin, end = rule.statement.begin, rule.statement.end
    return [(begin, begin, "#program base. "), (end, end, f" #program {rule.part}({rule.parameter}).")]


def _prefix_name(rule: Rule, atom: RuleAtom, prefix: str) -> Edit:
    """Return the edit that puts a prefix in front of an atom's name, and after any minus sign."""
    statement = rule.statement
    atom_begin = statement.locate(atom.ast.location.begin) - statement.begin
    name = re.compile(r"[\w']").search(statement.code, atom_begin)
    assert name is not None
    offset = statement.begin + name.start()
    return offset, offset, prefix


def _make_copy_rules(copies: Mapping[Predicate, TimeArgument], prefix: str) -> Iterator[str]:
    """Yield the rules that make the copies. Step 0 is copied in ``base``, for ``check(0)`` to read."""
    for predicate, (position, offset) in copies.items():
        for part, time in (("base", "T"), (f"{prefix}copy({prefix}t)", f"{prefix}t+({offset})")):
            copy = format_atom(predicate, position, time, f"{prefix}was_")
            yield f"#program {part}. {copy} :- {format_atom(predicate, position, time)}."


def _make_state_rules(timing: Timing, copies: Mapping[Predicate, TimeArgument], prefix: str) -> str:
    """Return the rules that collect a checkpoint: ``_state(Atom, t)`` for each atom that later steps read.

    The result is empty if some rule may read the whole past. Reading ``p(t-2)`` gives this rule::

        _state(p(T), _t) :- p(T), T = _t+(-1).._t+(0).
    """
    depths = timing.find_lookback(timing.rules)
    if math.inf in depths.values():
        return ""
    rules = [f"#program {prefix}state({prefix}t)."]
    for predicate, depth in depths.items():
        position, offset = timing.time_arguments[predicate]
        times = f"T = {prefix}t+({offset - int(depth) + 1})..{prefix}t+({offset})"
        atoms = [format_atom(predicate, position, "T")]
        if predicate in copies:
            atoms.append(format_atom(predicate, position, "T", f"{prefix}was_"))
        rules += (f"{prefix}state({atom}, {prefix}t) :- {atom}, {times}." for atom in atoms)
    return "\n".join(rules)


@lru_cache(maxsize=8)
def restrict_choice(skeleton: str, prefix: str) -> str:
    """Return the skeleton's text, changed so that a step can choose only the actions that it is offered.

    `Program` defines ``_offered/2`` to make each step of a history repeat its action::

        { do(A, t) : action(A) } = 1 :- turn(t).                    % before
        { do(A, t) : _offered(A, t), action(A) } = 1 :- turn(t).    % after
    """
    edits = []
    for rule in parse_rules([AspFile(SKELETON, skeleton)]):
        for head in rule.heads:
            if rule.is_choice and head.predicate == DO:
                action, time = head.arguments
                offered = f"{prefix}offered({action.text}, {time.text})"
                edits.append(rule.statement.add_element_condition(head.ast, offered))
    assert edits, "the skeleton has no choice rule for do/2"
    return apply_edits(skeleton, edits)


def extract_causal_part(source: AspSource) -> AspSource:
    """Return the game without the rules that are not causal, and without all that depends on them.

    The remaining rules allow every plan of the game. So moves that they forbid are illegal in the game too,
    whatever follows. Of these three rules, only the last one remains::

        late(t) :- do(u, t+1).      % removed, since it reads a later step
        :- late(t), do(d, t).       % removed, since it depends on late/1
        :- do(l, t).

    If ``skips/1`` loses its rules in this way, ``{ skips(t) }.`` is added in their place.
    """
    while source.has_user_rules and (timing := analyse_timing(source)).non_causal_rules:
        # The played moves fix do/2 and turn/1, so a rule need not be dropped for reading these two.
        unknown = find_dependents(find_defined(timing.non_causal_rules), timing.rules, stop={DO, TURN})
        dropped = [
            rule
            for rule in timing.rules
            if rule in timing.non_causal_rules or (rule.head_predicates | rule.read_predicates) & unknown
            if rule.head_predicates.isdisjoint({DO, TURN}) or rule.file.name == LEVEL
        ]
        if not dropped:
            raise UsageError(
                "a plan cannot be replayed where the choice of an action may look at a later step"
            )
        source = _remove_rules(source, dropped)
        if SKIPS in unknown:
            may_skip = AspFile("", "#program step(t). { skips(t) }.", needs_guards=True)
            source = source._replace(files=(*source.files, may_skip))
    return source


def _remove_rules(source: AspSource, rules: Sequence[Rule]) -> AspSource:
    """Return the source without the given rules, which may include facts of the level."""
    removals, removed_facts = defaultdict(list), set()
    for rule in rules:
        removals[rule.file.key].append(rule.statement.remove())
        if rule.file.name == LEVEL:
            removed_facts.add(rule.file.text[rule.statement.begin : rule.statement.end].removesuffix("."))
    return source._replace(
        files=edit_files(source.files, removals),
        facts=tuple(fact for fact in source.facts if fact not in removed_facts),
    )
