"""The generator's support for any grid game, made from the game's signs alone."""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from itertools import combinations

from tileplan.errors import UsageError
from tileplan.games.grid_generator import (
    GridGeneratorSupport,
    make_blank_sketch,
    read_sketch,
    refuse_free_as_sign,
)
from tileplan.games.own.grid import SignTable, format_title_lines, make_grid_layout
from tileplan.games.own.scene import is_person
from tileplan.model.draft import Cell, Draft, GeneratorSpec, Placement, list_placements


class OwnGeneratorSupport(GridGeneratorSupport):
    """What the generator must know of a user's game. It has no Python rules, so its ASP solves each draft.

    model/draft.py explains drafts, free cells and the attributes that are set here.
    """

    can_search_drafts = False
    density = 0.5

    def __init__(self, table: SignTable, spec: GeneratorSpec, mod_things: Set[str] = frozenset()) -> None:
        refuse_free_as_sign(table.signs)
        if spec.sketch is not None:
            sketch = read_sketch(spec.sketch, make_grid_layout(table.signs), placeholder=max(table.signs))
        elif spec.size:
            sketch = make_blank_sketch(spec.size, "#" if "#" in table.signs else "")
        else:
            raise UsageError("a game of your own needs a sketch (--from), or a size")
        super().__init__(_join_inseparable_things(table, mod_things), sketch, spec.signs, mod_things)
        self._signs = table.signs
        things = sorted({thing for cell in self._cell_by_sign.values() for thing in cell})
        people = [thing for thing in things if is_person(thing, {})]
        self.required_things = people[:1]
        optional_things = [thing for thing in things if thing not in self.required_things]
        self._pieces = table.pieces.union(self.mod_things).intersection(optional_things)
        # Some pieces may be valid only in pairs. The weights of all pairs add up to that of one piece.
        pairs = list(combinations(sorted(self._pieces), 2))
        self.additions = [
            *(((thing,), 1.0 if thing in self._pieces else 3.0) for thing in optional_things),
            *((pair, 1 / len(pairs)) for pair in pairs),
        ]

    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([*format_title_lines(title, self._signs), *self.format_rows(draft), ""])

    def list_pieces(self, draft: Draft) -> Iterator[Sequence[Placement]]:
        """Yield each piece alone, and then the pairs that may have to be taken away together.

        Two different things on free cells make such a pair if the draft has equally many of each, as with
        boxes and goals.
        """
        placements = [(thing, index) for thing, index in list_placements(draft) if thing in self._pieces]
        yield from ([placement] for placement in placements)
        counts = Counter(thing for thing, _ in placements)
        on_free_cells = [(thing, index) for thing, index in placements if index in self.grid.free]
        for pair in combinations(on_free_cells, 2):
            (one, _), (other, _) = pair
            if one != other and counts[one] == counts[other]:
                yield pair


def _join_inseparable_things(table: SignTable, mod_things: Set[str]) -> dict[str, Cell]:
    """Return the things of each sign, joined into one thing if any of them has no sign of its own.

    The generator moves things one at a time, and could not write a cell that holds only such a thing.
    """
    has_own_sign = {thing for cell in table.cells.values() if len(cell) == 1 for thing in cell}
    return {
        sign: cell if has_own_sign.issuperset(set(cell) - mod_things) else (" ".join(cell),)
        for sign, cell in table.cells.items()
    }
