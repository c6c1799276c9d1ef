"""End a file's say with the win, so that its author need not think of what follows.

A rule can rule out a plan, or repeat it, only if it is a constraint, a choice, a distance or on a loop
through negation. Those get one more literal. The others stay as they are, and so do their facts.
"""

from collections.abc import Sequence

from tileplan.lp.layout import edited, nodes_in
from tileplan.lp.parsing import statements_of
from tileplan.lp.statements import CHOICE, NEEDS, Predicate, defined_by, downstream, may_branch, upstream
from tileplan.model.source import File


def guarded(files: Sequence[File], others: Sequence[File]) -> tuple[File, ...]:
    risky = {NEEDS} | _on_loops([*others, *files])
    return tuple(_guarded(file, risky) for file in files)


def _on_loops(files: Sequence[File]) -> set[Predicate]:
    within_a_step = [
        each._replace(reads=tuple(atom for atom in each.reads if not atom.lag))
        for each in statements_of(files)
        if each.parameter
    ]
    return {
        predicate
        for seed in may_branch(within_a_step)
        for predicate in upstream({seed}, within_a_step) & downstream({seed}, within_a_step, stop=set())
    }


def _guarded(file: File, risky: set[Predicate]) -> File:
    places = {
        each.begin
        for each in statements_of([file])
        if each.parameter and (not each.defines or each.fault == CHOICE or defined_by([each]) & risky)
    }
    nodes = (node for node in nodes_in(file.name, file.text) if node.begin in places)
    edits = [node.with_condition(f"not won({node.parameter}-1)") for node in nodes]
    return file._replace(guarded=edited(file.text, edits) or " ")
