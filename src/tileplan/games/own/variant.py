"""What a built-in game still lends to its level under other rules: its picture and its pieces."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from clingo import Symbol

from tileplan.games.own.pieces import with_facts
from tileplan.lp.rules import AspRules
from tileplan.lp.terms import get_name, parse_ground_term, to_python
from tileplan.lp.wording import describe_fluents
from tileplan.model.game import Piece, Task
from tileplan.model.scene import Point, Scene
from tileplan.model.source import History

Seen = TypeVar("Seen")


class Variant(NamedTuple):
    original: Task

    def scene(self, rules: AspRules, state: History) -> Scene:
        fluents = rules.moment(state).fluents
        return self._seen_by(self.original.game.display.make_scene, fluents) or Scene(
            (), notes=(describe_fluents(fluents),)
        )

    def players(self, _: AspRules, fluents: Iterable[str]) -> Iterable[tuple[str, Point]]:
        return self._seen_by(self.original.game.display.locate_players, map(parse_ground_term, fluents)) or ()

    def _seen_by(self, view: Callable[[Any, Any], Seen] | None, fluents: Iterable[Symbol]) -> Seen | None:
        game, board, by_name = self.original.game, self.original.rules, defaultdict(list)
        for fluent in filter(get_name, fluents):
            arguments = tuple(map(to_python, fluent.arguments))
            by_name[fluent.name].append(arguments[0] if len(arguments) == 1 else arguments)
        # Other rules can lead to a state that the game has no picture of, such as one without a hero.
        if view and game.asp.state_from_fluents:
            with suppress(LookupError, TypeError, ValueError):
                return view(board, game.asp.state_from_fluents(board, by_name))
        return None

    def pieces(self, rules: AspRules, state: History) -> Iterator[tuple[Piece, AspRules, History]]:
        game, board, start, _ = self.original
        for piece, *level in game.remove_each_piece(board, start) if game.remove_each_piece else ():
            if fewer := with_facts(rules, game.asp.make_facts(*level)):
                yield piece, fewer, state
