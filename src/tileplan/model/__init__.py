"""The types that all games share, and what can be done with them without knowing the game.

Read `game` first. It defines the interface that a game implements, and the `Task` that an engine solves.
docs/glossary.md defines terms such as engine, skeleton, tuning, guard, worker and studio.

- Plans: `replay` checks a plan, `notation` says how a game writes plans, the folder `plans` reads plans
  that are written in any other way, and `context` reads and writes a task's plans as ``--letters`` asks.
- Solving: `source` holds the ASP of a task, `options` the user's options, and `progress` an engine's reports.
- Pictures: `scene` describes the picture of a state, and `frames` makes one for each step of a plan.
- Level design: `draft` is a game's interface to the generator, and `palette` its interface to the editor.
"""
