"""The engines, which find, list and count the plans of a task.

An engine knows the interface in `tileplan.model.game`, and no particular game. Which engine runs is decided
in `tileplan.api.engine_choice`. Each engine's module is imported only when it is used.
docs/glossary.md defines budget, causal rule, circuit and Python rules.

Read `engine.py` first. It has the base class of these five engines:

    asp.py     clingo solves the encoding, with a growing horizon (horizon.py)
    sat.py     a SAT solver does the same, on clauses made from the ground program (completion.py)
    search.py  A* searches the game's Python rules, and lists plans from a graph of states (graph.py)
    circuit/   a breadth-first search computes successors with a Boolean circuit, made from the encoding
    symbolic/  a search from both ends runs that circuit on sets of states, stored as decision diagrams

The first three share `informed.py`, which starts them at the game's lower bound and stops them if it can
prove that no further plan exists. `search_then_circuit.py` and `circuit_then_asp.py` are default engines,
which start with one of the five and may hand the task over to another. `strategies/` groups the plans in
any engine's graph by what they do to the pieces. `standalone/` has the variants of three engines for
programs that were written for plain clingo. `clingo_calls.py` runs the solver for both ASP engines.

Engines that race on one task do not know each other. Each reports its lower bound and its plans, and reads
the best of all engines' bounds through `EngineOptions.get_shared_bounds`.

How the horizon grows
---------------------

A step is one unit of cost, and the horizon is the number of steps that have been grounded. Nobody knows in
advance how many steps a plan needs, so the ASP engine uses multi-shot solving: it keeps one clingo Control,
and adds steps to it as they are needed. An encoding has three parts for that purpose:

    #program base.      holds(F, 0) :- init(F).
    #program step(t).   { do(A, t) : action(A) } = 1 :- turn(t).
    #program check(t).  #external query(t).  :- query(t), not won(t).

``turn(t)`` says that step t has an action. After the win no step has one, and ``won`` stays true. So
``query(h)`` asks for a plan that costs h or less. It is external because it must be switched off again, and a
ground rule cannot be taken back. Here is a run on a level whose lower bound is 10 and whose least cost is 15:

    newly grounded                      switched on   answer
    base, check(0), and steps 1 to 10   query(10)     no plan
    step 11                             query(11)     no plan
    steps 12 and 13                     query(13)     no plan
    steps 14 to 17                      query(17)     a plan of cost 17
    nothing                             query(16)     a plan of cost 15
    nothing                             query(14)     no plan, so the least cost is 15

To ground step t is to ground ``step(t)`` and ``check(t)``. The stride, which is the distance from one horizon
to the next, doubles up to the game's `longest_stride`. Once it has a plan, the engine asks for cheaper ones
until there is none. Each step is grounded only once, and the solver keeps what it has learned between calls.

A stride can overshoot to a horizon that is far harder than the right one. So each call has a limit on its
conflicts. Once a call reaches that limit, the engine returns to the nearest horizon that is still open, and
gives further ones only a share of its effort (see `horizon.py`).
"""
