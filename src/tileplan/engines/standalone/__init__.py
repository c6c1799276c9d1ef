"""The engines for standalone programs, which were written for plain clingo (see `tileplan.lp.standalone`).

The cost of a plan is a horizon at which the program has an answer set, and its actions are that answer set's
shown atoms. An answer set at one horizon does not imply one at the next, so no horizon may be skipped.

    solver.py    clingo on the unchanged program. Every plan of any engine is one of its answer sets.
    asp.py       the ASP engine, which gives that solver one horizon after another
    circuit.py   the circuit engine, which searches the states and asks the solver only to confirm a plan
    symbolic.py  the symbolic engine, which does the same on sets of states

The circuit needs a step to have one outcome once the choice is known. A standalone program makes its own
choices, so these modules take them out of its rules:

    guessing.py  turns the ground choice rules into rules that read guessed inputs
    choices.py   has clingo list the guesses that a step can make
    step.py      wires the step, once as the last step and once as any other
"""
