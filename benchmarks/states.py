"""The circuit's time and memory for each state, as a search grows."""

import sys
import time
from contextlib import suppress

from measure import measure, print_header, print_row

# 128 fluents of which any may hold together, so that no packing shortens a state. There is no win.
RING = """
lamp(0..127).  action(left; right; near; far).  init(lit(0; 3; 50)).
step(left, 127; right, 1; near, 0; far, 0).  flips(near, 0; far, 64).

#program step(t).
turned((L+S) \\ 128, t) :- do(A, t), step(A, S), holds(lit(L), t-1).
flipped(L, t) :- do(A, t), flips(A, L).
holds(lit(L), t) :- turned(L, t), not flipped(L, t).
holds(lit(L), t) :- flipped(L, t), not turned(L, t).
"""


def search(states: int) -> float:
    from tileplan.engines.circuit.grounding import GroundStep
    from tileplan.engines.circuit.layers import Aim, Layers, TooLarge
    from tileplan.engines.circuit.step import Step
    from tileplan.lp.program import SKELETON, built_in
    from tileplan.model.source import File, Source

    source = Source((), (built_in(SKELETON), File("ring.lp", RING)), horizon=1000)
    step = Step(GroundStep(source, most_fluents=128), wrong=set())
    started = time.perf_counter()
    with suppress(TooLarge):
        Layers(step, source.horizon, Aim.ONE_PLAN, states, lambda *_: None)
        sys.exit("the states ran out")
    return time.perf_counter() - started


def main() -> None:
    print_header(["states", "time", "for each state", "peak memory", "for each state, past the start-up"])
    start_up = measure([sys.executable, __file__, 1]).megabytes
    for states in (1_000_000, 4_200_000, 10_000_000, 20_000_000):
        if (run := measure([sys.executable, __file__, states])).code:
            sys.exit(run.errors)
        seconds, size = float(run.output), (run.megabytes - start_up) * 2**20 / states
        cells = f"{seconds:.2f} s", f"{seconds / states * 1e9:.0f} ns", f"{run.megabytes:.0f} MB"
        print_row([f"{states:,}", *cells, f"{size:.0f} bytes"])


if __name__ == "__main__":
    if sys.argv[1:]:
        print(search(int(sys.argv[1])))
    else:
        main()
