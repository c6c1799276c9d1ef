"""Export a task as one ASP program that plain clingo runs, laid out for people who read and edit it.

`single_shot.py` rewrites the rules. This module puts the parts in the order in which they matter to a reader:
a map, the level, the game's rules, a story that can be shown with each plan, the skeleton, and the tuning.

A built-in game has a file in ``encodings/emit/`` with what only such a program needs. Its sections are:

    header    comment lines that say why a plan's times may skip a number
    derived   rules in place of the facts that Python derives from other facts, so that they follow an edit
    level     further rules that belong with the level's facts
    story     the ``#show`` statements for ``-c story=on``
    tuning    rules for ``unfit``, which switches the tuning off. Without them, any edit of the facts does.
"""

import re
from collections.abc import Iterable, Mapping

from clingo.ast import ASTType

from tileplan.export.facts import format_facts
from tileplan.export.level_map import draw_level_map
from tileplan.export.single_shot import SingleShotProgram, make_single_shot_program
from tileplan.export.tuning import (
    add_condition_to_tuned,
    find_tuning_facts,
    split_off_tuning,
    write_unfit_rules,
)
from tileplan.lp.horizon import HORIZON
from tileplan.lp.parser import parse_files
from tileplan.lp.program import make_source_to_solve
from tileplan.lp.skeleton import SKIPS
from tileplan.lp.statements import find_defined, find_read, parse_rules
from tileplan.model.game import Task
from tileplan.model.source import SKELETON, AspFile, AspSource, get_fact_name, read_built_in
from tileplan.printable import make_printable

_HEADER = """\
% Level: {title}
%
% Each answer set is one plan, as do(Action, Time) atoms. Time is the budget spent.
{gaps}\
%   clingo FILE                    one plan
%   clingo FILE -n0                every plan
%   clingo FILE -n0 -c horizon=N   every plan that costs N or less
%   clingo FILE -c {story_option:15} also what happens in each step
%
{map}{tuning}{choices}{renamed}
{preamble}"""
_GAPS_NOTE = """\
% A gap in the times, such as from 1 to 3, means that the action before it cost more than 1.
"""
_NO_GAPS_NOTE = "% Every action costs 1, so there is no gap in the times.\n"
_RENAMED_HORIZON_NOTE = "% The rules have a horizon of their own, which is called {name} here.\n"
_TUNING_CHECKED_NOTE = """\
% You may edit the level's facts. The tuning, which is all that depends on `tuned`, only saves time,
% and turns itself off if it no longer fits them. But it assumes these very rules.
% If you change a rule, it can hide plans. Then turn it off:
%   clingo FILE -c tuning=off
"""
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
% These rules make choices besides the action. To see each plan once, add --project.
"""
_TUNING_FACTS_NOTE = "% tileplan has computed these facts for the tuning."
_HEADING_WIDTH = 71


def export_task(task: Task, title: str) -> dict[str, str]:
    """Return the file ``level.lp``, whose answer sets are the plans within the constant ``horizon``."""
    source = make_source_to_solve(task)
    program = make_single_shot_program(source)
    program = program._replace(constants={**program.constants, program.names["story"]: "off"})
    parts = _read_emit_file(task, source, program.names)
    derived = find_defined(parse_rules([AspFile("", parts.get("derived", ""))]))
    # The tuning of a user's own game is part of that game, so it is left as it is.
    has_built_in_tuning = source.tuning == "optional" or task.game.asp.make_emit_file is not None
    tuning_facts = find_tuning_facts(program.facts, program.files) if has_built_in_tuning else []
    (skeleton, *game_files), unfit_rules = program.files, ""
    if has_built_in_tuning and source.tuning != "off":
        unfit_rules = parts.get("tuning") or write_unfit_rules(program.names["unfit"], source, derived)
        skeleton = add_condition_to_tuned(skeleton, f"not {program.names['unfit']}")

    moved_names = {name for name, _ in derived} | set(map(get_fact_name, tuning_facts))
    level_facts = format_facts(fact for fact in program.facts if get_fact_name(fact) not in moved_names)
    sections = [
        _write_header(task, title, source, program, parts.get("header", ""), bool(unfit_rules)),
        _format_section("the level", [level_facts, parts.get("derived", ""), parts.get("level", "")]),
    ]
    tuning = [unfit_rules, f"{_TUNING_FACTS_NOTE}\n{format_facts(tuning_facts)}" if tuning_facts else ""]
    for file in (*game_files, AspFile("the story", parts["story"]), skeleton):
        name, (rules, tuning_rules) = make_printable(file.name), split_off_tuning(file)
        sections.append(_format_section(name, [rules]))
        if tuning_rules:
            tuning.append(f"{_format_heading('-', f'from {name}')}\n{tuning_rules.strip()}")
    return {"level.lp": "\n".join([*sections, _format_section("the tuning", tuning)])}


def _write_header(
    task: Task,
    title: str,
    source: AspSource,
    program: SingleShotProgram,
    gaps_remark: str,
    checks_facts: bool,
) -> str:
    """Return the comment at the top of the program, followed by its constants and its steps."""
    level_map = draw_level_map(task)
    tuning_note = _TUNING_CHECKED_NOTE if checks_facts else _TUNING_ON_NOTE
    has_own_horizon = source.horizon_name != HORIZON
    return _HEADER.format(
        title=title,
        gaps=_GAPS_NOTE + gaps_remark if SKIPS in find_defined(parse_rules(source.files)) else _NO_GAPS_NOTE,
        story_option=f"{program.names['story']}=on",
        map="".join(f"% {line}".rstrip() + "\n" for line in [*level_map, ""]) if level_map else "",
        tuning=_TUNING_OFF_NOTE if source.tuning == "off" else tuning_note,
        choices=_PROJECTION_NOTE if _has_choices(source) else "",
        renamed=_RENAMED_HORIZON_NOTE.format(name=program.names[HORIZON]) if has_own_horizon else "",
        preamble=program.preamble,
    )


def _read_emit_file(task: Task, source: AspSource, names: Mapping[str, str]) -> dict[str, str]:
    """Return the sections of the game's file in ``encodings/emit/``, with the program's `names` in them.

    A game without such a file gets only a story, which tells how the fluents change.
    """
    make_file = task.game.asp.make_emit_file
    file = make_file(task.rules) if make_file else read_built_in(f"emit/{SKELETON}")
    # The file uses these three names only in the forms `story = on`, `unfit :-` and `step(T)`.
    text = re.sub(r"\b(story(?= = on)|unfit(?= :-)|step(?=\())", lambda name: names[name[0]], file.text)
    _, *parts = re.split(r"(?m)^% - (\w+) -+\n", text)
    sections = {name: part.strip() + "\n" for name, part in zip(parts[::2], parts[1::2], strict=True)}
    # If a user's rules add to what the derived rules use, those may no longer give the facts they replace.
    derived_rules = parse_rules([AspFile("", sections.get("derived", ""))])
    _skeleton, _encoding, *user_files = source.files
    if find_defined(parse_rules(user_files)) & (find_defined(derived_rules) | find_read(derived_rules)):
        del sections["derived"]
    return sections


def _format_section(name: str, parts: Iterable[str]) -> str:
    """Return the parts that are not empty, under a heading such as ``% = the level =====``."""
    return "\n\n".join([_format_heading("=", name), *filter(None, map(str.strip, parts))]) + "\n"


def _format_heading(fill: str, name: str) -> str:
    return f"% {fill} {name} ".ljust(_HEADING_WIDTH, fill)


def _has_choices(source: AspSource) -> bool:
    """Return whether a file after the first, which is the skeleton, has a choice rule or a disjunction."""
    asts = (statement.ast for statement in parse_files(source.files[1:]))
    return any(ast.ast_type == ASTType.Rule and ast.head.ast_type != ASTType.Literal for ast in asts)
