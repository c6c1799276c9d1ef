"""What a built-in game still lends to its level under other rules: its picture and its pieces."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from clingo import Symbol

from tileplan.games.own.pieces import with_facts
from tileplan.lp.rules import EncodedRules
from tileplan.lp.story import holding
from tileplan.lp.terms import name_of, plain, term_for
from tileplan.model.game import Piece, Task
from tileplan.model.scene import Point, Scene
from tileplan.model.source import Timeline

Seen = TypeVar("Seen")


class Variant(NamedTuple):
    original: Task

    def scene(self, rules: EncodedRules, state: Timeline) -> Scene:
        fluents = rules.moment(state).fluents
        return self._seen_by(self.original.game.scene, fluents) or Scene((), notes=(holding(fluents),))

    def players(self, _: EncodedRules, fluents: Iterable[str]) -> Iterable[tuple[str, Point]]:
        return self._seen_by(self.original.game.players, map(term_for, fluents)) or ()

    def _seen_by(self, view: Callable[[Any, Any], Seen] | None, fluents: Iterable[Symbol]) -> Seen | None:
        game, board, by_name = self.original.game, self.original.rules, defaultdict(list)
        for fluent in filter(name_of, fluents):
            arguments = tuple(map(plain, fluent.arguments))
            by_name[fluent.name].append(arguments[0] if len(arguments) == 1 else arguments)
        # Other rules can lead to a state that the game has no picture of, such as one without a hero.
        if view and game.state_from:
            with suppress(LookupError, TypeError, ValueError):
                return view(board, game.state_from(board, by_name))
        return None

    def pieces(self, rules: EncodedRules, state: Timeline) -> Iterator[tuple[Piece, EncodedRules, Timeline]]:
        game, board, start, _ = self.original
        for piece, *level in game.pieces(board, start) if game.pieces else ():
            if fewer := with_facts(rules, game.facts(*level)):
                yield piece, fewer, state
