"""Parse, check, analyse, rewrite, ground and replay ASP files ("lp" is for logic program).

This package knows the skeleton, ``encodings/planning.lp``, but no particular game. Read `program` first. It
grounds a level step by step, and together with `log` and `terms` it is all that a game with Python rules
needs. The other modules serve rules that users write, and games that have no Python rules:

- `parser`, `statements` and `expressions` turn a file into rules, atoms and terms.
- `validate`, `undefined_names`, `horizon`, `tuning`, `base` and `options` check a user's input on loading.
- `timing`, `dependencies` and `skeleton` find out which steps each rule reads and defines.
- `rewriting` changes the rules so that they can be grounded step by step.
- `selection` and `transition_system` prepare one step for the circuit engine.
- `rules`, `simulator`, `checkpoints`, `plan_solver` and `wording` play and describe moves with clingo.

These terms are used throughout, besides those in docs/glossary.md:

- The *history* is the sequence of steps that have already been played. A plan continues from its end.
- The *parameter* of a program part is the name that stands for the step, such as ``t`` in ``step(t)``.
- A rule is *causal* if in each step it defines only atoms of that step, and reads none of a later step.
- A rule is *time-invariant* if it does the same in every step. ``:- do(u, t), t = 50.`` is not.
- The names that tileplan adds to a program begin with a *prefix* of underscores that no other name has. The
  examples show one underscore, as in ``_offered``.
"""
