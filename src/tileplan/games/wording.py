"""Reword the events of a move for a walkthrough, in the same way for several games."""

_PARTICIPLES = {
    "kicks": "kicking", "opens": "opening", "takes": "taking", "reaches": "reaching", "kills": "killing",
    "falls": "falling", "wakes": "waking",
}  # fmt: skip


def make_participle_phrase(event: str) -> str:
    """Turn an event such as "kicks the block" into "kicking the block".

    An event with a subject of its own, such as "spikes kill a mob", is returned unchanged.
    """
    first_word, space, rest = event.partition(" ")
    return _PARTICIPLES.get(first_word, first_word) + space + rest
