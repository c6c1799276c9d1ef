"""Check whole plans with clingo's solver, on the game without its tuning.

A single plan is checked fastest by grounding just its own actions, as a history. For many plans it pays to
ground all actions once, and to pass each plan to the solver as assumptions.
"""

from tileplan.lp.program import Program, make_encoding, make_unchanged_encoding
from tileplan.lp.terms import parse_ground_term
from tileplan.model.source import SKIP, AspSource, History

_MAX_PLANS_GROUNDED_ALONE = 8


class PlanSolver:
    """Checks whether plans win, and reuses its ground program where it can."""

    def __init__(self, source: AspSource, may_ground_all: bool = False, is_single_shot: bool = False) -> None:
        """Prepare to check plans. `may_ground_all` allows grounding all actions once many plans were checked.

        With `is_single_shot`, the files are grounded as they were written, in one call for each cost.
        """
        self._source = source.untuned
        self._may_ground_all, self._is_single_shot = may_ground_all, is_single_shot
        self._plans_checked = 0
        self._program: Program | None = None
        self._has_all_actions = False
        """Whether the current program offers every action in each step, and so can check any plan."""
        self._literals: dict[tuple[str, int, str], int | None] = {}

    def check_plan(self, steps: History) -> list[bool] | None:
        """Return None if the steps are no plan, and otherwise for each action whether ``upper_case`` holds.

        The steps are a plan if they are legal, and the last one is the first that wins. ``upper_case(t)``
        marks an action that a plan writes in upper case, such as a push.
        """
        program = self._program
        self._plans_checked += 1
        if program and self._has_all_actions:
            if program.horizon == len(steps) or not program.encoding.is_single_shot:
                return self._solve(program, steps)
            self._plans_checked = 1  # A single-shot program fits only one cost, so the count starts again.
        self._has_all_actions = self._may_ground_all and self._plans_checked > _MAX_PLANS_GROUNDED_ALONE
        source = self._source
        if not self._has_all_actions:
            source = source._replace(history=source.history + steps)
        if self._is_single_shot:
            encoding = make_unchanged_encoding(source, is_single_shot=True)
        else:
            encoding = make_encoding(source)
        self._program, self._literals = Program(source, encoding=encoding), {}
        return self._solve(self._program, steps)

    def _solve(self, program: Program, steps: History) -> list[bool] | None:
        """Return the result of `check_plan`, from a program that has all actions or ends in these steps."""
        last_step = len(steps) if self._has_all_actions else 0
        if program.horizon < last_step:
            program.grow_to(last_step)
        timed_terms = list(enumerate(steps, last_step - len(steps) + 1))
        required = [self._get_cached_literal(program, "won", last_step)]
        forbidden = [self._get_cached_literal(program, "won", last_step - 1)]
        if self._has_all_actions:
            for step, term in timed_terms:
                if term == SKIP:
                    forbidden.append(self._get_cached_literal(program, "turn", step))
                else:
                    required.append(self._get_cached_literal(program, "do", step, term))
        if None in required:
            return None
        assumptions = [*filter(None, required), *(-literal for literal in forbidden if literal)]
        with program.control.solve(assumptions, yield_=True) as models:
            if (model := models.model()) is None:
                return None
            action_steps = (step for step, term in timed_terms if term != SKIP)
            upper_case = (self._get_cached_literal(program, "upper_case", step) for step in action_steps)
            return [literal is not None and model.is_true(literal) for literal in upper_case]

    def _get_cached_literal(self, program: Program, name: str, step: int, term: str = "") -> int | None:
        """Return the literal of ``name(term, step)`` or of ``name(step)``, or None if it cannot hold."""
        if (key := (name, step, term)) not in self._literals:
            arguments = [parse_ground_term(term)] if term else []
            self._literals[key] = program.get_literal(name, step, *arguments)
        return self._literals[key]
