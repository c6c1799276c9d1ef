"""Write ASP terms as text, for the facts that describe a level."""

from tileplan.printable import make_printable


def format_term(name: str, *arguments: object) -> str:
    """Return a term such as ``at(r,3)``, or only the name if there are no arguments."""
    return f"{name}({','.join(map(str, arguments))})" if arguments else name


def format_init(name: str, *arguments: object) -> str:
    """Return the fact that a fluent holds at the start, such as ``init(hero(27))``."""
    return format_term("init", format_term(name, *arguments))


def format_string(text: str) -> str:
    """Return any text of a user as an ASP string, in quotes and with escapes."""
    escaped = make_printable(text).replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'
