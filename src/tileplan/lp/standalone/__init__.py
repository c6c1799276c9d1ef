"""Read and analyse *standalone programs*: planning programs that were written for plain clingo.

Such a program does not use the *skeleton*, which is tileplan's ASP for games (see `tileplan.lp.skeleton`).
It means exactly what it means to clingo. There are two styles:

    #const n = 9.  time(1..n).                     #include <incmode>.
                                                   #program step(t).
    { hop(2..3, T) } = 1 :- time(T).               { hop(2..3, t) } = 1.
    at(P+N, T) :- at(P, T-1), hop(N, T).           at(P+N, t) :- at(P, t-1), hop(N, t).
                                                   #program check(t).
    :- not at(8, n).                               :- query(t), not at(8, t).

The one on the left is *single-shot*: it is grounded at once, for one value of its horizon ``n``. The one on
the right is *incremental*: it is grounded step by step, and ``query(t)`` is true in the last step.

These modules load a program, which is all that the ASP engine needs:

- `parsing` sorts the statements into rules, facts and directives.
- `times` guesses which arguments are times, and which constant is the horizon.
- `reading` decides whether files are a standalone program, checks them, and returns a `StandaloneProgram`.

The circuit engine needs a transition system too:

- `normal_form`, `timed_rules`, `schedule` and `translation` rewrite a single-shot program as an incremental
  one, in that order.
- `system` gives the incremental rules to the same analysis that the skeleton's games go through.

A guess of `times` can never lead to a wrong answer. Whichever arguments are taken for times, the rewriting is
right or else raises NoCircuit, as long as ``p`` and ``-p`` have their time in the same position. And every
plan comes from the unchanged program.
"""
