"""Any grid game for the generator, from its signs alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from tileplan.errors import UsageError
from tileplan.games.grid_generator import GridKit, blank_sketch, read_sketch
from tileplan.games.own.grid import Legend, heading, make_grid_layout
from tileplan.games.own.scene import is_a_person
from tileplan.model.draft import FREE, Draft, GeneratorSpec, Placement, list_placements


class OwnKit(GridKit):
    has_python_rules = False
    density = 0.5

    def __init__(self, legend: Legend, brief: GeneratorSpec) -> None:
        if FREE in legend.signs:
            raise UsageError(f"{FREE} is a sign of this game, so it cannot mark the free cells")
        if brief.sketch is not None:
            sketch = read_sketch(brief.sketch, make_grid_layout(legend.signs), max(legend.signs))
        elif brief.size:
            sketch = blank_sketch(brief.size, "#" * ("#" in legend.signs))
        else:
            raise UsageError("a game of your own needs a sketch (--from), or a size")
        # Things move one by one, so those that have no sign alone are joined.
        alone = {cell[0] for cell in legend.cells.values() if len(cell) == 1}
        cells = {
            sign: cell if alone.issuperset(cell) else (" ".join(cell),) for sign, cell in legend.cells.items()
        }
        super().__init__(cells, sketch, brief.signs)
        things = sorted({thing for cell in cells.values() for thing in cell})
        self.required_things = [thing for thing in things if is_a_person(thing, {})][:1]
        others = [thing for thing in things if thing not in self.required_things]
        self._pieces = legend.pieces.intersection(others)
        pairs = list(combinations(sorted(self._pieces), 2))
        self.additions = [
            *(((thing,), 1.0 if thing in self._pieces else 3.0) for thing in others),
            *((pair, 1 / len(pairs)) for pair in pairs),
        ]
        self._signs = legend.signs

    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([*heading(title, self._signs), *self.format_rows(draft), ""])

    def list_pieces(self, draft: Draft) -> Iterator[Sequence[Placement]]:
        """Things of which there are equally many may have to go together, as boxes and goals do."""
        spots = [spot for spot in list_placements(draft) if spot[0] in self._pieces]
        yield from ([spot] for spot in spots)
        counts = Counter(thing for thing, _ in spots)
        for one, other in combinations([spot for spot in spots if spot[1] in self.grid.free], 2):
            if one[0] != other[0] and counts[one[0]] == counts[other[0]]:
                yield one, other
