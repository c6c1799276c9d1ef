"""What a built-in game still lends to its level under other rules: its picture and its pieces."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.lp.base import Base
from tileplan.lp.rules import EncodedRules
from tileplan.lp.story import holding
from tileplan.lp.terms import name_of, plain
from tileplan.model.game import Task
from tileplan.model.scene import Scene
from tileplan.model.source import Timeline


class Variant(NamedTuple):
    original: Task

    def scene(self, rules: EncodedRules, state: Timeline) -> Scene:
        game, board = self.original.game, self.original.rules
        fluents, by_name = rules.moment(state).fluents, defaultdict(list)
        for fluent in filter(name_of, fluents):
            arguments = tuple(map(plain, fluent.arguments))
            by_name[fluent.name].append(arguments[0] if len(arguments) == 1 else arguments)
        # Other rules can lead to a state that the game has no picture of, such as one without a hero.
        if game.scene and game.state_from:
            with suppress(LookupError, TypeError, ValueError):
                return game.scene(board, game.state_from(board, by_name))
        return Scene((), notes=(holding(fluents),))

    def pieces(self, rules: EncodedRules, state: Timeline) -> Iterator[tuple[str, EncodedRules, Timeline]]:
        game, board, start, _ = self.original
        for name, *level in game.pieces(board, start) if game.pieces else ():
            source = rules.source._replace(facts=tuple(game.facts(*level)))
            try:
                Base(source).require_no_error()
            except LevelError:
                continue
            yield name, EncodedRules(source, rules.terms), state
