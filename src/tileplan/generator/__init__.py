"""The search for a level that has a given least cost, few shortest plans and no idle piece.

The search knows no game, no file format and no engine. It learns all that it needs about a game from a
`GeneratorSupport`, which ``model/draft.py`` defines along with the words *draft*, *thing* and *free cell*.
Three more words are used here:

- The *target* is the least cost that the level must have, and the most shortest plans that it may have.
- The *appeal* of a draft is a score from 0 to 1 for how interesting its shortest plan is.
- *Work* stands in for time. It is counted in searched states, so that a seed gives the same level on every
  machine. One second is about 250,000 states.

Read ``annealing.py`` first. It changes drafts with ``drafts.py``, and measures them with ``measure.py``.
"""
