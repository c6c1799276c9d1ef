"""Lunar Lockout for the generator."""

from collections.abc import Sequence, Set
from itertools import pairwise
from string import ascii_uppercase

from tileplan.games.grid_generator import GridKit, Sketch, blank_sketch, read_sketch
from tileplan.games.lunar import GAME
from tileplan.games.lunar.bounds import make_lower_bound
from tileplan.games.lunar.reader import cells_in
from tileplan.games.lunar.rules import Lunar, State, state_of
from tileplan.games.memo import Memo
from tileplan.model.draft import Draft, GeneratorSpec, SearchProblem, list_placements, score_up_to
from tileplan.reading.text import Line

_PORT = "*"
_HELPERS = "OYGPB"
_MORE_HELPERS = "VW"
_LEGEND = {".": (), _PORT: (_PORT,)} | {
    sign: (letter,) for letter in ascii_uppercase for sign in (letter, letter.lower())
}


class LunarKit(GridKit):
    density = 0.4

    def __init__(self, sketch: Sketch, wanted: str) -> None:
        super().__init__(_LEGEND, sketch, wanted)
        require_a_rectangle(sketch.rows)
        self._height, self._boards = len(sketch.rows), Memo(self._board)
        given = {thing for thing, _ in list_placements(self.grid.drawn)} | set(self.wanted)
        self._red = red_among(given)
        has_port = _PORT in given or not self.width * self._height % 2
        self.required_things = (self._red, _PORT) if has_port else (self._red,)
        helpers = _HELPERS + _MORE_HELPERS * (self.width * self._height > 36)
        self.additions = tuple(((robot,), 1.0) for robot in helpers if robot not in given)

    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([title, *self.format_rows(draft), ""])

    def get_kind(self, thing: str) -> str:
        return thing if thing in self.required_things else "helper"

    def make_search_problem(self, draft: Draft) -> SearchProblem | None:
        spots = list_placements(draft)
        cells = dict(spots)
        if len(cells) < len(spots) or not cells.keys() >= set(self.required_things):
            return None
        port = cells.pop(_PORT, len(draft) // 2)
        robots = self._red + "".join(sorted(cells.keys() - {self._red}))
        return self._boards[port, len(robots)]._replace(
            start=state_of(tuple(cells[robot] for robot in robots))
        )

    def _board(self, port_and_robots: tuple[int, int]) -> SearchProblem:
        """Drafts share their rules, which learn the slides as they go."""
        port, robots = port_and_robots
        rules = Lunar(self.width, self._height, port, ascii_uppercase[:robots])
        return SearchProblem(rules, None, make_lower_bound(rules, state_of(())))

    def score_appeal(self, puzzle: SearchProblem, states: Sequence[State]) -> float:
        rules = puzzle.rules
        assert isinstance(rules, Lunar)
        movers = [
            next(index for index, cell in enumerate(before[0]) if cell != after[0][index])
            for before, after in pairwise(states)
        ]
        port_x, port_y = rules.position(rules.port)
        gaps = [
            abs(x - port_x) + abs(y - port_y) for x, y in (rules.position(state[0][0]) for state in states)
        ]
        away = sum(after > before for before, after in pairwise(gaps))
        handovers = sum(one != other for one, other in pairwise(movers))
        return (
            0.4 * score_up_to(len(set(movers)), min(len(movers) / 2, 4))
            + 0.3 * score_up_to(handovers, len(movers) / 2)
            + 0.3 * score_up_to(away, len(movers) / 8)
        )


def red_among(robots: Set[str]) -> str:
    """On a board that may have no red robot yet."""
    return "X" if "X" in robots and "R" not in robots else "R"


def require_a_rectangle(rows: Sequence[Line]) -> None:
    width = max(len(row.text) for row in rows)
    for row in rows:
        if len(row.text) != width:
            raise row.error("the board is not a rectangle")


def sketch_in(text: str) -> Sketch:
    assert GAME.file_format and GAME.file_format.layout
    rows, title = read_sketch(text, GAME.file_format.layout, "-" if "." not in text else ".")
    return Sketch([row._replace(text=cells_in(row.text).replace("-", ".")) for row in rows], title)


def make_generator_support(brief: GeneratorSpec) -> LunarKit:
    if brief.sketch is None:
        return LunarKit(blank_sketch(brief.size or ((5, 5) if brief.cost < 13 else (7, 7))), brief.signs)
    return LunarKit(sketch_in(brief.sketch), brief.signs)
