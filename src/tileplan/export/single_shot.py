"""Turn the files that the ASP engine grounds step by step into the parts of one single-shot program.

In multi-shot solving, a script grounds the part ``step(t)`` once for each value of the constant ``t``. In the
exported program a variable takes the place of that constant, and a predicate lists its values:

    #program step(t).                           % before
    holds(light, t) :- do(press, t).
    #program check(t).
    #external query(t).
    :- query(t), not won(t).

    #const horizon = 20.                        % after
    check(0..horizon).  step(1..horizon).  query(horizon).
    holds(light, T) :- step(T), do(press, T).
    :- check(T), query(T), not won(T).

A plan may win before the horizon. A user's rules must not reject it in the steps that remain, so they get
the guard ``not won(T-1)``, just as when an engine solves them:

    :- do(a, t), t > 3.                         % before
    :- step(T), not won(T-1), do(a, T), T > 3.  % after

A guard is not enough for a rule that reads later steps, such as ``:- not do(a, t+1).``, since it would still
see the steps after the win. With such a rule, the program chooses its last step and must first win there:

    check(0..horizon).  step(1..horizon).  query(horizon).       % usually

    { last(0..horizon) } = 1.                                    % with such a rule
    check(0..N) :- last(N).  step(1..N) :- last(N).  query(N) :- last(N).
    :- last(N), won(N-1).

The files are edited as text, so their comments and their layout are kept.
"""

import re
from collections.abc import Iterator, Mapping, Set
from typing import NamedTuple

from clingo.ast import ASTType

from tileplan.export.facts import format_facts
from tileplan.lp.horizon import HORIZON, rename_horizon
from tileplan.lp.parser import Edit, Statement, apply_edits, parse_files, parse_statements, rename
from tileplan.model.source import AspFile, AspSource

_ALL_STEPS = "{check}(0..horizon).  {step}(1..horizon).  query(horizon)."
_CHOSEN_STEPS = """\
% Some rules read all steps at once, so a plan has just the steps up to its win.
{{ {last}(0..horizon) }} = 1.
{check}(0..N) :- {last}(N).  {step}(1..N) :- {last}(N).  query(N) :- {last}(N).
:- {last}(N), won(N-1)."""
_ADDED_NAMES = ("T", "step", "check", "last", HORIZON, "story", "unfit")
"""The names that an exported program uses besides those of its files."""
_DELETED = "\0"
"""This marks the place of a deleted statement, so that a line with nothing else on it can be removed."""


class SingleShotProgram(NamedTuple):
    """The parts of a program whose answer sets are the plans within the constant ``horizon``."""

    constants: Mapping[str, str]
    steps: str
    """The rules that say which steps there are."""
    facts: tuple[str, ...]
    files: tuple[AspFile, ...]
    """The source's files in the same order, without their program parts."""
    names: Mapping[str, str]
    """For each of `_ADDED_NAMES`, its spelling in this program."""

    @property
    def preamble(self) -> str:
        """The definitions of the constants, and the rules for the steps."""
        definitions = "".join(f"#const {name} = {value}.\n" for name, value in self.constants.items())
        return f"{definitions}\n{self.steps}\n"

    @property
    def text(self) -> str:
        """The whole program, for a solver and not for a reader."""
        return "\n".join([self.preamble, format_facts(self.facts), *(file.text for file in self.files)])


def make_single_shot_program(source: AspSource) -> SingleShotProgram:
    """Return the single-shot form of a task's ASP."""
    names, steps = _choose_unused_names(source), _ALL_STEPS
    if source.has_user_rules:
        from tileplan.lp.rewriting import add_guards, reads_all_steps

        if reads_all_steps(source):
            steps = _CHOSEN_STEPS
        else:
            source = source._replace(files=add_guards(source))
    if source.horizon_name != HORIZON:
        source = _swap_horizons(source, names[HORIZON])
    constants = {**dict(source.constants), HORIZON: str(source.horizon)}
    if source.tuning == "off":
        constants["tuning"] = "off"
    files = tuple(file._replace(text=_rewrite_file(file, names, constants.keys())) for file in source.files)
    return SingleShotProgram(constants, steps.format(**names), source.facts, files, names)


def _choose_unused_names(source: AspSource) -> dict[str, str]:
    """Return an unused name for each of `_ADDED_NAMES`.

    A name that is taken gets a prime. If the rules use ``T``, for example, the step variable is ``T'``.
    """
    statements = parse_files(source.files)
    code = " ".join(statement.code for statement in statements if statement.ast.ast_type != ASTType.Program)
    text = " ".join([code, source.fact_text, *map(" ".join, source.constants)])
    taken = {HORIZON, *re.findall(r"[\w']+", text)}
    names = {}
    for name in _ADDED_NAMES:
        names[name] = name
        while names[name] in taken:
            names[name] += "'"
    return names


def _swap_horizons(source: AspSource, new_name: str) -> AspSource:
    """Rename the user's constant ``horizon`` to `new_name`, so that ``-c horizon=N`` can set the budget.

    In `source`, the budget has a private name such as ``_horizon``. In the result, it is ``horizon``:

        #const horizon = 3.   :- do(a, t), t > horizon.   late(t) :- t = _horizon.     % before
        #const horizon' = 3.  :- do(a, t), t > horizon'.  late(t) :- t = horizon.      % after
    """
    names = {HORIZON: new_name}
    files = (rename_horizon(file, new_name) for file in source.files)
    return source._replace(
        # The fact ``horizon.`` is an atom, which has nothing to do with the constant.
        facts=tuple(rename(fact, names) if fact != HORIZON else fact for fact in source.facts),
        files=tuple(rename_horizon(file, HORIZON, old_name=source.horizon_name) for file in files),
        constants=tuple((rename(name, names), rename(value, names)) for name, value in source.constants),
    )


def _rewrite_file(file: AspFile, names: Mapping[str, str], constants: Set[str]) -> str:
    """Return the single-shot text of a file.

    The `names` come from `_choose_unused_names`. The `constants` are the names that the header defines.
    """
    statements = parse_statements(file.name, file.text)
    edits = [edit for statement in statements for edit in _list_edits(statement, names, constants)]
    text = apply_edits(file.text, edits)
    text = re.sub(rf"(?m)^[ \t]*{_DELETED}[ \t]*\n|{_DELETED}", "", text)
    text = re.sub(r"(?m)[ \t]+$", "", text)
    text = re.sub(r"\n{3,}", "\n\n", text)
    return text if file.needs_guards else _rename_step_in_comments(text, names["T"])


def _list_edits(statement: Statement, names: Mapping[str, str], constants: Set[str]) -> Iterator[Edit]:
    """Yield the edits that make one statement single-shot. For example, in the part ``step(t)``:

        seen(t).                % before
        seen(T) :- step(T).     % after

    Each ``#program`` and ``#external`` is deleted, and so is the ``#const`` of any of the `constants`.
    """
    kind = statement.ast.ast_type
    is_defined_in_header = kind == ASTType.Definition and statement.ast.name in constants
    if kind in (ASTType.Program, ASTType.External) or is_defined_in_header:
        yield statement.begin, statement.end, _DELETED
    elif statement.parameter and kind in (ASTType.Rule, ASTType.Heuristic):
        yield statement.add_condition(f"{names[statement.part]}({names['T']})")
        yield from statement.replace_constant(statement.parameter, names["T"])


def _rename_step_in_comments(text: str, variable: str) -> str:
    """Replace the word ``t`` in the comments of a built-in file, so that they still match the rules.

        % step t is the t-th unit of the budget     (before)
        % step T is the T-th unit of the budget     (after)

    A ``t`` after an apostrophe or a hyphen is kept, as in "don't". The exception is a difference: ``9-t``.
    """
    word_t = r"(?<![\w'-])t\b|(?<=[0-9]-)t\b"
    return re.sub(r"%.*", lambda comment: re.sub(word_t, variable, comment.group()), text)
