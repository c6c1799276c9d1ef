"""Set the tuning of an emitted program apart, and switch it off once somebody edits the level's facts.

The tuning may rely on facts that Python has computed for the level, such as the distance of each cell from a
goal. After an edit these could hide plans. So the program lists the facts for which they were computed:

    cell(11). cell(12). cell(13). init(hero(11)).       % the level

    unfit :- not 3 { cell(_) } 3.                       % the rules
    unfit :- X = (11..13), not cell(X).
    unfit :- not 1 { init(_) } 1.
    unfit :- X = (11), not init(hero(X)).

The text ``hero(11)`` does not occur in these rules, so an editor's "replace all" changes only the level. The
grounder decides ``unfit``, so the solver never sees these rules.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import groupby
from textwrap import fill

from clingo import Symbol, SymbolType

from tileplan.lp.base import GroundBase
from tileplan.lp.parser import apply_edits, parse_statements
from tileplan.lp.skeleton import INIT, TUNED
from tileplan.lp.statements import Predicate, find_defined, find_read, parse_rules
from tileplan.lp.terms import get_name
from tileplan.model.source import AspFile, AspSource, get_fact_name

_LINE_WIDTH = 100
_UNFIT_NOTE = "% The tuning was made for just these facts. After any edit of them, it is unfit and stays off."


def split_off_tuning(file: AspFile) -> tuple[str, str]:
    """Return the text of a file before and after its heading "redundant", below which the tuning stands.

    The file stays whole if it has no such heading, or if the heading may be inside a statement or a comment.
    """
    text = file.text
    if "%*" in text or not (heading := re.search(r"(?m)^% - redundant -+\n", text)):
        return text, ""
    if any(each.begin < heading.start() < each.end for each in parse_statements(file.name, text)):
        return text, ""
    return text[: heading.start()], text[heading.end() :]


def find_tuning_facts(facts: Iterable[str], files: Sequence[AspFile]) -> list[str]:
    """Return the facts that only the tuning reads."""
    in_game, in_tuning = (
        {name for name, _ in find_read(parse_rules(AspFile("", text) for text in texts))}
        for texts in zip(*map(split_off_tuning, files), strict=True)
    )
    only_in_tuning = in_tuning - in_game
    return [fact for fact in facts if get_fact_name(fact) in only_in_tuning]


def add_condition_to_tuned(skeleton: AspFile, literal: str) -> AspFile:
    """Return the skeleton with one more literal in its rule for ``tuned``."""
    rules = (rule for rule in parse_rules([skeleton]) if TUNED in rule.head_predicates)
    edits = (rule.statement.add_condition(literal) for rule in rules)
    return skeleton._replace(text=apply_edits(skeleton.text, edits))


def write_unfit_rules(head: str, source: AspSource, derived: Set[Predicate]) -> str:
    """Return rules that derive `head` if the facts that the encoding reads differ from those of the source.

    The `derived` predicates are left out, since the program derives them from the others.
    """
    skeleton, encoding, *_ = source.files
    game_rules, _ = split_off_tuning(encoding)
    read = find_read(parse_rules([AspFile("", game_rules)]))
    defined = find_defined(parse_rules([skeleton, encoding]))
    level_predicates = (read - defined - derived) | {INIT}
    return "\n".join([_UNFIT_NOTE, *_compare_atoms(head, level_predicates, GroundBase(source))])


def _compare_atoms(head: str, predicates: Iterable[Predicate], base: GroundBase) -> Iterator[str]:
    """Yield rules that derive `head` unless each predicate has exactly the atoms that it has in `base`."""
    for name, arity in sorted(predicates):
        atoms, any_atom = base.list_atoms(name, arity), _format_atom(name, ["_"] * arity)
        if not atoms:
            yield f"{head} :- {any_atom}."
            continue
        yield f"{head} :- not {len(atoms)} {{ {any_atom} }} {len(atoms)}."
        values_by_pattern = defaultdict(list)
        for atom in atoms:
            pattern, values = _split_atom(atom)
            values_by_pattern[pattern].append(values)
        for pattern, all_values in values_by_pattern.items():
            variables = _format_tuple(_name_variables(len(all_values[0])))
            binding = f"{variables} = ({_format_pool(all_values)}), " if all_values[0] else ""
            yield _wrap_rule(f"{head} :- {binding}not {pattern}.")


def _wrap_rule(rule: str) -> str:
    """Return a rule broken into lines, unless it has a string, which a line break would change."""
    if '"' in rule:
        return rule
    return fill(rule, _LINE_WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)


def _split_atom(atom: Symbol) -> tuple[str, Sequence[Symbol]]:
    """Return an atom with variables, and their values: ``init(hero(X))`` and 27 for ``init(hero(27))``."""
    if len(atom.arguments) == 1 and get_name(atom.arguments[0]) and atom.arguments[0].positive:
        pattern, values = _split_atom(atom.arguments[0])
        return f"{atom.name}({pattern})", values
    return _format_atom(atom.name, _name_variables(len(atom.arguments))), atom.arguments


def _name_variables(count: int) -> list[str]:
    return ["X"] if count == 1 else [f"X{number}" for number in range(1, count + 1)]


def _format_atom(name: str, arguments: Sequence[str]) -> str:
    return f"{name}({', '.join(arguments)})" if arguments else name


def _format_tuple(terms: Sequence[str]) -> str:
    return terms[0] if len(terms) == 1 else f"({', '.join(terms)})"


def _format_pool(all_values: Sequence[Sequence[Symbol]]) -> str:
    """Return sorted tuples as the members of a pool. Consecutive numbers become an interval."""
    if not all(len(values) == 1 and values[0].type == SymbolType.Number for values in all_values):
        return "; ".join(",".join(map(str, values)) for values in all_values)
    members = []
    for _, run in groupby(
        enumerate(value.number for [value] in all_values), key=lambda pair: pair[1] - pair[0]
    ):
        first, *others = (number for _, number in run)
        members.append(f"{first}..{others[-1]}" if others else str(first))
    return "; ".join(members)
