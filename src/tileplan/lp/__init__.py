"""Parse, check, analyse, rewrite, ground and replay ASP files ("lp" is for logic program).

This package knows no particular game, only the skeleton: the rules in ``encodings/planning.lp`` that all
games share. Read `program` first. It grounds a level step by step, with the help of `log` and `terms`. The
other modules serve rules that users write, the circuit engine, and playing moves without Python rules:

- `parser`, `statements` and `expressions` turn a file into rules, atoms and terms.
- `validate`, `undefined_names`, `horizon`, `tuning`, `base` and `options` check and adapt a user's input.
- `timing`, `values`, `dependencies` and `skeleton` find out which steps each rule reads and defines.
- `rewriting` changes the rules so that they can be grounded step by step.
- `selection` and `transition_system` make the rules of a single step, which the circuit engine repeats.
- `rules`, `simulator`, `checkpoints` and `plan_solver` play and check moves with clingo.
- `wording`, `move_wording` and `python_state` describe those moves and their states.
- `standalone/` reads and analyses planning programs that were written for plain clingo, without the skeleton.

docs/glossary.md explains *budget*, *tuning*, *guard*, *circuit* and *Python rules*. These terms are used too:

- The *start* is step 0. An action of cost n takes n steps. The last n-1 are *skipped*: they have no action.
- The *history* is the sequence of steps that have already been played. A plan continues from its end.
- The *parameter* of a program part is the name that stands for the step, such as ``t`` in ``step(t)``.
- A rule is *causal* if in each step it defines only atoms of that step, and reads none of a later step.
- A rule is *time-invariant* if it does the same in every step. ``:- do(u, t), t = 50.`` is not.
- The names that tileplan adds to a program begin with a *prefix* of underscores that no other name has. The
  examples show one underscore, as in ``_offered``.
"""
