"""Read the files of Sokoban programs: their collections of levels, and the solutions that they save.

This reader serves every game that has Sokoban's signs, so a user's copy of sokoban.lp gets the same levels
under the same numbers.
"""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from tileplan.errors import LevelError, PlanError
from tileplan.games.own.grid import GridLevel, GridReader, Signs, make_grid_facts, make_second_grid_error
from tileplan.games.sokoban import board, slc, solutions
from tileplan.games.sokoban.sok import SokFile
from tileplan.model.notation import Notation
from tileplan.reading.text import LevelSection, LevelText, Line, is_number, split_lines

_ROW_WITH_PLAYER = re.compile(
    r"(?<![^\r\n])(?=[^\r\n]*#)(?=[^\r\n]*[@+pP])[-#@+$*._pPbB0-9()|> \t]{3,}+(?![^\r\n])"
)
"""This finds a whole line that could be a row with a wall and a player."""
_PLACED_THING = re.compile(r"on\((?!floor,)(.*),\(([0-9]+),([0-9]+)\)\)")


class SokobanReader(GridReader):
    """Reads levels in the formats XSB, SOK and SLC."""

    valid_example = "#@$.#"

    def __init__(self, signs: Signs) -> None:
        super().__init__(signs)
        self.spelling = board.RowSpelling(signs)

    def split(self, text: str, game: str | None) -> list[LevelSection]:
        return [section._replace(game=game) for section in _list_sections(text, self.spelling)]

    def convert_for_editing(self, text: str) -> str | None:
        return slc.SlcFile(text).format_as_sok() if slc.is_slc(text) else None

    def find_only_section(self, text: str) -> LevelSection:
        """Return the section of a text that holds one level, or else raise a LevelError."""
        if not (sections := self.split(text, None)):
            raise LevelError(f"there is no grid; {self.spelling.describe_signs()}")
        first, *others = sections
        if others:
            raise make_second_grid_error(others[0].lines[0])
        return first

    def read_level(self, content: LevelText, has_user_rules: bool) -> GridLevel:
        section = self.find_only_section(content) if isinstance(content, str) else content
        lines = self.spelling.expand_board(section.lines)
        rows, remark = [line.text for line in lines], ""
        added_signs = self.spelling.plain_signs - board.XSB_SIGNS
        if added_signs.isdisjoint("".join(rows)):  # an added sign may be a wall, a box or a way out
            rows, remark = board.remove_decoration(rows, has_user_rules)
        cleared = [Line(line.number, row) for line, row in zip(lines, rows, strict=True)]
        self.spelling.refuse_unknown_signs(section.lines, cleared)
        is_valid = board.has_legal_pieces(rows)
        if is_valid and not has_user_rules and _has_gap_in_walls(rows):
            remark = "the walls do not enclose the player; is a row missing or shifted?"
        warnings = (*section.warnings, f"line {lines[0].number}: {remark}") if remark else section.warnings
        return GridLevel(make_grid_facts(rows, self.signs), section.title, warnings, is_valid)

    def find_budget_line(self, content: LevelText) -> Line | None:
        """Return a number that stands between a level's title and its board. A number alone is a title."""
        if not isinstance(content, str) or slc.is_slc(content):
            return None
        first_row = self.find_only_section(content).board.start
        above = [line for line in split_lines(content) if line.number < first_row]
        return above[-1] if len(above) == 2 and is_number(above[-1]) else None

    def extend_notation(self, notation: Notation) -> Notation:
        return notation._replace(read_saved_plans=self.read_saved_plans, counts_pushes=True)

    def read_saved_plans(self, text: str, facts: Iterable[str], level_name: str) -> tuple[str, int] | None:
        """Return the moves of the first solution that a text holds for a level, and how many it holds.

        The result is None if the text has neither boards nor moves.
        """
        if slc.is_slc(text):
            raise PlanError("the plan file is an SLC collection, which stores no solutions")
        if _ROW_WITH_PLAYER.search(text):
            try:
                levels = SokFile(text, self.spelling).list_levels()
            except LevelError as error:
                raise PlanError(f"the plan file cannot be read: {error}") from None
            found = self._find_stored_solutions(levels, facts, level_name)
        else:
            found = solutions.find_solutions_in_plan_file(text)
        return (solutions.expand_moves(found[0]), len(found)) if found else None

    def _find_stored_solutions(
        self, levels: Sequence[tuple[LevelSection, list[Line]]], facts: Iterable[str], level_name: str
    ) -> list[str]:
        """Return the solutions below the board that has these facts, or raise a PlanError.

        A file may hold a board twice. So for the name ``set.sok:3``, the third level is tried first.
        """
        wanted = _list_placed_things(facts)
        numbered = re.search(":([0-9]{1,9})$", level_name)
        number = int(numbered[1]) if numbered else 0
        preferred = [levels[number - 1]] if 1 <= number <= len(levels) else []
        with_notes = [(section, notes) for section, notes in levels if notes]
        for section, notes in preferred + with_notes:
            try:
                is_same = _list_placed_things(self.read_level(section, False).facts) == wanted
            except LevelError:
                continue
            if is_same and (found := solutions.find_solutions(notes)):
                return found
        raise PlanError("the plan file holds levels, but stores no solution for this one")


@lru_cache(maxsize=1)  # loading first tries a text as one level, and then asks for its levels
def _list_sections(text: str, spelling: board.RowSpelling) -> list[LevelSection]:
    if slc.is_slc(text):
        return slc.SlcFile(text).list_sections()
    return [section for section, _ in SokFile(text, spelling).list_levels()]


def _has_gap_in_walls(rows: Sequence[str]) -> bool:
    """Return whether a board has walls in every row, and yet does not enclose its player.

    A board such as ``@$ .`` is not meant to be enclosed, so it does not count as having a gap.
    """
    return len(rows) > 1 and all(board.WALL in row for row in rows) and not board.encloses_player(rows)


def _list_placed_things(facts: Iterable[str]) -> set[tuple[str, int, int]]:
    """Return each wall, box, goal and player of a level, with its column and its row.

    Both are counted from the outermost of these things, so that a board's indentation makes no difference.
    """
    placed = [
        (found[1], int(found[2]), int(found[3])) for found in map(_PLACED_THING.fullmatch, facts) if found
    ]
    left, top = min((x for _, x, _ in placed), default=0), min((y for _, _, y in placed), default=0)
    return {(thing, x - left, y - top) for thing, x, y in placed}
