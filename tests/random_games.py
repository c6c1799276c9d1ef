"""Seeded random games in many spellings, legal and not, and a comparison of tileplan with one-shot clingo.

To compare many games, run ``python tests/random_games.py 10000``. It prints a table, and any wrong answer.
"""

import random
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import count, product
from pathlib import Path
from typing import NamedTuple

from clingo import Control, Function, Number

import tileplan
from tileplan.workers import process

SKELETON = (Path(__file__).parent.parent / "encodings" / "planning.lp").read_text()
ENGINES = (None, "asp", "circuit", "sat", "symbolic")
# Some are names that tileplan has, or has had, for its own use.
OWN_NAMES = ["p", "q", "at", "step", "check", "last", "_broken", "_was_holds", "_chosen", "_state", "_clock"]
CONSTANT_NAMES = ["k", "k", "horizon", "_t", "n"]


class Game(NamedTuple):
    rules: str
    level: str
    budget: int


class Writer:
    """Writes one game. Its rules are ordinary, apart from a few of the unusual ones."""

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.now = rng.choice(["t", "t", "t", "s", "now"])
        self.one = rng.choice(CONSTANT_NAMES)
        self.actions = rng.choice(["ab", "ab", "abc"])
        self.variables = (f"T{number}" for number in count())
        self.is_plain = rng.random() < 0.25
        first, second = rng.sample(OWN_NAMES, 2)
        shapes = [
            "holds(f({i}), {t})",
            f"{first}({{i}}, {{t}})",
            f"{second}({{t}}, {{i}})",
            "-holds(g({i}), {t})",
        ]
        self.fluents = [rng.choice(shapes).replace("{i}", str(number)) for number in range(3)]
        self.level, self.base, self.step, self.check = ["lvl."], [], [], []

    def time(self, lag):
        """Return one spelling of the time `lag` steps ago, and the conditions that it needs."""
        now, one, T = self.now, self.one, next(self.variables)
        plain = f"{now}-{lag}" if lag else now
        if self.is_plain or self.rng.random() < 0.5:
            return plain, []
        return self.rng.choice(
            [
                (T, [f"{T} = {plain}"]),
                (T, [f"{T}+{lag} = {now}"]),
                (f"{T}-{lag}", [f"{now} = {T}"]),
                (f"-{lag}+{now}", []),
                (f"{now}+1-{lag + 1}", []),
                (f"{now}-{lag}*{one}", []),
                (f"{now}-{one}" if lag == 1 else f"{one}+{now}-{lag + 1}", []),
                (f"{now}-{T}", [f"{T} = {lag}"]),
                (f"{now}-{T}+{1 - lag}", [f"unit({T})"]),
                (T, [f"{T} = {now}-5..{now}+5", f"{T} <= {plain}", f"not {T} < {plain}"]),
            ]
        )

    def odd_time(self):
        """Return a time that is no fixed number of steps ago, and its conditions."""
        now, T = self.now, next(self.variables)
        numbers = [(str(self.rng.randrange(4)), []), ("0", []), (self.one, []), (T, [f"{T} = 0..1"])]
        ahead = [(f"{now}+1", []), (f"1+{now}", []), (f"{now}+{self.one}", []), (T, [f"{T} = {now}+1"])]
        past = [(T, [f"{T} = 0..{now}"]), (T, [f"{T} = 0..{now}-1"]), (f"{now}/2", []), (f"2*{now}-3", [])]
        recent = [(T, [f"{T} = {now}-2..{now}-1"]), (T, [f"{T} = {now}-1..{now}"]), (f"({now}; {now}-2)", [])]
        return self.rng.choice([*numbers, *ahead, *past, *recent, ("_", []), (T, [f"unit({T})"])])

    def shape(self, fluents=None):
        """Return an action or a fluent, with ``{t}`` for its time."""
        if self.rng.random() < 0.35:
            return f"do({self.rng.choice(self.actions)}, {{t}})"
        return self.rng.choice(fluents or self.fluents)

    def literal(self, current=(), is_odd=False):
        """Return a literal with its conditions. Of this step, it may read the action and `current`."""
        shape = self.shape()
        lags = [1, 1, 1, 1, 2] + [0] * 6 * (shape.startswith("do") or shape in current)
        time, conditions = self.odd_time() if is_odd else self.time(self.rng.choice(lags))
        sign = self.rng.choice(["", "", "", "not ", "not ", "not not "])
        return ", ".join([sign + shape.format(t=time), *conditions])

    def body_element(self, current, is_odd=False):
        rng = self.rng
        first, second, third = self.literal(current, is_odd), self.literal(current), self.literal(current)
        relation = rng.choice(["<", "<=", "=", "!=", ">=", ">"])
        simple = rng.choice(["", "not "]) + self.shape(list(current)).format(t=self.now)
        T = next(self.variables)
        window = f"{self.shape().format(t=T)}, {T} = {self.now}-{rng.randint(2, 3)}..{self.now}-1"
        return rng.choice(
            [
                *[first] * 8,
                f"#count {{ 1 : {first}; 2 : {second}; 3 : {third} }} {relation} {rng.randint(1, 2)}",
                f"#sum {{ 2 : {first}; -1 : {second}; 1 : {third} }} {relation} {rng.randint(0, 2)}",
                f"#count {{ {T} : {window} }} {relation} 1",
                f"{simple} : {first}",
            ]
        )

    def body(self, current=(), is_odd=False):
        more = [self.body_element(current) for _ in range(self.rng.randint(0, 1))]
        return "; ".join([self.body_element(current, is_odd), *more])

    def definition(self, shape, body):
        time, conditions = self.time(0)
        return f"{shape.format(t=time)} :- {'; '.join([*conditions, body])}."

    def write_ordinary_rules(self):
        rng, now = self.rng, self.now
        constant = f"#const {self.one} = 1."
        rng.choice([self.base, self.base, self.level]).append(constant)
        self.base += f"action({'; '.join(self.actions)}).", "unit(1)."
        for number, fluent in enumerate(self.fluents):
            if rng.random() < 0.3:
                rng.choice([self.base, self.level]).append(fluent.format(t=0) + ".")
            lower = self.fluents[:number]
            cause = f"do({rng.choice(self.actions)}, {now})"
            self.step.append(self.definition(fluent, f"{cause}; {self.body(lower)}" if number else cause))
            if rng.random() < 0.7:
                time, conditions = self.time(1)
                kept = [fluent.format(t=time), *conditions, f"not do({rng.choice(self.actions)}, {now})"]
                self.step.append(self.definition(fluent, ", ".join(kept)))
            if rng.random() < 0.4:
                self.step.append(self.definition(fluent, self.body(lower)))
        for _ in range(rng.randint(0, 2)):
            self.step.append(f":- do({rng.choice(self.actions)}, {now}); {self.body(self.fluents)}.")
        goal = rng.choice(self.fluents).format(t=now)
        goal += rng.choice(["", f"; turn({now}-1)", f"; turn({now}-2)"])
        goal += rng.choice(["", f"; {self.body_element(self.fluents)}"])
        rng.choice([self.check, self.check, self.step]).append(self.definition("won({t})", goal))

    def write_unusual_rule(self):
        rng, now, everything = self.rng, self.now, self.fluents
        fluent, other, action = rng.choice(everything), rng.choice(everything), rng.choice(self.actions)
        does, number = f"do({action}, {now})", rng.randint(1, 3)
        relation = rng.choice(["<", "<=", "=", "!=", ">=", ">"])
        here, before = fluent.format(t=now), fluent.format(t=f"{now}-1")
        opposite = f"-{fluent}".removeprefix("--")
        delay = rng.choice([f"{now}+1", f"2+{now}", f"{now}-1", f"{now}*2"])
        past = f"{other.format(t='T')}, T {rng.choice(['<', '<='])} {now}"
        in_a_step = [
            f":- {does}; {self.body(everything, is_odd=True)}.",
            f":- {self.body(everything, is_odd=True)}.",
            self.definition(fluent, self.body(is_odd=True)),
            self.definition("won({t})", f"{here}; {self.body(everything, is_odd=True)}"),
            self.definition(fluent, self.body(everything)),
            f":- {does}, {now} {relation} {rng.choice([number, self.one, 30])}.",
            f":- do({action}, T), T = {now}, {number} {relation} T.",
            f":- {does}, unit(U), {now} {relation} U+{number}.",
            f":- {does}, {now} \\ 2 = {number % 2}.",
            f":- #count {{ T : {self.shape().format(t='T')} }} {relation} {number}.",
            f":- {number} {{ {self.shape().format(t='T')} }}.",
            f":- {does}, #count {{ T : {past} }} {relation} {number}.",
            f":- {does}, 2 {{ {before}; {fluent.format(t=0)} }}.",
            f"{here} :- #count {{ T : {past} }} {relation} {number}.",
            f"{here} :- {other.format(t=now)} : {past}.",
            f"{here} :- {other.format(t=now)} : {before}.",
            f"{here} :- {does}, {other.format(t=now)} : {fluent.format(t=0)}.",
            f"{here} :- #sum {{ 1 : {before}; -1 : {other.format(t=now)}; 2 : {does} }} != 1.",
            f"{here} :- {before}, not {opposite.format(t=now)}.  {opposite.format(t=now)} :- {does}.",
            f"{here} :- {before}, not gone({now}).  gone({now}) :- gone({now}-1), not {here}."
            f"  gone({now}) :- {does}.",
            f"{here} :- not other({now}), {before}.  other({now}) :- not {here}, {does}.",
            f"{here} :- {{ {past.replace('), T', ') : T')}; {other.format(t=now)} }} != 1.",
            f"{here} :- #{rng.choice(['min', 'max', 'sum'])} {{ T-{now}+1 : {past} }} {relation} 0.",
            f"{here} :- {does}, {other.format(t=now)} : {fluent.format(t=f'({now}; {now}-1)')}.",
            f"{here} : {past}; {other.format(t=now)} :- {does}.",
            f"1 {{ {here} : {past} }} :- {does}, {before}.",
            f"hum({now}) :- {rng.choice(['not', 'not not 1'])} {{ hum({now}); {before} }} {number % 2}.",
            f":- {does}, {number} {{ not never({rng.choice([1, f'{now}-1'])}..{now}); not never(2) }}.",
            f"odd({now}) :- not odd({now}), {self.body(everything)}.",
            f"{{ {here} }} :- {does}.",
            f"{here}; {other.format(t=now)} :- {does}.",
            f"1 {{ side(1..2, {now}) }} 1.  :- side(1, {now}), {does}.  :- side(2, {now}), side(2, {now}-1).",
            f"tired({delay}) :- {does}.  :- tired({now}), {self.literal(everything)}.",
            f"tired({now}+1; {now}+2) :- {does}.  :- tired({now}), {does}.",
            f"skips({now}) :- do({action}, {now}-1).",
            f"skips({now}) :- do({action}, {now}-K), K = 1..2.",
            f"skips({now}) :- do({action}, {now}-1), {self.body(is_odd=rng.random() < 0.3)}.",
            f"{{ slow({now}) }} :- {does}.  skips({now}) :- slow({now}-1).",
            f"needs({number}, {now}) :- {self.literal(everything)}, not won({now}).",
            f"needs({number}, {now}) :- {self.literal(everything)}.",
            f"banned({action}).  :- do(A, {now}), banned(A), {before}.",
            f"begun.  won({now}) :- begun, {here}.",
            f"{{ lucky }}.  won({now}) :- lucky, {here}.",
            f"seen :- {here}.  :- seen, {does}.",
            f"stamp(({action}, {now})) :- {does}.  :- {does}, stamp(({action}, {now}-2)).",
            f"inertial(f(0..2)).  ends(f(0..2), {now}) :- {does}.",
        ]
        in_base = [
            f":- {fluent.format(t='T')}, {other.format(t='T')}, T > {number - 1}.",
            f"{fluent.format(t=rng.choice([number, -1, '0..1']))}.",
            f"{fluent.format(t='T')} :- unit(U), T = U-{number % 2}.",
            f"{{ {fluent.format(t=0)} }}.",
            f"ever :- {fluent.format(t='_')}."
            f"  #program check({now}).  :- won({now}), not ever.  #program base.",
            "1 { begun; lucky } 1.",
            f"log(T) :- {fluent.format(t='T')}.",
            f"storm({number}).  #program step({now}).  :- storm({now}), {does}.  #program base.",
        ]
        if rng.random() < 0.15:
            self.base.append(rng.choice(in_base))
        elif rng.random() < 0.03:
            self.level.append(fluent.format(t=number) + ".")
        elif rng.random() < 0.02:
            self.level.append(f"rain({self.one}+{number - 1}).")
            self.step.append(f":- rain({now}), {does}.")
        else:
            rng.choice([self.step, self.step, self.step, self.check]).append(rng.choice(in_a_step))

    def write(self):
        self.write_ordinary_rules()
        for _ in range(self.rng.choice([0, 1, 1, 1, 2, 2, 3])):
            self.write_unusual_rule()
        parts = [
            self.base,
            [f"#program step({self.now})."],
            self.step,
            [f"#program check({self.now})."],
            self.check,
        ]
        rules = "\n".join(line for part in parts for line in part)
        return Game(rules, "\n".join(self.level), 7 - len(self.actions))


def random_game(seed):
    return Writer(seed).write()


def one_shot_plans(game):
    """Return each plan with its least cost, or None if clingo rejects the rules.

    For each cost, plain clingo grounds the unchanged files in one call, up to just that step.
    """
    costs = {}
    for cost in range(game.budget + 1):
        control = Control(["-n0", "--project", "--warn=none"], logger=lambda *_: None)
        steps = [(part, [Number(t)]) for t in range(1, cost + 1) for part in ("step", "check")]
        try:
            for text in (game.level, SKELETON, game.rules, f":- won({cost - 1})."):
                control.add("base", [], text)
            control.ground([("base", []), ("check", [Number(0)]), *steps])
        except RuntimeError:
            return None
        control.assign_external(Function("query", [Number(cost)]), True)
        with control.solve(yield_=True) as models:
            for model in models:
                costs.setdefault(_actions_in(model), cost)
    return sorted((cost, actions) for actions, cost in costs.items())


def _actions_in(model):
    timed = sorted(atom.arguments[::-1] for atom in model.symbols(shown=True))
    return tuple(str(action) for _, action in timed)


def _engine_agrees(level, engine, budget, plans):
    run = {"engine": engine, "budget": budget, "timeout": 60}
    solution = tileplan.solve(level, **run)
    cheapest = [plan for plan in plans if plan[0] == plans[0][0]]
    if ((solution.cost, solution.plan) not in cheapest) if plans else solution.status != "unsolvable":
        return False
    return tileplan.count(level, **run) == len(plans) and sorted(tileplan.plans(level, **run)) == plans


def _check_agrees(level, budget, plans):
    cost_of = {actions: cost for cost, actions in plans}
    tried = [*(actions for _, actions in plans[-2:]), (), *product("ab", repeat=2), tuple("abab")]
    return all(
        tileplan.check(level, actions, budget=budget).cost == cost_of.get(actions) for actions in tried
    )


def _emit_agrees(level, budget, plans):
    control = Control(["-n0", "--project", "--warn=none", "-c", f"horizon={budget}"])
    control.add(tileplan.emit(level, budget=budget + 2)["level.lp"])
    control.ground()
    with control.solve(yield_=True) as models:
        return set(map(_actions_in, models)) == {actions for _, actions in plans}


def _strategies_agree(level, budget, plans):
    found = tileplan.strategies(level, budget=budget, timeout=60)
    return sum(each.count for each in found) == len(plans) and all(
        (each.cost, each.plan) in plans for each in found
    )


def compare(seed):
    """Return for each engine, and for three other jobs, whether it "ran", "refused" or was "wrong"."""
    game = random_game(seed)
    plans = one_shot_plans(game)
    jobs = {engine or "default": (_engine_agrees, engine) for engine in ENGINES}
    jobs |= {"check": (_check_agrees,), "emit": (_emit_agrees,), "strategies": (_strategies_agree,)}
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "game.lp")).write_text(game.rules)
        try:
            level = tileplan.loads(game.level, name="level.lp", game=path)
        except tileplan.UsageError as error:
            return dict.fromkeys(jobs, "refused" if ", line " in str(error) else "wrong")
    outcomes = {}
    for name, (agrees, *engine) in jobs.items():
        try:
            is_right = plans is not None and agrees(level, *engine, game.budget, plans)
            outcomes[name] = "ran" if is_right else "wrong"
        except tileplan.TileplanError as error:
            is_refusal = isinstance(error, tileplan.UsageError) and "redefinition" not in str(error)
            outcomes[name] = "refused" if is_refusal else "wrong"
    return outcomes


def _load_the_engines_once():
    """Import the engines here, so that each worker, which is a fork of this process, already has them."""
    process.may_fork = True
    for module in (
        "engines.circuit_then_asp",
        "engines.sat",
        "engines.symbolic",
        "games.own.assembly",
        "export.lp",
    ):
        __import__(f"tileplan.{module}")


def main(games, first_seed=0):
    totals, seeds = Counter(), range(first_seed, first_seed + games)
    with ProcessPoolExecutor(initializer=_load_the_engines_once) as processes:
        for seed, outcomes in zip(seeds, processes.map(compare, seeds, chunksize=10), strict=True):
            totals.update(outcomes.items())
            if wrong := [name for name, outcome in outcomes.items() if outcome == "wrong"]:
                print(f"seed {seed} is wrong on {', '.join(wrong)}", flush=True)
    print("| | ran | refused | wrong |\n| --- | --- | --- | --- |")
    for name in dict.fromkeys(name for name, _ in totals):
        print(f"| {name} |", *(f"{totals[name, outcome]:,} |" for outcome in ("ran", "refused", "wrong")))
    return any(outcome == "wrong" for _, outcome in totals)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
