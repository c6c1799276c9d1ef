"""Decide whether a user's files are a standalone program, check them, and find the horizon and the budget."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clingo import Control
from clingo.ast import ASTType

from tileplan.errors import UsageError
from tileplan.lp.dependencies import find_negation_loops
from tileplan.lp.expressions import Term
from tileplan.lp.log import ClingoLog, make_file_error
from tileplan.lp.parser import (
    Edit,
    apply_edits,
    blank_out_comments,
    find_names,
    parse_statements,
    remove_incmode,
)
from tileplan.lp.skeleton import ACTION, DO, QUERY, WON
from tileplan.lp.standalone.parsing import ParsedProgram, parse_program
from tileplan.lp.standalone.times import ProgramTimes, read_sum
from tileplan.lp.statements import Rule, find_defined, find_read
from tileplan.lp.validate import find_extension_error
from tileplan.model.options import LoadOptions
from tileplan.model.source import AspFile, Constants, StandaloneProgram, format_constant_options
from tileplan.printable import make_printable, quote
from tileplan.reading.limits import MAX_BUDGET

_TELINGO = re.compile(r"#program\s+(?:initial|dynamic|always|final)\s*\.|&(?:tel|del)\s*\{")
_STEP_PART = re.compile(r"#program\s+step\s*\(")
_CHECK_PART = re.compile(r"#program\s+check\s*\(")
_HORIZON = re.compile(r"(_*[a-z][\w']*)(/1)?")
_SIGN = ("sign", 2)
"""A game defines this predicate to say what the characters in its grids stand for."""


class LoadedProgram(NamedTuple):
    """A standalone program with what its files say about the horizon."""

    program: StandaloneProgram
    budget: int | None
    notice: str = ""
    """A message that says which constant was taken for the horizon, if the user has named none."""


def is_standalone(files: Sequence[AspFile], options: LoadOptions) -> bool:
    """Return whether the files are a program for plain clingo, and not a game on the skeleton.

    Nothing that can be played as a game counts as standalone. A faulty game should not count either, since
    its author needs the errors that explain the skeleton.
    """
    constants = options.constants
    code = " ".join(blank_out_comments(file.text) for file in files)
    if _uses_incmode(files):
        return True
    if _STEP_PART.search(code):
        if "query" not in code:
            return False
        rules = parse_program(tuple(files), constants, True).rules
        expects_skeleton = DO in find_read(rules) - find_defined(rules)
        return QUERY in find_read(rules) and not expects_skeleton
    if options.horizon is not None or _TELINGO.search(code):
        return True
    if _CHECK_PART.search(code):
        return False
    program = parse_program(tuple(files), constants, False)
    defined = find_defined(program.rules) | program.facts.keys()
    wins = [head for rule in program.rules for head in rule.heads if head.predicate == WON]
    if {ACTION, WON} <= defined and all(head.arguments[0].text == "0" for head in wins):
        return False  # a game without steps, which may be won at the start
    if not any(rule.is_choice for rule in program.rules) and not find_negation_loops(program.rules):
        return False
    # The command `show` can draw an unfinished game that has no steps yet. Such a game has no horizon,
    # and it either defines sign/2 or has neither #show nor #minimize.
    has_output = program.list_directives(ASTType.ShowSignature, ASTType.ShowTerm, ASTType.Minimize)
    may_be_unfinished = options.game is not None and (_SIGN in defined or not has_output)
    return not may_be_unfinished or any(ProgramTimes(program, is_incremental=False).find_horizon_candidates())


def read_program(files: Sequence[AspFile], constants: Constants, horizon: str | None) -> LoadedProgram:
    """Return the standalone program in the files, or raise a UsageError.

    `constants` are those that ``-c`` sets, and `horizon` is the value of ``--horizon``.
    """
    has_steps = any(_STEP_PART.search(blank_out_comments(file.text)) for file in files)
    is_incremental = _uses_incmode(files) or has_steps
    files = tuple(file._replace(text=remove_incmode(file.text)) for file in files)
    _require_plain_asp(files)
    parsed = parse_program(files, constants, is_incremental)
    if is_incremental:
        if horizon is not None:
            raise UsageError("leave out --horizon: this program is incremental, so its steps are its horizon")
        return LoadedProgram(_make_program(files, constants, None), _read_step_limit(parsed))
    notice = ""
    if horizon is None:
        horizon = _guess_horizon(parsed)
        notice = make_printable(f"taking the constant {horizon} for the horizon; --horizon names another")
    if not (match := _HORIZON.fullmatch(horizon)):
        raise UsageError(
            f"the horizon must be a constant such as n, or a fact such as moves/1, not {quote(horizon)}"
        )
    name, is_fact = match.groups()
    if is_fact:
        files, budget = _replace_horizon_facts(files, parsed, name)
        name = f"{parsed.prefix}horizon"
    else:
        files, budget = _remove_horizon_constant(files, parsed, name)
    other_constants = tuple((other, value) for other, value in constants if other != name)
    return LoadedProgram(_make_program(files, other_constants, name), budget, notice)


def _uses_incmode(files: Iterable[AspFile]) -> bool:
    return any(remove_incmode(file.text) != file.text for file in files)


def _require_plain_asp(files: Sequence[AspFile]) -> None:
    """Raise a UsageError if the files need more than clingo's grounder and solver."""
    for file in files:
        if telingo := _TELINGO.search(blank_out_comments(file.text)):
            line = 1 + file.text.count("\n", 0, telingo.start())
            cause = "this is a telingo program, which tileplan cannot run; write it with #program step(t)."
            raise make_file_error(file.name, line, cause)
    for file in files:
        for statement in parse_statements(file.name, file.text):
            if re.search("[#@&]", statement.code) and (error := find_extension_error(statement)):
                raise make_file_error(file.name, statement.line, error)


def _require_no_error(files: Sequence[AspFile], constants: Constants) -> None:
    """Raise a UsageError if clingo rejects the files before it grounds them, as for an unsafe variable."""
    log = ClingoLog(files)
    with log.locate_errors():
        control = Control(["--warn=none", *format_constant_options(dict(constants))], log)
        for text in log.pad_texts([file.text for file in files]):
            control.add("base", [], text)
        control.ground([])


def _make_program(files: tuple[AspFile, ...], constants: Constants, horizon: str | None) -> StandaloneProgram:
    """Return the program, with all that is needed to write its answer sets as plans."""
    _require_no_error(files, constants)
    parsed = parse_program(files, constants, horizon is None)
    times = ProgramTimes(parsed, horizon is None, horizon)
    time_positions = {
        (name.removeprefix(parsed.shown_term_prefix), arity): positions[-1]
        for (name, arity), positions in times.positions.items()
    }
    has_show = bool(parsed.list_directives(ASTType.ShowSignature, ASTType.ShowTerm))
    plan_predicates = None if has_show else tuple(sorted(times.find_chosen_predicates()))
    has_minimize = bool(parsed.list_directives(ASTType.Minimize))
    return StandaloneProgram(
        files, constants, horizon, tuple(time_positions.items()), plan_predicates, has_minimize
    )


def _read_step_limit(parsed: ParsedProgram) -> int | None:
    """Return the budget that ``imax`` sets. Refuse an ``imin`` or ``istop`` that changes clingo's loop."""
    if parsed.constants.get("istop", '"SAT"') != '"SAT"':
        raise UsageError('tileplan stops at the first step that has an answer set, so istop must be "SAT"')
    if (_evaluate_constant(parsed, "imin") or 0) > 1:
        raise UsageError("tileplan stops at the first step that has an answer set, so imin must be 0 or 1")
    if (solver_calls := _evaluate_constant(parsed, "imax")) is None:
        return None
    if solver_calls < 1:
        raise UsageError("imax must be at least 1, or clingo would never solve")
    return _check_budget(solver_calls - 1, "imax")  # the first call is for step 0


def _evaluate_constant(parsed: ParsedProgram, name: str) -> int | None:
    """Return the number that a constant stands for, or None if the constant is not defined."""
    if name not in parsed.constants:
        return None
    value = parsed.evaluate(Term("constant", name, frozenset([name])))
    if value is None:
        raise UsageError(f"the constant {name} must be a number, and is {quote(parsed.constants[name])}")
    return value


def _check_budget(value: int, name: str) -> int:
    if not 0 <= value <= MAX_BUDGET:
        raise UsageError(f"{name} gives the budget, so it must be from 0 to the limit of {MAX_BUDGET:,}")
    return value


def _guess_horizon(parsed: ParsedProgram) -> str:
    """Return the one constant that bounds the times, or raise a UsageError that lists the candidates."""
    constants, others = ProgramTimes(parsed, is_incremental=False).find_horizon_candidates()
    facts = {name for name in others if name.endswith("/1")}
    if len(constants) == 1 and others == facts:
        return constants.pop()
    problem = "several constants bound the times" if constants else "no constant clearly bounds the times"
    if candidates := sorted(constants | others or parsed.constants):
        advice = f"the candidates are {', '.join(candidates)}"
    else:
        advice = "there is no candidate, so give it one, as in time(1..n)"
    raise UsageError(make_printable(f"{problem}; name the horizon with --horizon; {advice}"))


def _remove_horizon_constant(
    files: Sequence[AspFile], parsed: ParsedProgram, name: str
) -> tuple[tuple[AspFile, ...], int | None]:
    """Return the files without the ``#const`` for the horizon, and the value that the constant had."""
    definitions = [each for each in parsed.list_directives(ASTType.Definition) if each[1].ast.name == name]
    files = _edit_files(files, [(file, statement.remove()) for file, statement in definitions])
    if not any(name in find_names(file.text) for file in files):
        is_fact = (name, 1) in parsed.facts
        advice = f"; for the fact, write --horizon {name}/1" if is_fact else ""
        raise UsageError(f"the program does not use a constant {name}{advice}")
    value = _evaluate_constant(parsed, name)
    return files, None if value is None else _check_budget(value, name)


def _replace_horizon_facts(
    files: Sequence[AspFile], parsed: ParsedProgram, name: str
) -> tuple[tuple[AspFile, ...], int | None]:
    """Return the files with a constant in place of the number in the horizon's fact, and that number.

    The facts may also list all the times, as many instances of the ASP Competitions do:

        moves(15).                      step(1). step(2). step(3).      % before
        moves(_horizon).                step(1.._horizon).              % after
    """
    predicate, constant = (name, 1), f"{parsed.prefix}horizon"
    rules = parsed.list_definitions(predicate)
    if predicate not in find_read(parsed.rules):
        raise UsageError(f"no rule of the program reads a fact {name}/1")
    ranges = [_read_range(rule, parsed) for rule in rules]
    values = {value for each in ranges for value in each}
    is_list = len(values) > 1 or any(".." in rule.statement.code for rule in rules)
    first, last = min(values, default=0), max(values, default=None)
    if is_list and (first not in (0, 1) or last != first + len(values) - 1):
        cause = f"the horizon must be one fact of {name}/1, or one for each time from 0 or 1 on"
        raise make_file_error(rules[-1].file.name, rules[-1].statement.line, cause)
    files = _edit_files(files, [(rule.file, rule.statement.remove()) for rule in rules])
    fact = AspFile("the horizon", f"{name}({first}..{constant})." if is_list else f"{name}({constant}).")
    return (*files, fact), None if last is None else _check_budget(last, f"{name}/1")


def _read_range(rule: Rule, parsed: ParsedProgram) -> range:
    """Return the numbers in a fact such as ``step(3).`` or ``step(1..9).``, or raise a UsageError."""
    head = rule.heads[0]
    if len(rule.heads) == 1 and not rule.is_choice and not rule.statement.ast.body:
        [term] = head.arguments
        ends = term.operands if term.kind == "interval" else (term, term)
        low, high = (read_sum(end, parsed.evaluate) for end in ends)
        if low and high and not low.name and not high.name and high.number - low.number <= MAX_BUDGET:
            return range(low.number, high.number + 1)
    cause = f"{head.signature} is the horizon, so it must be a fact with a number"
    raise make_file_error(rule.file.name, rule.statement.line, cause)


def _edit_files(files: Sequence[AspFile], edits: Sequence[tuple[AspFile, Edit]]) -> tuple[AspFile, ...]:
    """Return the files with the edits made. Each edit comes with the file that it is for."""
    return tuple(
        file._replace(text=apply_edits(file.text, {edit for target, edit in edits if target == file}))
        for file in files
    )
