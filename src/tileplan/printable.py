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
    # With nothing to join, joiners would look like nothing.
    shown = printable(text[:longest]) if text.strip(_HARMLESS) else ascii(text[:longest])[1:-1]
    return f"'{shown}{'...' if len(text) > longest else ''}'"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def roughly_counted(number: int, noun: str) -> str:
    """For a number that may have thousands of digits."""
    if number < 10**15:
        return counted(number, noun)
    from decimal import Decimal

    return f"about {Decimal(number):.1e} {noun}s"
