"""The exceptions that tileplan raises."""


class TileplanError(Exception):
    """The base of all of tileplan's exceptions. Its text is one line, fit to show to a user."""


class LevelError(TileplanError):
    """A level cannot be read, or is past the limits."""


class PlanError(TileplanError):
    """A plan cannot be read, or the moves to go on from cannot be played."""


class UsageError(TileplanError):
    """An option has a value that cannot be used."""


class NoCircuit(UsageError):
    """A step of a game is no function of a state and an action, so the circuit engine cannot run it."""


class LimitError(TileplanError):
    """Time or memory ran out. The text says what had been proven by then."""


class InternalError(TileplanError):
    """A fault in tileplan, such as a plan that the game's rules reject."""


def as_ours(error: Exception) -> TileplanError:
    return error if isinstance(error, TileplanError) else InternalError(f"internal error: {error!r}")
