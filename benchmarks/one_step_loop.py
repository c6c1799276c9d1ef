"""Solve a level with the plainest multi-shot loop, which adds one step at a time, and print its least cost.

`horizons.py` times this script as the baseline of the ASP engine. The loop gets the same ground program and
the same options for clingo, so the two differ only in the horizons that they try.
"""

from itertools import count

from arguments import make_parser

import tileplan
from tileplan.loading.level import get_context
from tileplan.lp.program import make_program
from tileplan.workers import process


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("level")
    parser.add_argument("--game")
    parser.add_argument("--rules", action="append", default=[])
    arguments = parser.parse_args()
    process.may_fork = True  # load the level as fast as the command line does
    task = get_context(tileplan.load(arguments.level, game=arguments.game, rules=arguments.rules)).task
    program = make_program(task, task.game.solver.clingo_options)
    for horizon in count():
        program.grow_to(horizon)
        query = program.get_literal("query", horizon)
        program.control.assign_external(query, True)
        if program.control.solve().satisfiable:
            print(horizon)
            return
        program.control.release_external(query)


if __name__ == "__main__":
    main()
