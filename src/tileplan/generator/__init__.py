"""The search for a level that has a given least cost, few shortest plans and no idle piece.

The search learns all that it needs about a game from a `GeneratorSupport`. Its caller handles file formats
and engines. ``model/draft.py`` defines that class and the words *draft*, *thing*, *sign* and *free cell*.
docs/glossary.md defines *least cost*, *idle piece*, *engine* and *Python rules*. These words are used too:

- The *target* is the exact cost of the level's shortest plans, and a limit on their number. A draft that
  meets both is *on target*.
- A draft is *proven* once a separate engine confirms that it is on target and has no idle piece.
- The *appeal* of a draft is a score from 0 to 1 for how interesting its shortest plan is.
- *Work* stands in for time. It is counted in searched states, so that a seed gives the same level on every
  machine. One second is about 250,000 states.

Read ``annealing.py`` first. It changes drafts with ``drafts.py``, and measures them with ``measure.py``.
"""
