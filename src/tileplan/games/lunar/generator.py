"""What the level generator needs to know of Lunar Lockout: which drafts are levels, and which are appealing.

model/draft.py defines *draft*, *sketch* and *thing*, and explains the members of `GeneratorSupport`. Here a
thing is a robot's letter, or ``*`` for the port. palette.py also uses the functions that read a sketch.
"""

from collections.abc import Sequence
from itertools import pairwise
from string import ascii_uppercase

from tileplan.games.grid_generator import GridGeneratorSupport, Sketch, make_blank_sketch, read_sketch
from tileplan.games.lunar import GAME
from tileplan.games.lunar.bounds import make_lower_bound
from tileplan.games.lunar.reader import remove_spaces
from tileplan.games.lunar.rules import RED, LunarRules, LunarState, choose_red_robot, make_state
from tileplan.games.memo import Memo
from tileplan.model.draft import Draft, GeneratorSpec, SearchProblem, list_placements, score_up_to
from tileplan.reading.text import Line

_PORT = "*"
_HELPERS = "OYGPB"
_LARGE_BOARD_HELPERS = _HELPERS + "VW"
_LEGEND = {".": (), _PORT: (_PORT,)} | {
    sign: (letter,) for letter in ascii_uppercase for sign in (letter, letter.lower())
}


class LunarGeneratorSupport(GridGeneratorSupport):
    """Tells the generator how to fill one Lunar Lockout sketch, and how to judge the drafts."""

    density = 0.4

    def __init__(self, sketch: Sketch, wanted_signs: str) -> None:
        super().__init__(_LEGEND, sketch, wanted_signs)
        require_rectangle(sketch.rows)
        self._height = len(sketch.rows)
        self._shared_problems = Memo(self._make_shared_problem)
        area = self.width * self._height
        given = {thing for thing, _ in list_placements(self.grid.drawn)} | set(self.required_signs)
        self._red_robot = choose_red_robot(given)
        # A board with an even side has no centre, so its port must be marked.
        has_marked_port = _PORT in given or area % 2 == 0
        self.required_things = (self._red_robot, _PORT) if has_marked_port else (self._red_robot,)
        helpers = _LARGE_BOARD_HELPERS if area > 36 else _HELPERS
        self.additions = tuple(((robot,), 1.0) for robot in helpers if robot not in given)

    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([title, *self.format_rows(draft), ""])

    def get_kind(self, thing: str) -> str:
        return thing if thing in self.required_things else "helper"

    def make_search_problem(self, draft: Draft) -> SearchProblem | None:
        """Return the draft's problem, or None if a thing occurs twice or a required one is missing."""
        placements = list_placements(draft)
        cell_by_thing = dict(placements)
        if len(cell_by_thing) < len(placements) or not cell_by_thing.keys() >= set(self.required_things):
            return None
        port = cell_by_thing.pop(_PORT, len(draft) // 2)
        robots = [self._red_robot, *sorted(cell_by_thing.keys() - {self._red_robot})]
        start = make_state(tuple(cell_by_thing[robot] for robot in robots))
        return self._shared_problems[port, len(robots)]._replace(start=start)

    def _make_shared_problem(self, key: tuple[int, int]) -> SearchProblem:
        """Return a problem without a start, for all drafts that have this port and this number of robots.

        Drafts share their rules because the rules cache the slides that they have computed. The robots are
        simply named A, B, C and so on, since their letters do not affect the search.
        """
        port, robot_count = key
        rules = LunarRules(self.width, self._height, port, ascii_uppercase[:robot_count])
        return SearchProblem(rules, None, make_lower_bound(rules, make_state(())))

    def score_appeal(self, problem: SearchProblem, states: Sequence[LunarState]) -> float:
        """Score a plan by how many robots it moves, and by how often it changes from one to another.

        A plan also scores for the slides that take the red robot away from the port.
        """
        rules, moves = problem.rules, len(states) - 1
        assert isinstance(rules, LunarRules)
        moved_robots = [
            next(index for index, cell in enumerate(cells_before) if cell != cells_after[index])
            for (cells_before, _), (cells_after, _) in pairwise(states)
        ]
        robot_changes = sum(robot != next_robot for robot, next_robot in pairwise(moved_robots))
        port_x, port_y = rules.get_point(rules.port)
        red_points = (rules.get_point(cells[RED]) for cells, _ in states)
        port_distances = [abs(x - port_x) + abs(y - port_y) for x, y in red_points]
        slides_away = sum(after > before for before, after in pairwise(port_distances))
        return (
            0.4 * score_up_to(len(set(moved_robots)), min(moves / 2, 4))
            + 0.3 * score_up_to(robot_changes, moves / 2)
            + 0.3 * score_up_to(slides_away, moves / 8)
        )


def require_rectangle(rows: Sequence[Line]) -> None:
    """Raise LevelError for the first row that is shorter than the longest one."""
    width = max(len(row.text) for row in rows)
    for row in rows:
        if len(row.text) != width:
            raise row.make_error("the board is not a rectangle")


def read_lunar_sketch(text: str) -> Sketch:
    """Return the sketch in a file, with a dot for each empty cell and no spaces between the cells."""
    assert GAME.file_format and GAME.file_format.layout
    empty_sign = "." if "." in text else "-"
    rows, title = read_sketch(text, GAME.file_format.layout, empty_sign)
    return Sketch([row._replace(text=remove_spaces(row.text).replace("-", ".")) for row in rows], title)


def make_generator_support(spec: GeneratorSpec) -> LunarGeneratorSupport:
    """Return the generator's support for the designer's sketch, or for an empty board if there is none."""
    if spec.sketch is not None:
        return LunarGeneratorSupport(read_lunar_sketch(spec.sketch), spec.signs)
    default_size = (5, 5) if spec.cost < 13 else (7, 7)
    return LunarGeneratorSupport(make_blank_sketch(spec.size or default_size), spec.signs)
