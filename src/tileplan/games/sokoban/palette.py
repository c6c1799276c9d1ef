"""The editor's palette for a game with Sokoban's signs, which reads boards in every spelling."""

from collections.abc import Mapping, Set

from tileplan.errors import LevelError
from tileplan.games.own.grid import SignTable
from tileplan.games.own.palette import TOP_LEFT, OwnPalette
from tileplan.games.own.scene import PictureStyle
from tileplan.games.sokoban.lines import remove_mail_quotes
from tileplan.games.sokoban.reader import SokobanReader
from tileplan.model.palette import Drawing
from tileplan.reading.text import LevelSection, span_lines, split_lines


class SokobanPalette(OwnPalette):
    """The palette of Sokoban. A row that the designer changes is written in plain signs."""

    def __init__(self, table: SignTable, styles: Mapping[str, PictureStyle], moving_things: Set[str]) -> None:
        super().__init__(table, styles, moving_things)
        self._reader = SokobanReader(self.cell_by_sign)

    def find_section(self, text: str) -> LevelSection:
        section = self._reader.find_only_section(text)
        return section._replace(extent=span_lines(split_lines(text, keep_spaces=True)))

    def read_board(self, board: str) -> Drawing:
        spelling = self._reader.spelling
        if not (lines := remove_mail_quotes(split_lines(board, keep_spaces=True), spelling)):
            raise LevelError("there is no grid")
        rows = spelling.expand_board(lines)
        spelling.refuse_unknown_signs(lines, rows)
        return self.parse_rows([row.text for row in rows])._replace(corner=TOP_LEFT)
