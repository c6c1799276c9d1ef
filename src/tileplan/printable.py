"""Format text and numbers for messages, so that a user's text cannot send control codes to a terminal."""

# The zero-width non-joiner and joiner. Emoji and some scripts need them, and they cannot move the cursor.
_JOINERS = "\u200c\u200d"


def make_printable(text: str) -> str:
    """Return the text with unprintable characters, except the joiners, as escapes like ``\\x1b``."""
    if text.isprintable():
        return text
    unprintable = (character for character in set(text) if not character.isprintable())
    return text.translate({ord(each): ascii(each)[1:-1] for each in unprintable if each not in _JOINERS})


def quote(text: str, longest: int = 40) -> str:
    """Return a user's text in quotation marks for a message, cut off after `longest` characters."""
    # If the text has nothing but joiners, they are escaped too, or it would be invisible.
    shown = make_printable(text[:longest]) if text.strip(_JOINERS) else ascii(text[:longest])[1:-1]
    return f"'{shown}{'...' if len(text) > longest else ''}'"


def format_count(number: int, noun: str) -> str:
    """Return a number with a noun in the singular or the plural, as in "1 plan" or "2 plans"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


def format_rough_count(number: int, noun: str) -> str:
    """Return the same as `format_count`, but round a huge number, as in "about 1.2e+20 plans"."""
    if number < 10**15:
        return format_count(number, noun)
    from decimal import Decimal

    return f"about {Decimal(number):.1e} {noun}s"


def format_repeated(text: str, count: int) -> str:
    """Return words such as "down", "down twice" or "down 3 times"."""
    if count == 1:
        return text
    return f"{text} twice" if count == 2 else f"{text} {count} times"
