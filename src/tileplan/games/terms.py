"""Write ASP terms, for the facts that games hand to their encodings."""

from tileplan.printable import make_printable


def term(name: str, *arguments: object) -> str:
    return f"{name}({','.join(map(str, arguments))})" if arguments else name


def init(name: str, *arguments: object) -> str:
    """A fluent that holds at the start."""
    return term("init", term(name, *arguments))


def string(text: str) -> str:
    """A user's text as an ASP string, whatever it holds."""
    escaped = make_printable(text).replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'
