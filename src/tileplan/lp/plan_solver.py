"""Put whole plans to clingo's solver, on the game without its tuning."""

from clingo import Model

from tileplan.lp.program import Program, encoding_for, unchanged_encoding
from tileplan.lp.terms import parse_ground_term
from tileplan.model.source import AspSource, History

# One plan is best grounded by itself. For many, it pays to ground all moves once.
_GROUNDED_ALONE = 8


class PlanSolver:
    """Tells whether plans win."""

    def __init__(self, source: AspSource, may_ground_all: bool = False, is_one_shot: bool = False) -> None:
        """With `is_one_shot`, the files are grounded as they were written, in one call for each cost."""
        self._source, self._may_ground_all, self._is_one_shot = source.untuned, may_ground_all, is_one_shot
        self._plans_checked = 0
        self._literals: dict[tuple[str, int, str], int | None] = {}
        self._has_all_moves = False
        self._program: Program | None = None

    def check_plan(self, steps: History) -> list[bool] | None:
        """Return None unless the steps end in their first win, and else which actions are in upper case."""
        program, self._plans_checked = self._program, self._plans_checked + 1
        if program and self._has_all_moves:
            if program.horizon == len(steps) or not program.encoding.is_one_shot:
                return self._ask(program, steps, len(steps))
            self._plans_checked = 1
        self._has_all_moves = self._may_ground_all and self._plans_checked > _GROUNDED_ALONE
        source = (
            self._source
            if self._has_all_moves
            else self._source._replace(history=self._source.history + steps)
        )
        encoding = unchanged_encoding(source, is_one_shot=True) if self._is_one_shot else encoding_for(source)
        self._program, self._literals = Program(source, encoding=encoding), {}
        return self._ask(self._program, steps, len(steps) if self._has_all_moves else 0)

    def _ask(self, program: Program, steps: History, end: int) -> list[bool] | None:
        """The steps end at the step `end` of the program. Those up to 0 are its history."""

        def literal(name: str, time: int, term: str = "") -> int | None:
            if (key := (name, time, term)) not in self._literals:
                self._literals[key] = program.literal(
                    name, time, *([parse_ground_term(term)] if term else [])
                )
            return self._literals[key]

        def holds(model: Model, name: str, time: int) -> bool:
            return bool((found := literal(name, time)) and model.is_true(found))

        if program.horizon < end:
            program.grow_to(end)
        timed = list(enumerate(steps, end - len(steps) + 1))
        unfixed = timed if end else []
        assumed = [literal("won", end), *(literal("do", time, term) for time, term in unfixed if term)]
        if None in assumed:
            return None
        denied = [literal("won", end - 1), *(literal("turn", time) for time, term in unfixed if not term)]
        assumptions = [*filter(None, assumed), *(-each for each in denied if each)]
        with program.control.solve(assumptions, yield_=True) as models:
            model = models.model()
            return model and [holds(model, "upper_case", time) for time, term in timed if term]
