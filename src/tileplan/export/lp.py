"""Export a task as one single-shot ASP program, made from the files that the ASP engine grounds step by step.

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

from clingo.ast import ASTType

from tileplan.export.facts import format_facts
from tileplan.lp.horizon import HORIZON, rename_horizon
from tileplan.lp.parser import Edit, Statement, apply_edits, parse_files, parse_statements, rename
from tileplan.lp.program import make_source_to_solve
from tileplan.model.game import Task
from tileplan.model.source import AspFile, AspSource
from tileplan.printable import make_printable

_HEADER = """\
% Level: {title}
%
% Each answer set is one plan, as do(Action, Time) atoms. Time is the budget spent.
%   clingo FILE                    one plan
%   clingo FILE -n0                every plan
%   clingo FILE -n0 -c horizon=N   every plan that costs N or less
%
{tuning}{choices}{renamed}
{constants}

{steps}
"""
_ALL_STEPS = "{check}(0..horizon).  {step}(1..horizon).  query(horizon)."
_CHOSEN_STEPS = """\
% Some rules read all steps at once, so a plan has just the steps up to its win.
{{ {last}(0..horizon) }} = 1.
{check}(0..N) :- {last}(N).  {step}(1..N) :- {last}(N).  query(N) :- {last}(N).
:- {last}(N), won(N-1)."""
_RENAMED_HORIZON_NOTE = "% The rules have a horizon of their own, which is called {name} here.\n"
_TUNING_ON_NOTE = """\
% The tuning, which is all that depends on `tuned`, assumes these very rules and facts.
% If you change any, it can hide plans. Then turn it off:
%   clingo FILE -c tuning=off
"""
_TUNING_OFF_NOTE = """\
% The tuning, which is all that depends on `tuned`, assumes the game's own rules and facts.
% With others it can hide plans, so it is turned off here: tuning=off.
"""
_PROJECTION_NOTE = """\
%
% These rules may leave more than the action open. To see each plan once, add --project.
"""
_DELETED = "\0"
"""This marks the place of a deleted statement, so that a line with nothing else on it can be removed."""


def export_task(task: Task, title: str) -> dict[str, str]:
    """Return the file ``level.lp``."""
    return {"level.lp": make_single_shot_program(make_source_to_solve(task), title)}


def make_single_shot_program(source: AspSource, title: str) -> str:
    """Return a program whose answer sets are the plans within the constant ``horizon``."""
    names, has_choices = _choose_unused_names(source), _has_choices(source)
    steps, renamed = _ALL_STEPS, ""
    if source.has_user_rules:
        from tileplan.lp.rewriting import add_guards, reads_all_steps

        if reads_all_steps(source):
            steps = _CHOSEN_STEPS
        else:
            source = source._replace(files=add_guards(source))
    if source.horizon_name != HORIZON:
        source = _swap_horizons(source, names[HORIZON])
        renamed = _RENAMED_HORIZON_NOTE.format(name=names[HORIZON])
    constants = {**dict(source.constants), HORIZON: str(source.horizon)}
    if source.tuning == "off":
        constants["tuning"] = "off"
    header = _HEADER.format(
        title=title,
        tuning=_TUNING_OFF_NOTE if source.tuning == "off" else _TUNING_ON_NOTE,
        choices=_PROJECTION_NOTE if has_choices else "",
        renamed=renamed,
        constants="\n".join(f"#const {name} = {value}." for name, value in constants.items()),
        steps=steps.format(**names),
    )
    sections = [header, _format_section("the level", format_facts(source.facts))]
    for file in source.files:
        text = _rewrite_file(file, names, constants.keys())
        sections.append(_format_section(make_printable(file.name), text))
    return "\n".join(sections)


def _format_section(name: str, text: str) -> str:
    """Return the text under a heading such as ``% = the level =====``."""
    heading = f"% = {name} ".ljust(71, "=")
    return f"{heading}\n\n{text.strip()}\n"


def _has_choices(source: AspSource) -> bool:
    """Return whether a file after the first, which is the skeleton, has a choice rule or a disjunction."""
    asts = (statement.ast for statement in parse_files(source.files[1:]))
    return any(ast.ast_type == ASTType.Rule and ast.head.ast_type != ASTType.Literal for ast in asts)


def _choose_unused_names(source: AspSource) -> dict[str, str]:
    """Return an unused name for each of ``T``, ``step``, ``check``, ``last`` and ``horizon``.

    A name that is taken gets a prime. If the rules use ``T``, for example, the step variable is ``T'``.
    """
    statements = parse_files(source.files)
    code = " ".join(statement.code for statement in statements if statement.ast.ast_type != ASTType.Program)
    text = " ".join([code, source.fact_text, *map(" ".join, source.constants)])
    taken = {HORIZON, *re.findall(r"[\w']+", text)}
    names = {}
    for name in ("T", "step", "check", "last", HORIZON):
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
