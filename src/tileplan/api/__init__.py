"""The functions that `public.py` exports, and others for the command line and the level editor.

Read `solve.py` first. Like most functions here, `solve` checks its arguments, and sends the real work to a
worker process as a *job*: a function that pickles, and whose last argument is a callback for its progress.

A `Task` is a game's rules, a start state and a budget. A `PlanContext` is a task and the letters in which the
user writes plans. A `Level` is a context with a name and a title. docs/glossary.md defines the other terms,
such as budget, engine, circuit, Python rules, piece, draft and studio.
"""
