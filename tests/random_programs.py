"""The random games as programs for plain clingo, in both styles, and a comparison of tileplan with clingo.

To compare many programs, run ``python tests/random_programs.py 10000``. It prints a table, and any wrong
answer. Even seeds give single-shot programs, and odd seeds incremental ones, which need Debian's clingo.
"""

import json
import re
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from typing import NamedTuple

from clingo import Control
from random_games import Writer

import tileplan
from tileplan.engines.circuit import step
from tileplan.engines.standalone import circuit
from tileplan.errors import NoCircuit
from tileplan.workers import process

ENGINES = (None, "asp", "circuit", "symbolic")
MOST_LISTED = 100


class Program(NamedTuple):
    text: str
    budget: int
    horizon: str | None = None
    """The value for ``--horizon``. A single-shot text has ``{budget}`` in place of the budget."""

    def format(self, budget):
        return self.text.replace("{budget}", str(budget))


class ProgramWriter(Writer):
    """Writes a random game, with rules of its own in place of the skeleton."""

    def write_game(self):
        rng, now = self.rng, self.now
        self.write_ordinary_rules()
        for _ in range(rng.choice([0, 0, 0, 1, 1, 2])):
            self.write_unusual_rule()
        does, fluent = f"do(A, {now})", rng.choice(self.fluents)
        turn = f"turn({now})"
        choices = [
            f"{{ {does} : action(A) }} = 1 :- {turn}.",
            f"1 {{ {does} : action(A) }} 1 :- {turn}.",
            f"{{ {does} : action(A) }} 1 :- {turn}.",
            f"{{ {does} }} :- action(A), {turn}.  :- {does}, do(B, {now}), A < B, {self.literal()}.",
            f"{{ busy({now}) }} :- {turn}.  {{ {does} : action(A) }} = 1 :- busy({now}).",
            f"{does} :- action(A), {turn}, not else(A, {now})."
            f"  else(A, {now}) :- action(A), do(B, {now}), A != B.",
            f"{does}; -{does} :- action(A), {turn}.  :- {does}, do(B, {now}), A < B.",
            f"do(a, {now}); do(b, {now}) :- {turn}.",
            f"{{ {does} : action(A), {fluent.format(t=f'{now}-1')}; do(a, {now}); do(b, {now}) }} = 1"
            f" :- {turn}.",
            f"1 #sum {{ 1, A : {does} : action(A) }} 1 :- {turn}.",
            f"{does} :- action(A), {turn}, not 1 {{ do(B, {now}) : B != A }}.",
        ]
        self.step += rng.choice(choices), f"{turn} :- {rng.choice(['lvl', 'lvl', f'not won({now}-1)'])}."
        if rng.random() < 0.3:
            self.check.append(f"won({now}) :- won({now}-1).")
        if rng.random() < 0.3:
            action = rng.choice(self.actions)
            self.step.append(f":- do({action}, {now}), {rng.choice(['', 'not '])}do(a, {now}-1).")

    def write_directives(self):
        """Return what is shown and minimized: the statements for ``base``, and those for a step."""
        rng, now = self.rng, self.now
        fluent = rng.choice(self.fluents).format(t=now)
        show = rng.choice(
            [
                *[("#show do/2.", "")] * 4,
                *[("", "")] * 2,
                ("#show do/2.  #show won/1.  #show holds/2.", ""),
                ("#show.", f"#show act({now}, A) : do(A, {now})."),
                ("#show.", f"#show ({now}, first) : do(a, {now})."),
                ("#show do/2.", f"#show do(a, {now}) : do(b, {now})."),
                ("#show.", f"#show used(A) : do(A, {now})."),
                ("#show holds/2.", ""),
                ("#show.  #show act(T, A) : do(A, T).", ""),
                ("#show do/2.  :~ do(b, T). [1, T]", ""),
                ("#show do/2.  #project turn/1.", ""),
            ]
        )
        minimize = [
            f":~ do(a, {now}). [1, {now}]",
            f":~ {fluent}. [{now}@1, {now}]",
            f":~ do(A, {now}). [-1, A]",
        ]
        return show[0], [show[1], *(rng.sample(minimize, rng.randint(1, 2)) if rng.random() < 0.2 else ())]

    def write_incremental(self):
        rng, now = self.rng, self.now
        self.write_game()
        show, directives = self.write_directives()
        fluent = rng.choice(self.fluents).format(t=now)
        goals = [
            *[f":- query({now}), not won({now})."] * 4,
            f"#external query({now}).  :- not won({now}), query({now}).",
            f"lost({now}) :- query({now}), not won({now}).  :- lost({now}).",
            f":- query({now}), not won({now}-1).",
            f":- query({now}), not won({now}).  :- query({now}), {now} < {rng.randint(1, 3)}.",
            f":- query({now}), not won({now}).  :- not query({now}), {self.literal(self.fluents)}.",
            f":- query({now}), not won({now}).  {fluent} :- query({now}{rng.choice(['', '-1'])}).",
            f":- query({now}), not won({now}).  {{ extra({now}) }} :- query({now}).",
        ]
        negated_fact = f"-turn({rng.randint(0, 2)})."
        if rng.random() < 0.05:
            # The constraint is implied, but clingo 5.4 forgets it if the two atoms are of different steps.
            self.base.append(negated_fact)
            self.step.append(f":- turn({now}), -turn({now}).")
        lines = ["#include <incmode>.", *self.level, *self.base, show, f"#program step({now}).", *self.step]
        lines += *directives, f"#program check({now}).", *self.check, rng.choice(goals)
        return Program("\n".join(lines), budget=4)

    def write_single_shot(self):
        rng = self.rng
        self.now, self.is_plain = "NOW", rng.random() < 0.8
        self.write_game()
        show, directives = self.write_directives()
        name = self.horizon = rng.choice(["m", "steps", "t", "moves"])
        self.is_fact = name == "moves"
        self.first_time = rng.choice([0, 0, 0, 0, 1, -1])
        self.action_shift = rng.choice([0, 1])
        self.is_regular = rng.random() < 0.5
        definition = "moves({budget})." if self.is_fact else f"#const {name} = {{budget}}."
        ranges = rng.choice(
            [
                self.bind_horizon("time(1..H)"),
                self.bind_horizon("time(T)", "T = 1..H"),
                self.bind_horizon("time(T+1)", "T = 0..H-1"),
                "time(0).  " + self.bind_horizon("time(T+1)", "time(T)", "T < H"),
            ]
        ) + self.bind_horizon("next(T, T+1)", "T = 0..H-1")
        lines = [
            definition,
            ranges,
            *self.level,
            *(rule for rule in self.base if "#program" not in rule),
            show,
        ]
        for first, rules in ((1, [*self.step, *directives]), (self.first_time, self.check)):
            for rule in (each for line in rules for each in re.split(r"(?<=\.)  ", line) if each):
                lines.append(self.unroll(rule, first))
        lines += self.write_single_shot_goal()
        return Program("\n".join(lines), budget=4, horizon="moves/1" if self.is_fact else name)

    def bind_horizon(self, head, *body):
        """Return a rule in which ``H`` is the horizon."""
        text = f"{head} :- {'; '.join([*body, 'moves(H)' if self.is_fact else 'lvl'])}."
        text = text if self.is_fact else re.sub(r"\bH\b", self.horizon, text)
        return text.replace(" :- lvl.", ".").replace("; lvl.", ".") + "  "

    def unroll(self, rule, first):
        """Return a rule of a step as a rule for all times from `first` on, in one of many spellings."""
        rng = self.rng
        if "NOW" not in rule:
            return rule
        if self.action_shift:
            rule = re.sub(r"do\((\w+), ([^()_]*)\)", r"do(\1, \2-1)", rule)
        shift = rng.choice([0, 0, 1])
        end = 0 if self.is_regular else rng.choice([0] * 8 + [-1, -1, -2, 1])
        low, high = first - shift, f"H{end - shift:+}"
        guards = [f"S = {low}..{high}", f"S = {low}..H+2; S <= {high}", f"S = {low}..{high}+1; {high}+1 != S"]
        if (first, end) == (1, 0):
            guards += [f"time(S+{shift})"] * 4 + ["next(S, _)" if shift else "next(_, S)"]
        if not self.is_regular and rng.random() < 0.15:
            guards = [
                f"S = {low}..{high}; {each}" for each in ("S != H-1", "S > H-2", "not S = H", "S+1 < H")
            ]
            guards += [f"S = {low}..{high}; not moves(S)"] if self.is_fact else []
        guard = rng.choice(guards)
        if re.search(r"\bH\b", guard):
            guard = f"moves(H); {guard}" if self.is_fact else re.sub(r"\bH\b", self.horizon, guard)
        is_bound_by_action = re.match(r"[^{]*:- do\(\w, NOW(-1)?\)[;,.]", rule) and "NOW+" not in rule
        if is_bound_by_action and rng.random() < 0.5:
            guard = "lvl"
        rule = rule.replace("NOW", "(S+1)" if shift else "S")
        if rule.startswith(":~"):
            return rule.replace(":~", f":~ {guard};")
        if rule.startswith("#show"):
            return rule.replace(" : ", f" : {guard}; ")
        return rule.replace(":-", f":- {guard};", 1) if ":-" in rule else f"{rule[:-1]} :- {guard}."

    def write_single_shot_goal(self):
        rng, bind = self.rng, self.bind_horizon
        fluent = rng.choice(self.fluents)
        goal = rng.choice(
            [
                *[bind("", "not won(H)")] * 3,
                bind("", f"not won(H{rng.choice(['-1', '-2', '+1'])})"),
                "solved :- won(T).  :- not solved.",
                ":- not won(_).",
                bind("solved", "won(T)", "T < H") + ":- not solved.",
                bind("solved", "won(H)") + "failed :- not solved.  :- failed.",
                bind("wanted(H)") + ":- wanted(T), not won(T).",
                bind("", "not won(T)", "T = H-1..H"),
                ":- #count { T : won(T) } = 0.",
            ]
        )
        more = [
            bind("", f"H < {rng.randint(1, 3)}"),
            bind("", f"H = {rng.randint(1, 3)}"),
            bind(fluent.format(t=rng.choice(["H", "H-1", "H+1"]))),
            bind("", fluent.format(t=0), f"not {fluent.format(t='H')}"),
            bind("{ spare(T) : T = 1..H }"),
            bind("{ spare(1..H) }") + ":- spare(T), do(a, T).",
            bind("{ spare(H) }"),
            "used(A) :- do(A, _).  :- action(A), A < c, not used(A).",
            "used(A) :- do(A, T).  -used(b) :- lvl.",
            "used(c).  used(A) :- do(A, T).  :- #count { A : used(A) } < 3.",
            f"began :- {fluent.format(t=0)}.  :- do(a, T), not began.",
            f":- not {fluent.format(t=rng.randint(1, 2))}.",
            f"{{ {fluent.format(t=0)} }}.  :- not {fluent.format(t=0)}.",
            f"1 {{ {fluent.format(t='(0; 1)')} }} 1.",
            ":- do(a, T), do(b, U), U = T+2.",
            ":- do(a, T), do(a, U), T < U.",
            ":- won(T), do(b, T+1).",
            f"-do(a, {rng.randint(0, 2)}).",
            f"-{fluent.format(t=rng.randint(0, 2))}.".removeprefix("--"),
            bind("-turn(H)"),
            "used(c; d).  used(A) :- do(A, T).  :- not used(a; d).",
            bind("edge(H-1)") + ":- edge(1; 2).",
            bind("", "do(a, T)", "T = 2", "T = H+1") + "do(a, 2).",
            bind("", "do(b, H-1; b, H)"),
            ":- time(T), 2 { do(a, U) : U = T-1..T+1 }.",
            "soon(T) :- do(a, T+1).  :- soon(T), won(T).",
            "tick(0).  tick(1).  tick(2).  :- tick(T), do(b, T).",
            "odd(T+2) :- do(a, T), not odd(T+2), do(b, T-1).",
        ]
        return [goal, *rng.sample(more, rng.choice([0, 0, 1, 1, 2]))]


def random_program(seed):
    writer = ProgramWriter(seed)
    return writer.write_incremental() if seed % 2 else writer.write_single_shot()


class Answers(NamedTuple):
    """What clingo says about a program."""

    least: int | None
    best: list[set[str]]
    """The shown atoms of the optimal answer sets at the least horizon."""
    optimum: list[int]
    at_least: list[set[str]]
    """The shown atoms of the answer sets that ``--project`` lists at the least horizon."""
    counted: list[set[str]]
    """The same at the budget, if the program is single-shot."""


def _solve_single_shot(program, horizon, *options):
    control = Control(["-n0", "--warn=none", *options], logger=lambda *_: None)
    control.add(program.format(horizon))
    control.ground()
    with control.solve(yield_=True) as models:
        return [(model.cost, set(map(str, model.symbols(shown=True)))) for model in models]


def _solve_incremental(program, *options):
    """Return the last step and its answer sets. The command ``clingo`` runs its own loop over the steps."""
    command = ["clingo", "-n0", "--outf=2", "-c", f"imax={program.budget + 1}", *options]
    done = subprocess.run(command, input=program.text, capture_output=True, text=True)
    if "*** ERROR" in done.stderr:
        raise RuntimeError(done.stderr)
    calls = json.loads(done.stdout)["Call"]
    models = [(model.get("Costs", []), set(model["Value"])) for model in calls[-1].get("Witnesses", [])]
    return len(calls) - 1, models


def ask_clingo(program):
    """Return clingo's answers, or None if it rejects the program."""
    listing, rating = ("--project", "--opt-mode=ignore"), ("--opt-mode=enum",)
    try:
        if program.horizon:
            by_horizon = [_solve_single_shot(program, each, *listing) for each in range(program.budget + 1)]
            least = next((horizon for horizon, models in enumerate(by_horizon) if models), program.budget)
            at_least, counted = by_horizon[least], by_horizon[-1]
            rated = _solve_single_shot(program, least, *rating)
        else:
            least, at_least = _solve_incremental(program, *listing)
            needs_all = at_least and re.search(r":~|#project|\b_[a-z]", program.text)
            counted, rated = at_least, _solve_incremental(program, *rating)[1] if needs_all else at_least
    except RuntimeError:
        return None
    optimum = min((cost for cost, _ in rated), default=[])
    best = [atoms for cost, atoms in rated if cost == optimum]
    return Answers(
        least if rated else None, best, optimum, *([each for _, each in x] for x in (at_least, counted))
    )


def engine_agrees(level, engine, program, answers):
    run = {"engine": engine, "budget": program.budget, "timeout": 60}
    solution = tileplan.solve(level, **run)
    # Whether a priority that no atom can affect gets a 0 or is left out depends on the grounder's version.
    sums = [list(filter(None, each or ())) for each in (solution.optimization, answers.optimum)]
    if solution.cost != answers.least or sums[0] != sums[1]:
        return False
    has_show = "#show" in program.text
    if solution and not any(
        set(solution.plan) == atoms if has_show else set(solution.plan) <= atoms for atoms in answers.best
    ):
        return False
    for shortest, expected in ((True, answers.at_least), (False, answers.counted))[
        : 2 if program.horizon else 1
    ]:
        if tileplan.count(level, shortest=shortest, **run) != len(expected):
            return False
        if len(expected) <= MOST_LISTED:
            listed = [sorted(plan.actions) for plan in tileplan.plans(level, shortest=shortest, **run)]
            is_exact = has_show and "#project" not in program.text
            if sorted(listed) != sorted(map(sorted, expected)) if is_exact else len(listed) != len(expected):
                return False
    return True


def compare(seed):
    """Return for each engine "ran", "refused" or "wrong", or else "rejects" if clingo does."""
    program = random_program(seed)
    answers, outcomes = ask_clingo(program), {}
    text = program.format(program.budget)
    load = cache(lambda: tileplan.loads(text, name="program.lp", horizon=program.horizon))
    for engine in ENGINES:
        try:
            level = load()
            if answers is None:
                tileplan.solve(level, engine=engine, budget=program.budget, timeout=60)
            outcome = "ran" if answers is None or engine_agrees(level, engine, program, answers) else "wrong"
        except NoCircuit:
            outcome = "refused" if engine in ("circuit", "symbolic") else "wrong"
        except (tileplan.UsageError, tileplan.LevelError):
            outcome = "refused" if answers is None else "wrong"
        except tileplan.TileplanError:
            outcome = "wrong"
        outcomes[engine or "default"] = "rejects" if answers is None and outcome != "wrong" else outcome
    return outcomes


def _prepare_process():
    """Make the workers forks of this process, in which even a short search is tuned and relaxed."""
    process.may_fork = True
    step._WORK_BEFORE_TUNING = 0
    circuit._STATES_BEFORE_RELAXING, circuit._MAX_RELAXED_SHARE = 0, 100


def main(programs, first_seed=0):
    totals, seeds = Counter(), range(first_seed, first_seed + programs)
    with ProcessPoolExecutor(initializer=_prepare_process) as processes:
        for seed, outcomes in zip(seeds, processes.map(compare, seeds, chunksize=10), strict=True):
            style = "incremental" if seed % 2 else "single-shot"
            totals.update((f"{style}, {name}", outcome) for name, outcome in outcomes.items())
            if wrong := [name for name, outcome in outcomes.items() if outcome == "wrong"]:
                print(f"seed {seed} is wrong on {', '.join(wrong)}", flush=True)
    print("| | ran | refused | wrong | clingo rejects it |\n| --- | --- | --- | --- | --- |")
    for name in dict.fromkeys(name for name, _ in totals):
        print(
            f"| {name} |", *(f"{totals[name, each]:,} |" for each in ("ran", "refused", "wrong", "rejects"))
        )
    return any(outcome == "wrong" for _, outcome in totals)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
