"""Find the moves in a solution as Sokoban programs save it: under a title, wrapped, and with run lengths."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.games.sokoban.run_length import TooLong, expand_runs
from tileplan.model.notation import PlanTooLong
from tileplan.printable import quote
from tileplan.reading.limits import MAX_BUDGET
from tileplan.reading.text import Line, split_lines

_MOVE_CHARACTERS = re.compile(r"[udlrUDLR0-9()\[\]*\s]+")
"""Besides moves and run lengths, ``*`` marks the current position, and ``[]`` is a jump in reverse play."""
_MOVE = re.compile("[udlrUDLR]")
_LABELLED_MOVES = re.compile(r"(?i)([\s;]*(?:\w+ )?(?:solution|snapshot|savegame|lurd|moves)\b.*[:=])(.*)")
"""This matches moves on the line of their title, as in ``Solution (2 moves): rR``."""
_SAVED_GAME_TITLE = re.compile(r"(?i)[\s;]*(\w+ )?(solution|snapshot|saved? ?game)")
_WORDS_OF_A_HEADER = re.compile(
    r"(?im)solution|snapshot|saved? ?game|moves|pushes|steps|level|title|author|^;"
)
_UNFINISHED_GAME_TITLE = re.compile(r"(?i)[\s;]*(snapshot|saved? ?game)")


class _SavedGame(NamedTuple):
    title: str
    lines: list[Line]

    @property
    def moves(self) -> str:
        """The lines as one text. A line may end anywhere, even between the digits of a count."""
        # A number after the last move, such as the number of moves, repeats nothing.
        return re.sub(r"[\s*]", "", "".join(line.text for line in self.lines)).rstrip("0123456789")


def is_moves(text: str) -> bool:
    """Return whether a line consists of moves."""
    return _MOVE_CHARACTERS.fullmatch(text) is not None and _MOVE.search(text) is not None


def is_saved_game_title(text: str) -> bool:
    """Return whether a line announces moves, as ``Solution 13/4`` does."""
    return _SAVED_GAME_TITLE.match(text) is not None


def announces_moves_below(text: str) -> bool:
    """Return whether a line announces moves, and does not hold them itself."""
    labelled = _LABELLED_MOVES.fullmatch(text)
    return is_saved_game_title(text) and not (labelled and is_moves(labelled[2]))


def find_solutions_in_plan_file(text: str) -> list[str]:
    """Return what `find_solutions` does for a text without boards, if it is a saved solution at all.

    Moves may stand below a title. Any further text must have one of the usual words of a header or a trailer.
    """
    _, *below_title = re.split(r"[\r\n]", text.strip(), maxsplit=1)
    is_saved = _WORDS_OF_A_HEADER.search(text) or all(map(_MOVE_CHARACTERS.fullmatch, below_title))
    return find_solutions(split_lines(text)) if is_saved else []


def find_solutions(lines: Sequence[Line]) -> list[str]:
    """Return the moves of each solution in the lines, still with their run lengths.

    Unfinished games count only if there is no solution. Games that were played in reverse never count.
    """
    games: list[_SavedGame] = []
    title = ""
    for line in lines:
        labelled = _LABELLED_MOVES.fullmatch(line.text)
        if labelled and is_moves(labelled[2]):
            games.append(_SavedGame(labelled[1], [line._replace(text=labelled[2])]))
        elif not _MOVE_CHARACTERS.fullmatch(line.text):
            _refuse_mistyped_moves(line)
            title = line.text
        elif games and games[-1].lines[-1].number == line.number - 1:
            games[-1].lines.append(line)
        else:
            games.append(_SavedGame(title, [line]))
            title = ""
    games = [game for game in games if _MOVE.search(game.moves) and "[" not in game.moves]
    finished = [game for game in games if not _UNFINISHED_GAME_TITLE.match(game.title)]
    announced = [game for game in finished if is_saved_game_title(game.title)]
    return [game.moves for game in announced or finished or games]


def _refuse_mistyped_moves(line: Line) -> None:
    """Raise a PlanError for a line that is nearly all moves. As a note, it would silently cut a solution."""
    others = _MOVE_CHARACTERS.sub("", line.text)
    is_nearly_all_moves = len(_MOVE.findall(line.text)) > 4 * len(others)  # "Dull." is still a note
    if is_nearly_all_moves and line.text.lstrip()[0] != ";":
        raise PlanError(f"line {line.number}: {quote(others[0])} is no move; use u, d, l and r")


def expand_moves(moves: str) -> str:
    """Return moves with their runs written out, or raise a PlanError."""
    try:
        expanded = expand_runs(moves, MAX_BUDGET)
    except TooLong:
        raise PlanTooLong from None
    if expanded is None:
        raise PlanError(f"the counts or the brackets in the moves {quote(moves)} are not valid")
    return expanded
