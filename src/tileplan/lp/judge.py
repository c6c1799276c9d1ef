"""Put whole plans to clingo's solver, on the game as it is written and without its tuning."""

from clingo import Model, parse_term

from tileplan.lp.program import Program
from tileplan.model.source import Source, Timeline

# One plan is best grounded by itself. For many, it pays to ground all moves once.
_GROUNDED_ALONE = 8


class Judge:
    def __init__(self, source: Source, may_ground_all: bool = False) -> None:
        self._may_ground_all = may_ground_all
        self._source = source.untuned
        self._heard = 0
        self._all_moves: Program | None = None
        self._literals: dict[tuple[str, int, str], int | None] = {}

    def hear(self, steps: Timeline) -> list[bool] | None:
        """For each action whether it is written in upper case, or None unless the last step is the win."""
        self._heard += 1
        if self._heard <= _GROUNDED_ALONE or not self._may_ground_all:
            self._literals.clear()
            return self._ask(Program(self._source._replace(history=self._source.history + steps)), steps, 0)
        if self._all_moves is None:
            self._literals.clear()
            self._all_moves = Program(self._source)
        return self._ask(self._all_moves, steps, len(steps))

    def _ask(self, program: Program, steps: Timeline, end: int) -> list[bool] | None:
        def literal(name: str, time: int, term: str = "") -> int | None:
            if (key := (name, time, term)) not in self._literals:
                self._literals[key] = program.literal(name, time, *([parse_term(term)] if term else []))
            return self._literals[key]

        def holds(model: Model, name: str, time: int) -> bool:
            return bool((found := literal(name, time)) and model.is_true(found))

        program.grow_to(end)
        timed = list(enumerate(steps, end - len(steps) + 1))
        assumed = [literal("won", end), *(literal("do", time, term) for time, term in timed if term)]
        if None in assumed:
            return None
        denied = [literal("won", end - 1), *(literal("turn", time) for time, term in timed if not term)]
        assumptions = [*filter(None, assumed), *(-each for each in denied if each)]
        with program.control.solve(assumptions, yield_=True) as models:
            model = models.model()
            return model and [holds(model, "upper_case", time) for time, term in timed if term]
