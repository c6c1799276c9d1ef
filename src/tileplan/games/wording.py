"""Wording that the games share."""

_PARTICIPLES = {
    "kicks": "kicking", "opens": "opening", "takes": "taking", "reaches": "reaching", "kills": "killing",
    "falls": "falling", "wakes": "waking",
}  # fmt: skip


def in_passing(event: str) -> str:
    """From "kicks the block" to "kicking the block". What the player does not do stays as it is."""
    verb, space, rest = event.partition(" ")
    return _PARTICIPLES.get(verb, verb) + space + rest
