"""Make users' text safe to print on one line."""

# Joiners shape emoji and some scripts, and cannot move the cursor or reorder a line.
_HARMLESS = "\u200c\u200d"


def printable(text: str) -> str:
    """Spell out control and other invisible characters, as in ``\\x1b``."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _HARMLESS else ascii(c)[1:-1] for c in text)


def quote(text: str, longest: int = 40) -> str:
    """Cite a piece of a user's text in a message."""
    if not text.strip(_HARMLESS):  # with nothing to join, they would look like nothing
        return ascii(text[:longest])
    return f"'{printable(text[:longest])}{'...' if len(text) > longest else ''}'"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
