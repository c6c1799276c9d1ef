"""Find the pieces in the fluents of a state, so that an ASP game's plans can be grouped into strategies.

The two classes serve as a game's `locate_pieces`. Here "piece" has a wider sense than in ``explain``. Every
fluent is a piece, except those that say where the player is, and those that a built-in game with Python rules
does not count itself.
"""

from collections.abc import Iterator
from contextlib import suppress

from clingo import Symbol

from tileplan.games.own.built_in_level import BuiltInLevel
from tileplan.games.own.scene import GridDisplay
from tileplan.lp.python_state import INVALID_STATE_ERRORS, list_added_fluents, make_python_state
from tileplan.lp.rules import AspRules
from tileplan.lp.simulator import StepState
from tileplan.lp.terms import get_name, to_point
from tileplan.lp.wording import is_visible
from tileplan.model.game import PieceVerbs, PlacedPiece, describe_cell

_FLUENT_VERBS = PieceVerbs(remove="make {} false", add="make {} true")
_THING_VERBS = PieceVerbs(move="move {}", remove="remove {}", add="add {}")


class BuiltInPieceLocator:
    """Finds a built-in game's pieces as its Python rules do, and takes a mod's fluents for pieces too."""

    def __init__(self, level: BuiltInLevel) -> None:
        self._level = level
        self._added_things = {thing for thing, _ in level.added_things}
        self._point_by_term = level.map_terms_to_cells() if level.added_things else {}

    def __call__(self, _: AspRules, state: StepState) -> list[PlacedPiece]:
        task = self._level.task
        with suppress(*INVALID_STATE_ERRORS):
            if task.game.locate_pieces:
                pieces = task.game.locate_pieces(task.rules, make_python_state(task, state.fluents))
                return [*pieces, *map(self._make_piece, list_added_fluents(task, state.fluents))]
        return list(map(self._make_piece, state.fluents))

    def _make_piece(self, fluent: Symbol) -> PlacedPiece:
        is_thing = get_name(fluent) in self._added_things and len(fluent.arguments) == 1
        if is_thing and (point := self._point_by_term.get(str(fluent.arguments[0]))):
            x, y = point
            return PlacedPiece(f"the {fluent.name}", _THING_VERBS, point, describe_cell(y + 1, x + 1))
        return PlacedPiece(str(fluent), _FLUENT_VERBS)


class GridPieceLocator:
    """Finds the pieces of a game without Python rules. A fluent's last argument may name its cell."""

    def __init__(self, display: GridDisplay, is_own_game: bool, moves_by_pushing: bool) -> None:
        self._display, self._is_own_game = display, is_own_game
        self._verbs = _THING_VERBS._replace(move="push {}") if moves_by_pushing else _THING_VERBS
        self._player: set[str] | None = None

    def __call__(self, rules: AspRules, state: StepState) -> Iterator[PlacedPiece]:
        if self._player is None:
            self._player = self._display.find_player(rules)
        # A user's own game may keep its state in other predicates than holds/2. In rules that are added to a
        # built-in game, such predicates only help to state a constraint.
        other_state = filter(is_visible, state.other_state) if self._is_own_game else ()
        for fluent in (*state.fluents, *other_state):
            name, arguments = get_name(fluent), fluent.arguments if get_name(fluent) else []
            point = to_point(arguments[-1]) if arguments else None
            label = ",".join(map(str, arguments[:-1]))  # this is red in at(red, C)
            if name in self._player or (point and label in self._player):
                continue
            if point:
                x, y = point  # these count from 1 already, unlike those of a built-in game's picture
                piece_name = f"{name}({label})" if label else f"the {name}"
                yield PlacedPiece(piece_name, self._verbs, point, describe_cell(y, x))
            else:
                yield PlacedPiece(str(fluent), _FLUENT_VERBS)
