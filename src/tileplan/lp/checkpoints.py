"""Ground a long history in time that is proportional to its length, if the rules allow checkpoints.

Each call of clingo takes longer as the program grows. So at regular intervals the atoms that later steps may
read are saved as facts, which is a *checkpoint*, and the history continues from them in a new Control.
"""

from typing import NamedTuple

from clingo import Model, Number, SolveResult

from tileplan.lp.program import Encoding, Program
from tileplan.lp.rewriting import EditsByFile, edit_files, rewrite
from tileplan.lp.skeleton import UPPER_CASE
from tileplan.model.source import AspSource, History

CHECKPOINT_INTERVAL = 128
"""The number of steps from one checkpoint to the next."""
_BUILT_IN_SOLVE_INTERVAL = 64
"""The `Encoding.solve_interval` for a built-in encoding."""


class Checkpoint(NamedTuple):
    """The first steps of a history, and the facts that can be grounded in their place."""

    steps: History = ()
    facts: str = ""


class ReplayProgram(Program):
    """A program that replays the history of its source, takes checkpoints, and counts the legal steps.

    The steps before a checkpoint are forgotten, so callers can ask only about the last step of the history
    and the steps after it.
    """

    def __init__(
        self,
        source: AspSource,
        checkpoint: Checkpoint | None = None,
        edits: EditsByFile | None = None,
        report_rules: str = "",
    ) -> None:
        """Load the source, with `edits` made to its files and with `report_rules` added.

        The replay begins at `checkpoint`, if the history begins with the checkpoint's steps and is longer.
        """
        if checkpoint is None or source.history[:-1][: len(checkpoint.steps)] != checkpoint.steps:
            checkpoint = Checkpoint()
        self.checkpoint = checkpoint
        """The latest checkpoint in the history."""
        self.legal_steps = len(checkpoint.steps)
        """The number of steps at the beginning of the history that are known to be legal."""
        self.upper_case_steps = 0
        """The number of replayed steps in which ``upper_case`` holds, once the history is found to win."""
        self._is_long = len(source.history) > CHECKPOINT_INTERVAL
        self._takes_checkpoints = False
        edits = edits or {}
        if source.has_user_rules:
            encoding = rewrite(source, edits)
        elif self._is_long:
            # A built-in game's rules are analysed only to find out what belongs in a checkpoint.
            encoding = rewrite(source, edits)._replace(solve_interval=_BUILT_IN_SOLVE_INTERVAL)
        else:
            texts = tuple(file.text for file in edit_files(source.files, edits))
            encoding = Encoding(texts, solve_interval=_BUILT_IN_SOLVE_INTERVAL)
        super().__init__(source, encoding=encoding._replace(report_rules=report_rules))

    def is_won_after_history(self) -> bool:
        """Return whether some answer set is won in the history's last step, which must not be SKIP."""
        won = self.get_literal("won", 0)
        return won is not None and bool(
            self.control.solve([won], on_model=self._count_upper_case).satisfiable
        )

    def _count_upper_case(self, model: Model) -> bool:
        """Add the steps since the checkpoint to `upper_case_steps`. Return False, which ends the solving."""
        checkpoint_step = Number(len(self.checkpoint.steps))
        for atom in model.context.symbolic_atoms.by_signature(*UPPER_CASE):
            symbol = atom.symbol
            self.upper_case_steps += symbol.arguments[0] > checkpoint_step and model.contains(symbol)
        return False

    def _list_added_texts(self) -> list[str]:
        texts = super()._list_added_texts()
        if self._history_length:
            texts += self.encoding.state_rules, f"#program {self._prefix}checkpoint. {self.checkpoint.facts}"
        return texts

    def _ground_start(self) -> int:
        """Ground step 0 and the facts of the checkpoint, and return the step that follows the checkpoint."""
        super()._ground_start()
        if self._is_long and self.encoding.state_rules:
            self._takes_checkpoints = bool(self.checkpoint.steps) or self._is_start_decided()
            self.control.ground([(f"{self._prefix}checkpoint", [])])
        return len(self.checkpoint.steps) + 1

    def _is_start_decided(self) -> bool:
        """Return whether all atoms of the start are facts. A checkpoint would forget an open choice."""
        self.control.solve(on_model=lambda _: False)
        self.control.cleanup()
        return all(atom.is_fact or atom.is_external for atom in self.control.symbolic_atoms)

    def _solve_history(self, step: int) -> SolveResult:
        """Solve the history up to `step`. If it is legal, record that and take any checkpoint that is due."""
        result = super()._solve_history(step)
        if result.satisfiable:
            self.legal_steps = step
            if self._takes_checkpoints and step % CHECKPOINT_INTERVAL == 0 and step < self._history_length:
                self._take_checkpoint(step)
        return result

    def _take_checkpoint(self, step: int) -> None:
        """Save the state after `step` and continue in a new Control, unless some atom of it is undecided."""
        time = Number(step)
        self.control.ground([(f"{self._prefix}state", [time])])
        facts = []
        for atom in self.control.symbolic_atoms.by_signature(f"{self._prefix}state", 2):
            saved_atom, saved_time = atom.symbol.arguments
            if saved_time == time:
                if not atom.is_fact:
                    return
                facts.append(f"{saved_atom}.")
        if list(self.control.symbolic_atoms.by_signature(*UPPER_CASE)):  # most games have nothing to count
            self.control.solve(on_model=self._count_upper_case)
        self.checkpoint = Checkpoint(self._source.history[:step], "".join(facts))
        self.control = self._make_control()
        self._ground_start()
